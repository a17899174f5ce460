#include "numeric/exact/program/method.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "formula/internal/arithmetic.h"
#include "formula/internal/engine.h"
#include "formula/internal/program.h"
#include "numeric/exact/costs.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/program/bound.h"
#include "numeric/exact/program/heights.h"
#include "numeric/exact/program/interpreter.h"
#include "numeric/exact/program/on_gmp.h"
#include "numeric/exact/program/on_primes.h"
#include "numeric/exact/program/on_words.h"
#include "numeric/exact/promise.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;
using formula_internal::ProgramSize;

// A call, a coordinate's height, and taking in a constant.
constexpr double kCallSeconds = 2e-6;
constexpr double kHeightSeconds = 25e-9;
constexpr double kConstantSeconds = 50e-9;

// Numbers on trial are taken to be this long.
constexpr double kTrialEstimateBits = 1024;

// Fewer points leave too many lanes empty.
constexpr size_t kLeastPointsOnPrimes = 8;

// The primes' estimates run lower than GMP's, so they must win by this much.
constexpr double kLeastGainOfPrimes = 1.3;

bool AsksForPrimes(const Context& context) {
  return context.options().field_method == formula_internal::kProgramName;
}

// To four significant bits.
double RoundedUp(double bits) {
  constexpr uint64_t kDropped = (uint64_t{1} << 49) - 1;
  return std::bit_cast<double>((std::bit_cast<uint64_t>(bits) + kDropped) &
                               ~kDropped);
}

}  // namespace

SizeBound ExactProgram::BoundAbove(Heights heights) const {
  std::string key = heights.shared ? "shared" : "";
  for (formula_internal::NumberSize& x : heights.coordinates) {
    for (double* bits : {&x.numerator, &x.denominator}) {
      *bits = RoundedUp(*bits);
      key.append(reinterpret_cast<const char*>(bits), sizeof *bits);
    }
  }
  return **bounds_.Get<SizeBound>(
      key, [&] { return BoundSizes(circuit_, heights); });
}

absl::StatusOr<std::shared_ptr<const ExactProgram::Groups>>
ExactProgram::GroupsOf(const ExactPoints& points,
                       const Context& context) const {
  return groups_.Get<Groups>(points.Key(), [&]() -> absl::StatusOr<Groups> {
    Groups made = {.groups = {}, .owner = points.owner};
    if (points.layout.kind() != PointKind::kList) {
      made.groups.push_back(
          {points.layout.size(), {}, BoundAbove(HeightsOf(points))});
      return made;
    }
    MME_ASSIGN_OR_RETURN(auto groups, GroupByHeight(points, context));
    for (HeightGroup& group : groups) {
      made.groups.push_back({group.points.size(), std::move(group.points),
                             BoundAbove(std::move(group.heights))});
    }
    return made;
  });
}

std::vector<ExactProgram::Task> ExactProgram::Schedule(
    const Groups& groups, const ProgramSize& size,
    const Context& context) const {
  std::vector<Task> tasks;
  double held = 0;
  for (const Group& group : groups.groups) {
    const auto count = static_cast<double>(group.count);
    const double threads = std::min<double>(context.threads(), count);
    SizeBound bound = group.bound;
    Strategy strategy =
        FitsWords(circuit_, bound) ? Strategy::kWords : Strategy::kGmp;
    if (strategy == Strategy::kWords) {
      bound.peak = bound.node_bits = 0;
      bound.seconds = SecondsOnWords(size);
    } else if (bound.peak > kMaxProgramBits ||
               !context
                    .CheckMemory(
                        held + count * ValueBytes(circuit_, bound) +
                            threads * WorkingBytes(circuit_, size, bound),
                        "")
                    .ok()) {
      strategy = Strategy::kTrial;
      bound = {.seconds = (size.operations() + size.outputs) *
                          LowestTermsSeconds(kTrialEstimateBits, 0)};
    }
    tasks.push_back({&group,
                     strategy,
                     {.seconds = count * bound.seconds,
                      .bytes = threads * WorkingBytes(circuit_, size, bound),
                      .detail = strategy == Strategy::kWords ? "on words"
                                : strategy == Strategy::kGmp ? "on GMP"
                                                             : "on trial"},
                     count * ValueBytes(circuit_, bound)});
    held += tasks.back().value_bytes;
    if (strategy != Strategy::kTrial)
      ConsiderPrimes(tasks.back(), held, context);
  }
  std::ranges::stable_partition(tasks, [](const Task& task) {
    return task.strategy == Strategy::kTrial;
  });
  return tasks;
}

void ExactProgram::ConsiderPrimes(Task& task, double held,
                                  const Context& context) const {
  const bool asked = AsksForPrimes(context);
  const bool may_win = context.options().field_method == "auto" &&
                       task.group->count >= kLeastPointsOnPrimes &&
                       task.cost.seconds > kReductionSeconds;
  if (!RunsOnPrimes(circuit_) || !(asked || may_win)) return;
  absl::StatusOr<Cost> cost = CostOnPrimes(circuit_, task.group->bound,
                                           task.group->count, memo_, context);
  if (!cost.ok() ||
      (!asked && kLeastGainOfPrimes * cost->seconds >= task.cost.seconds) ||
      !context.CheckMemory(held + cost->bytes, "").ok()) {
    return;
  }
  cost->bytes = std::max(cost->bytes, task.cost.bytes);
  task.strategy = Strategy::kPrimes;
  task.cost = *std::move(cost);
}

absl::StatusOr<Cost> ExactProgram::Estimate(const ExactPoints& points,
                                            const Context& context) const {
  MME_ASSIGN_OR_RETURN(const auto program,
                       circuit_.compiler().EstimateProgram(
                           circuit_.scheme(), points.layout.size(), context));
  MME_ASSIGN_OR_RETURN(const auto groups, GroupsOf(points, context));
  Cost sum = program.cost;
  if (memo_.Find<GmpProgram>("") == nullptr) {
    sum.setup_seconds += kConstantSeconds * program.size.constants;
  }
  sum.seconds += kCallSeconds +
                 kHeightSeconds * static_cast<double>(points.layout.stored());
  double working_bytes = 0;
  const std::vector<Task> tasks = Schedule(*groups, program.size, context);
  for (const Task& task : tasks) {
    sum.seconds += task.cost.seconds;
    sum.bytes += task.value_bytes;
    working_bytes = std::max(working_bytes, task.cost.bytes);
  }
  sum.bytes +=
      working_bytes + 2 * sizeof(LazyFraction) * program.size.constants;
  const Task& slowest = *std::ranges::max_element(
      tasks, {}, [](const Task& task) { return task.cost.seconds; });
  absl::StrAppend(&sum.detail, ", up to ", std::ceil(slowest.group->bound.peak),
                  " bits, ", slowest.cost.detail);
  if (tasks.size() > 1) {
    absl::StrAppend(&sum.detail, ", ", tasks.size(), " groups by size");
  }
  return sum;
}

absl::Status ExactProgram::Run(const Task& task, const GmpProgram& program,
                               const ProgramCall& call,
                               const Context& context) const {
  const Group& group = *task.group;
  std::vector<size_t> all(group.count - group.points.size());
  std::iota(all.begin(), all.end(), 0);
  const absl::Span<const size_t> points = all.empty() ? group.points : all;
  if (task.strategy == Strategy::kWords) {
    return EvaluateOnWords(program, call, points, context);
  }
  OnGmp gmp(program, call, context);
  if (task.strategy == Strategy::kTrial) return gmp.Try(points, group.bound);
  if (task.strategy == Strategy::kGmp) {
    return gmp.Evaluate(points, group.bound.seconds);
  }
  std::vector<size_t> rest(points.begin(), points.end());
  if (!AsksForPrimes(context)) {
    // The primes pay for the bound, and GMP only for the true sizes. So one
    // point shows whether the bound is too weak.
    const auto sample = rest.begin() + std::ssize(rest) / 2;
    MME_RETURN_IF_ERROR(gmp.Evaluate({&*sample, 1}, 0));
    rest.erase(sample);
    if (gmp.seconds() * static_cast<double>(group.count) <
        kLeastGainOfPrimes * task.cost.seconds) {
      return gmp.Evaluate(rest, gmp.seconds());
    }
  }
  MME_ASSIGN_OR_RETURN(rest,
                       EvaluateOnPrimes(call, group.bound, rest, context));
  return gmp.Evaluate(rest, group.bound.seconds);
}

absl::Status ExactProgram::Evaluate(const ExactPoints& points,
                                    const Context& context, Results values,
                                    absl::Span<uint8_t> missing) const {
  MME_ASSIGN_OR_RETURN(const auto groups, GroupsOf(points, context));
  groups_.Clear();
  MME_ASSIGN_OR_RETURN(const auto program, memo_.Get<GmpProgram>("", [&] {
    return GmpProgram::Create(circuit_, context);
  }));
  const ProgramCall call = {circuit_, points, values, missing};
  for (const Task& task : Schedule(*groups, program->program->size, context)) {
    MME_RETURN_IF_ERROR(Run(task, *program, call, context));
  }
  return CheckPromise(output_bits_, circuit_.outputs(), values.view());
}

}  // namespace mme::numeric_internal
