// The size of the blocks of `nusken-ziegler`, and which points go into them.

#ifndef MME_FFMME_NUSKEN_ZIEGLER_BLOCK_PLAN_H_
#define MME_FFMME_NUSKEN_ZIEGLER_BLOCK_PLAN_H_

#include <cstddef>
#include <cstdint>

#include "absl/functional/function_ref.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/system.h"
#include "base/plan.h"
#include "ffmme/nusken_ziegler/groups.h"
#include "ffmme/poly/steps/schedule.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {

struct BlockProblem {
  uint64_t modulus;
  const base_internal::Shape& shape;
  size_t x;  // The variable that is distinct within a block.
  absl::Span<const GroupClass> classes;
  bool prepared;
  // Whether the polynomials' tables for a size of block are built already.
  absl::FunctionRef<bool(size_t)> has_program;
};

struct BlockPlan {
  // The fastest that fits the budget, or else the smallest.
  static BlockPlan For(const BlockProblem& problem,
                       const base_internal::Context& context);

  // Replaces the split's estimates by the counts of its schedule, in `needs`
  // and in the bytes that it returns.
  double Adopt(const StepSchedule& schedule,
               const base_internal::Context& context);

  StepSplit split;
  BundleShape shape;
  TransformNeeds needs;
  bool keep_bundles;
  bool keep_spectra;

  // The first classes go into blocks. Larger groups would need many more
  // blocks, and x is substituted for each of them.
  size_t block_classes;
  size_t block_points;
  Tasks bundles;
  Tasks substitutions;

  Cost cost;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_NUSKEN_ZIEGLER_BLOCK_PLAN_H_
