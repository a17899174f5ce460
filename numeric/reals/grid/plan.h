// The order in which `grid` takes the variables, and what that costs.

#ifndef MME_NUMERIC_REALS_GRID_PLAN_H_
#define MME_NUMERIC_REALS_GRID_PLAN_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/plan.h"
#include "base/simd_path.h"
#include "base/support.h"
#include "numeric/reals/inputs.h"

namespace mme::numeric_internal {

struct GridAxis {
  size_t variable = 0;
  size_t stride = 1;            // From one value's first point to the next's.
  std::vector<size_t> indices;  // The values that some wanted point has.
  double log2_size = 0;         // A bound on those.
  int64_t bits = 0;             // The accuracy of the fibres' values.
  double precision = 0;         // As GroupSeconds has it, for the fibres.
};

// Some values of each axis, from the axis that shrinks the system most.
using GridBlock = std::vector<GridAxis>;

// Cuts the least grid that holds the points into blocks, where a few large
// values of an axis would set the precision for the rest. Fails on an invalid
// number, and if a precision would pass the limit.
absl::StatusOr<std::vector<GridBlock>> PlanBlocks(const RealSystem& system,
                                                  const RealPoints& points,
                                                  int64_t bits, SimdPath path);

// How one variable leaves a system, whose terms are counted through all its
// polynomials. The fibres' values are the terms of the next.
struct Substitution {
  std::vector<Support> fibres;  // In one variable.
  std::vector<size_t> terms;    // Those of each fibre in turn.
};

// One for each axis. Takes O(m K log K) time for K terms in m variables.
absl::StatusOr<std::vector<Substitution>> PlanSubstitutions(
    const RealSystem& system, absl::Span<const GridAxis> axes,
    const base_internal::Context& context);

// How many images of the system have their fibres evaluated together, and at
// how many values of the axis before the next level takes over. These bound the
// memory of a level.
size_t ImagesPerTask(size_t terms, size_t fibres, size_t length);
size_t ValuesPerSlab(size_t fibres);

// Without `substitutions`, the fibres are counted from the degrees.
Cost GridCost(const RealSystem& system, const RealPoints& points,
              absl::Span<const GridAxis> axes,
              const std::vector<Substitution>* substitutions, SimdPath path);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_GRID_PLAN_H_
