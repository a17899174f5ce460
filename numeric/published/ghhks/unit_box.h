// Approximate evaluation inside the unit box: Ghosh, Harsha, Herdade, Kumar and
// Saptharishi, "Fast Numerical Multivariate Multipoint Evaluation", Algorithm 5
// and, for complex numbers, section 7. Logarithms are to base 2.

#ifndef MME_NUMERIC_PUBLISHED_GHHKS_UNIT_BOX_H_
#define MME_NUMERIC_PUBLISHED_GHHKS_UNIT_BOX_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/kronecker.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "numeric/published/ghhks/integers.h"
#include "oracles/real.h"

namespace mme::numeric_internal::ghhks {

// Lines 1, 2 and 4, and the s of line 10. The sizes are whole numbers.
struct Parameters {
  std::optional<KroneckerMap> split;
  double d = 0;  // Both are those after the split, and at least 1.
  double m = 0;
  double k1 = 0;  // The bits of a coefficient,
  double k2 = 0;  // and of a coordinate.
  double s = 0;
};

// For an error below 2^-t.
Parameters ChooseParameters(const Support& support, double t,
                            bool force_kronecker);

// The numerators of a Real or a Complex<Real>.
template <typename Oracle>
using Rounded =
    std::conditional_t<kParts<Oracle> == 1, Integer, Complex<Integer>>;

// Lines 5 and 9: the polynomial G, for an f that is split already.
template <typename Oracle>
absl::StatusOr<Polynomial<Rounded<Oracle>>> ClearedPolynomial(
    const Polynomial<Oracle>& f, const Parameters& parameters);

// Numbers b with |f(a) - b / 2^t| < 2^-t at a list of points, for t >= 1. For
// complex numbers the bound is 2^(1 - t). No coefficient or coordinate may have
// a modulus above 1, and UnitBoxCost must have succeeded.
template <typename Oracle>
absl::StatusOr<std::vector<Rounded<Oracle>>> EvaluateInUnitBox(
    Polynomial<Oracle> f, PointSet<Oracle> points, int64_t t,
    const base_internal::Context& context);

// Its cost for numbers of one or two parts. Fails as IntegersCost does.
absl::StatusOr<Cost> UnitBoxCost(const Support& support, size_t parts,
                                 size_t points, double t,
                                 const base_internal::Context& context);

}  // namespace mme::numeric_internal::ghhks

#endif  // MME_NUMERIC_PUBLISHED_GHHKS_UNIT_BOX_H_
