#include "ffmme/nusken_ziegler/block_plan.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "base/internal/context.h"
#include "base/internal/tuning.h"
#include "base/plan.h"
#include "ffmme/nusken_ziegler/groups.h"
#include "ffmme/nusken_ziegler/substitution.h"
#include "ffmme/poly/cost.h"
#include "ffmme/poly/steps/residue_ring.h"
#include "ffmme/poly/steps/schedule.h"
#include "ffmme/poly/transformer.h"
#include "ffmme/tree/forest.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;

// Grouping, gathering and weighing a point.
constexpr double kBlockPointSeconds = 30e-9;
// A cell of the matrix, in limb products; and transforming a byte of it.
constexpr double kMatrixCellShare = 1.5;
constexpr double kMatrixByteSeconds = 0.15e-9;
// Planning the points that share a coordinate, and sorting a term for that.
constexpr double kSubstitutionSeconds = 10e-6;
constexpr double kSubstitutionTermSeconds = 60e-9;
// What is left of a sparse term costs a point this many limb products.
constexpr double kSparseTermProducts = 100;

// The blocks in a bundle: one for each lane of the widest vector.
constexpr size_t kLeastWidth = 8;

struct GroupTotals {
  size_t groups = 0;
  size_t points = 0;
};

GroupTotals TotalsOf(const BlockProblem& problem) {
  GroupTotals totals;
  for (const GroupClass& each : problem.classes) {
    totals.groups += each.count;
    totals.points += each.count * each.size;
  }
  return totals;
}

// A giant's sum has a product for each baby and each step that ends at it, and
// one more when it is reduced.
size_t Summands(double babies, double multipliers) {
  return static_cast<size_t>(babies + multipliers) + 1;
}

// The matrix, and each worker's spectra.
double StepBytes(const BlockPlan& plan, const TransformCost& transforms,
                 int threads) {
  const StepSplit& split = plan.split;
  const double residue = transforms.SpectrumBytes({plan.shape.size});
  const double spectra =
      2 * std::max(split.babies, split.giants) + 3 * split.multipliers;
  const auto workers =
      static_cast<double>(std::min<size_t>(threads, plan.bundles.count));
  return split.cells * residue * (2 + 1.0 / transforms.primes()) +
         workers * spectra * residue * static_cast<double>(plan.shape.width);
}

double BundleSeconds(const BlockProblem& problem, const BlockPlan& plan,
                     const TransformCost& transforms, const ForestCost& forest,
                     const Context& context) {
  const StepSplit& split = plan.split;
  const auto polynomials = static_cast<double>(problem.shape.supports().size());
  const auto words = static_cast<double>(plan.shape.words());
  const double lengths = kFixedProductLengths * (split.babies - 1) +
                         kReducedProductLengths * split.giants +
                         kFixLengths * split.multipliers / 2;
  const double cell_seconds =
      kMatrixCellShare * tuning::LimbProductSeconds(context.simd());
  return (plan.keep_bundles ? 0
                            : forest.build_seconds + forest.evaluate_seconds +
                                  words * kBlockPointSeconds) +
         split.multipliers *
             (forest.sum_seconds + 3 * words * tuning::kScalarProductSeconds) +
         transforms.StepSeconds(plan.shape, lengths) +
         2 * words * transforms.primes() * split.cells * cell_seconds +
         polynomials * forest.evaluate_seconds;
}

// Chooses how many classes go into blocks, given the time of a bundle, and
// returns the time for all points. Groups that fit one bundle always do.
double ShareOutGroups(const BlockProblem& problem, const Context& context,
                      BlockPlan& plan) {
  const auto terms = static_cast<double>(problem.shape.terms());
  auto [groups, points] = TotalsOf(problem);
  // A substitution merges terms only where the polynomial is dense.
  double box = 1;
  for (size_t v = 0; v < problem.shape.variables(); ++v) {
    if (v != problem.x) {
      box *= static_cast<double>(problem.shape.degrees()[v]) + 1;
    }
  }
  const double products =
      std::min(box + 20 * std::sqrt(box), terms * kSparseTermProducts);
  const double group_seconds =
      kSubstitutionSeconds +
      terms * (tuning::kScalarProductSeconds +
               kSubstitutionTermSeconds /
                   static_cast<double>(std::max<size_t>(1, groups)));
  const double point_seconds =
      kBlockPointSeconds +
      static_cast<double>(problem.shape.supports().size()) * products *
          tuning::LimbProductSeconds(context.simd());

  double least = std::numeric_limits<double>::infinity();
  size_t taken = 0;
  size_t largest = 0;
  for (size_t k = 0;; ++k) {
    const bool last = k == problem.classes.size();
    const size_t blocks =
        std::max(largest, (taken + plan.shape.size - 1) / plan.shape.size);
    const size_t bundles = (blocks + plan.shape.width - 1) / plan.shape.width;
    const double substituting =
        static_cast<double>(groups) * group_seconds +
        static_cast<double>(points - taken) * point_seconds;
    const double seconds =
        static_cast<double>(bundles) * plan.bundles.seconds_each + substituting;
    if ((last || problem.classes[k].size > kLeastWidth) && seconds < least) {
      least = seconds;
      plan.block_classes = k;
      plan.block_points = taken;
      plan.bundles.count = bundles;
      plan.substitutions = {
          groups, substituting / std::max(1.0, static_cast<double>(groups)),
          /*divisible=*/true};
    }
    if (last) return least;
    largest = problem.classes[k].size;
    groups -= problem.classes[k].count;
    taken += problem.classes[k].count * largest;
  }
}

BlockPlan PlanFor(const BlockProblem& problem, size_t points, size_t size,
                  bool keep, const Context& context) {
  BlockPlan plan{};
  plan.split = StepSplit::For(problem.shape, {problem.x, size},
                              kReducedProductLengths / kFixedProductLengths);
  plan.shape = {size, std::max(kLeastWidth, ForestShape(size, points).width)};
  plan.needs = {problem.modulus, 2 * size,
                Summands(plan.split.babies, plan.split.multipliers)};
  const TransformCost transforms(plan.needs, context.simd());
  const size_t words = plan.shape.words();
  const ForestCost forest(transforms, plan.shape, words,
                          keep ? (points - 1) / words + 1 : 1);
  plan.keep_bundles = keep;
  plan.keep_spectra = forest.keep_spectra;
  plan.bundles.seconds_each =
      BundleSeconds(problem, plan, transforms, forest, context);

  Cost& cost = plan.cost;
  const auto terms = static_cast<double>(problem.shape.terms());
  cost.seconds =
      transforms.setup_seconds() + ShareOutGroups(problem, context, plan);
  cost.bytes = transforms.table_bytes() +
               static_cast<double>(points) * PointGroups::kBytesPerPoint;
  if (plan.substitutions.count > 0) {
    cost.setup_seconds += terms * kScheduleTermSeconds;
    cost.bytes += terms * Substitution::kBytesPerTerm +
                  static_cast<double>(points - plan.block_points) *
                      static_cast<double>(problem.shape.variables() +
                                          problem.shape.supports().size()) *
                      sizeof(uint64_t);
  }
  if (plan.bundles.count == 0) return plan;

  const size_t workers =
      std::min<size_t>(context.threads(), plan.bundles.count);
  const double matrix_bytes = StepBytes(plan, transforms, /*threads=*/0);
  cost.seconds +=
      tuning::kFreshByteSeconds * (StepBytes(plan, transforms, /*threads=*/1) -
                                   matrix_bytes + (keep ? 0 : forest.bytes));
  if (!problem.has_program(size)) {
    cost.setup_seconds +=
        StepSchedule::Seconds(problem.shape, plan.split) +
        matrix_bytes * kMatrixByteSeconds * TransformSlowness(context.simd()) +
        matrix_bytes * tuning::kFreshByteSeconds;
  }
  cost.bytes +=
      terms * StepSchedule::kBytesPerTerm +
      StepBytes(plan, transforms, context.threads()) +
      static_cast<double>(workers) * forest.scratch_bytes +
      static_cast<double>(keep ? plan.bundles.count : workers) *
          (forest.bytes + static_cast<double>(words) * sizeof(uint64_t));
  return plan;
}

}  // namespace

BlockPlan BlockPlan::For(const BlockProblem& problem, const Context& context) {
  const GroupTotals all = TotalsOf(problem);
  const size_t largest = std::bit_ceil(
      std::min<uint64_t>({problem.shape.degrees()[problem.x] + 1, all.groups,
                          all.points / kLeastWidth, kMaxTransformSize / 2}));
  return FastestPlan(largest, problem.prepared, context,
                     [&](size_t size, bool keep) {
                       return PlanFor(problem, all.points, size, keep, context);
                     });
}

double BlockPlan::Adopt(const StepSchedule& schedule, const Context& context) {
  const auto step_bytes = [&] {
    return StepBytes(*this, TransformCost(needs, context.simd()),
                     context.threads());
  };
  const double other_bytes = cost.bytes - step_bytes();
  split.babies = static_cast<double>(schedule.babies.nodes);
  split.giants = static_cast<double>(schedule.giants.nodes);
  split.cells = static_cast<double>(schedule.cells());
  split.multipliers = static_cast<double>(schedule.babies.multipliers.size() +
                                          schedule.giants.multipliers.size());
  // No two steps of a chain have the same start and the same multiplier.
  needs.summands = Summands(split.babies, split.multipliers);
  return other_bytes + step_bytes();
}

}  // namespace mme::ffmme_internal
