#include "numeric/exact/working_method.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/options.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "numeric/exact/field_planner.h"
#include "numeric/exact/horner/horner.h"
#include "numeric/exact/images.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"
#include "numeric/exact/promise.h"
#include "numeric/exact/reduction.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;

// Writing out a grid or powers, per byte.
constexpr double kListedByteSeconds = 0.5e-9;

}  // namespace

absl::Status WorkingMethod::CheckOptions(const ExactPoints& points,
                                         const Context& context) const {
  const Options& options = context.options();
  const std::string& field_method = options.field_method;
  if (field_method == name_) return absl::OkStatus();
  if (field_method == "auto") {
    if (field_flags_.automatic || options.method == name_) {
      return absl::OkStatus();
    }
    return absl::FailedPreconditionError(
        "it runs only under --method or --field-method");
  }
  if (name_ == "horner" && options.method == "auto") {
    // If no method runs, the planner reports the first one's reason. So that
    // must be the reason why the chosen field method cannot.
    MME_ASSIGN_OR_RETURN(const auto survey, problem_.SurveyOf(points, context));
    MME_RETURN_IF_ERROR(
        AtPlace("--field-method",
                Images(problem_, field_method)
                    .Estimate({points, *survey, survey->groups[0]}, 1, context)
                    .status()));
  }
  return absl::FailedPreconditionError(
      absl::StrCat("--field-method asks for ", field_method));
}

absl::StatusOr<std::vector<WorkingMethod::Task>> WorkingMethod::Schedule(
    const ExactPoints& points, const Survey& survey,
    const Context& context) const {
  const Options& options = context.options();
  std::vector<Task> tasks;
  if (name_ == "horner" && options.field_method != name_) {
    MME_RETURN_IF_ERROR(CheckLength(survey, kMaxNumberBits));
    for (const SizeGroup& group : survey.groups) {
      tasks.push_back(HornerTask(group, context));
    }
    return tasks;
  }
  MME_RETURN_IF_ERROR(CheckLength(survey, LengthLimit(problem_)));
  if (field_flags_.structured && points.layout.kind() != PointKind::kList) {
    tasks.push_back({&WholeBatch(survey), false});
  } else {
    for (const SizeGroup& group : survey.groups) {
      tasks.push_back({&group, false});
    }
  }
  for (Task& task : tasks) {
    task.value_bytes = ValueBytes(problem_, *task.group);
  }
  MME_ASSIGN_OR_RETURN(const Context inner,
                       Reserving(context, ValueBytesOf(tasks)));
  for (Task& task : tasks) {
    MME_ASSIGN_OR_RETURN(
        task.cost,
        ReductionCost(problem_, images_, {points, survey, *task.group}, inner));
  }
  if (tasks.size() == 1 || options.method != "auto" ||
      options.field_method != "auto") {
    return tasks;
  }
  // Nothing is forced, so a few long points may go to Horner's rule.
  std::vector<Task> mixed = tasks;
  for (Task& task : mixed) {
    if (task.group->bits > kMaxNumberBits) continue;
    Task plain = HornerTask(*task.group, context);
    if (plain.cost.total_seconds() < task.cost.total_seconds()) {
      task = std::move(plain);
    }
  }
  return std::ranges::all_of(mixed, &Task::by_horner) ? tasks : mixed;
}

WorkingMethod::Task WorkingMethod::HornerTask(const SizeGroup& group,
                                              const Context& context) const {
  return {&group, true, HornerCost(problem_, group, context),
          static_cast<double>(group.points.size() * problem_.polynomials()) *
              DigitBytes(problem_.coefficients(0), group.mean_bits)};
}

double WorkingMethod::ValueBytesOf(const std::vector<Task>& tasks) {
  double bytes = 0;
  for (const Task& task : tasks) bytes += task.value_bytes;
  return bytes;
}

absl::StatusOr<Cost> WorkingMethod::Estimate(const ExactPoints& points,
                                             const Context& context) const {
  MME_RETURN_IF_ERROR(CheckOptions(points, context));
  MME_ASSIGN_OR_RETURN(const auto survey, problem_.SurveyOf(points, context));
  MME_ASSIGN_OR_RETURN(const std::vector<Task> tasks,
                       Schedule(points, *survey, context));
  Cost sum;
  for (const Task& task : tasks) {
    sum.setup_seconds = std::max(sum.setup_seconds, task.cost.setup_seconds);
    sum.seconds += task.cost.seconds;
    sum.bytes = std::max(sum.bytes, task.cost.bytes);
  }
  sum.bytes += ValueBytesOf(tasks);
  if (points.layout.kind() != PointKind::kList && !field_flags_.structured) {
    const auto variables = static_cast<double>(points.layout.variables());
    const double bytes =
        static_cast<double>(points.layout.size()) * variables *
        (sizeof(Rational) +
         DigitBytes(points.coordinates,
                    WholeBatch(*survey).coordinate_bits / (variables + 0.1)));
    sum.bytes += bytes;
    sum.seconds += bytes * kListedByteSeconds;
  }
  const auto described = std::ranges::find(tasks, false, &Task::by_horner);
  sum.detail = (described == tasks.end() ? tasks[0] : *described).cost.detail;
  if (tasks.size() > 1) {
    absl::StrAppend(&sum.detail, ", ", tasks.size(), " groups by size");
    const auto plain = std::ranges::count_if(tasks, &Task::by_horner);
    if (plain > 0 && described != tasks.end()) {
      absl::StrAppend(&sum.detail, " (", plain, " by horner)");
    }
  }
  return sum;
}

absl::Status WorkingMethod::Evaluate(const ExactPoints& points,
                                     const Context& context,
                                     Results values) const {
  MME_ASSIGN_OR_RETURN(const auto survey, problem_.SurveyOf(points, context));
  problem_.Forget();
  MME_ASSIGN_OR_RETURN(const std::vector<Task> tasks,
                       Schedule(points, *survey, context));
  MME_ASSIGN_OR_RETURN(const Context inner,
                       Reserving(context, ValueBytesOf(tasks)));
  for (const Task& task : tasks) {
    MME_RETURN_IF_ERROR(
        task.by_horner
            ? EvaluateByHorner(problem_, points, *task.group, inner, values)
            : EvaluateByReduction(problem_, images_,
                                  {points, *survey, *task.group}, inner,
                                  values));
  }
  return CheckPromise(problem_, values.view());
}

}  // namespace mme::numeric_internal
