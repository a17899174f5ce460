// How long the coordinates of some points are, which is all that the bound on a
// formula's values needs to know of them.

#ifndef MME_NUMERIC_EXACT_PROGRAM_HEIGHTS_H_
#define MME_NUMERIC_EXACT_PROGRAM_HEIGHTS_H_

#include <cstddef>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "formula/internal/arithmetic.h"
#include "numeric/exact/numbers.h"

namespace mme::numeric_internal {

// At each of the points, coordinate v is P / q for a Gaussian integer P and an
// integer q with log2 |P| <= numerator and log2 q <= denominator.
struct Heights {
  std::vector<formula_internal::NumberSize> coordinates;
  // Whether a point has one q for all v whose `denominator` is not 0.
  bool shared = false;
};

// Those of a whole batch, in time linear in its stored coordinates.
Heights HeightsOf(const ExactPoints& points);

// Those of one point of a list or a grid.
Heights HeightsOf(const ExactPoints& points, size_t point);

// Points whose coordinates have about one length in all.
struct HeightGroup {
  std::vector<size_t> points;  // In rising order.
  Heights heights;
};

// For a list, in the order of their first points.
absl::StatusOr<std::vector<HeightGroup>> GroupByHeight(
    const ExactPoints& points, const base_internal::Context& context);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_PROGRAM_HEIGHTS_H_
