// Builds the patches of given boxes, one variable at a time. Boxes that share
// their first cells share that work. The walk is depth first, so only one
// coset of each level is in memory.

#ifndef MME_NUMERIC_REALS_PATCHES_BUILDER_H_
#define MME_NUMERIC_REALS_PATCHES_BUILDER_H_

#include <cstddef>
#include <cstdint>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "numeric/reals/patches/roots.h"
#include "numeric/reals/patches/scheme.h"

namespace mme::numeric_internal::patches {

// Takes the patch of boxes[index], which lasts until it returns. Calls with the
// same `worker` do not overlap.
using PatchSink = absl::FunctionRef<absl::Status(size_t worker, size_t index,
                                                 const uint64_t* patch)>;

// Gives the patch of each box once. The boxes rise, and the coefficients are
// those of LoadCoefficients. At most `workers` threads run, and the patches do
// not depend on their number or on the other boxes.
absl::Status BuildPatches(const Scheme& scheme, const Roots& roots,
                          const uint64_t* coefficients,
                          absl::Span<const uint64_t> boxes, size_t workers,
                          const base_internal::Context& context,
                          PatchSink sink);

// The memory that one worker needs at most.
double WorkerBytes(const Scheme& scheme);

}  // namespace mme::numeric_internal::patches

#endif  // MME_NUMERIC_REALS_PATCHES_BUILDER_H_
