#include "numeric/reals/bilinear/bilinear.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/internal/status_macros.h"
#include "base/internal/tuning.h"
#include "base/plan.h"
#include "base/simd_path.h"
#include "kernels/bilinear/layout.h"
#include "numeric/reals/bilinear/form.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/horner/strays.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;

// Planning a call.
constexpr double kFormCallSeconds = 2e-6;

// The forms that are kept, and the memory of those beside the latest.
constexpr size_t kKeptForms = 16;
constexpr double kSpareFormBytes = 32 << 20;

// What a form is built for.
std::string KeyOf(FormKind kind, int64_t bits, SimdPath path,
                  absl::Span<const Scale> scales) {
  std::string key =
      absl::StrCat(static_cast<int>(kind), static_cast<int>(path), bits);
  for (size_t v = 0; v < scales.size(); ++v) {
    if (scales[v].is_one()) continue;
    absl::StrAppend(&key, " ", v, ":", scales[v].multiplier, ":",
                    scales[v].exponent);
  }
  return key;
}

class RealBilinear final : public RealEngine {
 public:
  RealBilinear(FormKind kind, RealSystem system)
      : kind_(kind), system_(std::move(system)), stray_finder_(system_) {}

  absl::StatusOr<Cost> Estimate(const RealBatch& points,
                                const Context& context) const override {
    MME_ASSIGN_OR_RETURN(const FormJob job, JobFor(points, context));
    Strays strays;
    MME_ASSIGN_OR_RETURN(const auto tasks,
                         Schedule(job, points, context, strays));
    Cost sum{.setup_seconds = job.layout.setup_seconds,
             .seconds = kFormCallSeconds,
             .detail = tasks[0].cost.detail};
    for (const Task& task : tasks) {
      sum.setup_seconds += task.cost.setup_seconds;
      sum.seconds += task.cost.seconds;
      sum.bytes = std::max(sum.bytes, job.layout.bytes + task.cost.bytes);
    }
    if (tasks.size() > 1) {
      sum.detail = absl::StrCat(tasks.size(), " groups, up to ", sum.detail);
    }
    strays.AddTo(sum);
    return sum;
  }

  absl::Status Evaluate(const RealBatch& points, const Context& context,
                        ValueSink sink) const override {
    MME_ASSIGN_OR_RETURN(const FormJob job, JobFor(points, context));
    Strays strays;
    MME_ASSIGN_OR_RETURN(const auto tasks,
                         Schedule(job, points, context, strays));
    for (const Task& task : tasks) {
      const PointGroup& group = task.group;
      const auto build = [&] {
        return (task.kind == FormKind::kFixed ? BuildFixedForm
                                              : BuildModularForm)(
            system_, group.scales, points.bits, context);
      };
      MME_ASSIGN_OR_RETURN(const auto form,
                           forms_.GetShared<BilinearForm>(task.key, build));
      const auto values =
          static_cast<double>(group.size * system_.size() * system_.parts());
      MME_RETURN_IF_ERROR(context.CheckMemory(
          values * PrecisionOf(group, points.bits) / 8, "the values"));
      MME_RETURN_IF_ERROR(form->Evaluate(points, group, context, sink));
    }
    return strays.Evaluate(points, context, sink);
  }

 private:
  // The form for one group.
  struct Task {
    FormKind kind;
    std::string key;
    Cost cost;
    PointGroup group = {};
  };

  static double PrecisionOf(const PointGroup& group, int64_t bits) {
    return std::max(0.0, static_cast<double>(bits) + group.log2_largest_term);
  }

  // All but what depends on a group.
  absl::StatusOr<FormJob> JobFor(const RealPoints& points,
                                 const Context& context) const {
    MME_ASSIGN_OR_RETURN(const kernels_internal::LayoutSize layout,
                         kernels_internal::SizeOfLayout(
                             system_.shape(), points.size(), context));
    return FormJob{.layout = layout,
                   .parts = system_.parts(),
                   .variables = static_cast<double>(system_.variables()),
                   .polynomials = static_cast<double>(system_.size()),
                   .most_terms = system_.MostTerms(),
                   .degree = system_.TotalDegree(),
                   .short_coefficients = system_.coefficients(0).SeemsShort(),
                   .short_points = points.stored().SeemsShort(),
                   .path = context.simd()};
  }

  absl::StatusOr<std::vector<Task>> Schedule(FormJob job,
                                             const RealBatch& points,
                                             const Context& context,
                                             Strays& strays) const {
    const auto seconds = [&](size_t count, double precision) {
      job.points = static_cast<double>(count);
      job.precision = precision;
      job.scaled = true;
      return std::min(FixedFormCost(job).total_seconds(),
                      ModularFormCost(job).total_seconds());
    };
    MME_ASSIGN_OR_RETURN(
        std::vector<PointGroup> groups,
        GroupBySize(system_, points, points.bits, context, seconds));
    strays = stray_finder_.Split(points, context, seconds, groups);
    std::vector<Task> tasks;
    for (PointGroup& group : groups) {
      job.points = static_cast<double>(group.size);
      job.precision = PrecisionOf(group, points.bits);
      job.scaled = !std::ranges::all_of(group.scales, &Scale::is_one);
      tasks.push_back(ChooseForm(job, points.bits, group.scales, context));
      tasks.back().group = std::move(group);
    }
    return tasks;
  }

  // The faster form that fits.
  Task ChooseForm(const FormJob& job, int64_t bits,
                  absl::Span<const Scale> scales,
                  const Context& context) const {
    const auto task_for = [&](FormKind kind) {
      Task task{
          kind, KeyOf(kind, bits, context.simd(), scales),
          kind == FormKind::kFixed ? FixedFormCost(job) : ModularFormCost(job)};
      if (forms_.Find<BilinearForm>(task.key)) task.cost.setup_seconds = 0;
      return task;
    };
    if (kind_ != FormKind::kCheapest) return task_for(kind_);
    Task modular = task_for(FormKind::kModular);
    Task fixed = task_for(FormKind::kFixed);
    const bool is_fixed =
        fixed.cost.seconds < kInfinity &&
        (fixed.cost.total_seconds() <= modular.cost.total_seconds() ||
         !context.CheckMemory(modular.cost.bytes, "").ok());
    return std::move(is_fixed ? fixed : modular);
  }

  FormKind kind_;
  RealSystem system_;
  StrayFinder stray_finder_;
  base_internal::Memo forms_{kKeptForms, kSpareFormBytes};
};

}  // namespace

RealMethod BilinearMethod(FormKind kind) {
  return {.name = "bilinear",
          .flags = {.least_seconds = tuning::kLeastKernelSeconds},
          .bind = [kind](Absolute, const RealSystem& system) {
            return std::make_unique<RealBilinear>(kind, system);
          }};
}

}  // namespace mme::numeric_internal
