// Algorithm 2: a polynomial's table on the grid of a subfield, from which any
// value follows by interpolating along a curve.

#ifndef MME_FFMME_CURVES_CURVE_TABLE_H_
#define MME_FFMME_CURVES_CURVE_TABLE_H_

#include <cstddef>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/polynomial.h"
#include "ffmme/curves/curve.h"
#include "ffmme/curves/hermite.h"
#include "ffmme/curves/small_field.h"
#include "ffmme/extension.h"

namespace mme::ffmme_internal {

// Line 3: the least b with p^b > a d n.
size_t CurveFieldDegree(const Extension& ring, const Support& support);

struct CurveTable {
  // Lines 1 to 6. The caller checks the characteristic and the memory.
  static absl::StatusOr<CurveTable> Create(
      const Extension& ring, const Polynomial<Integer>& f,
      const base_internal::Context& context);

  static Cost Estimate(const Extension& ring, const Support& support,
                       size_t points, const base_internal::Context& context);

  // Lines 8 to 14. Adds the cells that it reads to `cells_read`, if given.
  Integer ValueAt(absl::Span<const Integer> point,
                  size_t* cells_read = nullptr) const;

  Extension ring;
  SmallField field;
  HermiteBasis lagrange;
  std::vector<Digit> cells;  // Each holds the values of the a components.
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_CURVES_CURVE_TABLE_H_
