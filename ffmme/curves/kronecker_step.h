// From one variable to several, as sections 3.4 and 8 of the paper begin.

#ifndef MME_FFMME_CURVES_KRONECKER_STEP_H_
#define MME_FFMME_CURVES_KRONECKER_STEP_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/status_macros.h"
#include "base/kronecker.h"
#include "base/number.h"
#include "base/point_set.h"
#include "ffmme/extension.h"
#include "ffmme/published/parameters.h"
#include "ffmme/rings/powers.h"
#include "ffmme/rings/quotient_ring.h"

namespace mme::ffmme_internal {

// The least base for exponents up to `degree`. With no number of variables
// given, it takes the paper's log log n.
inline absl::StatusOr<KroneckerMap> MapForDegree(uint64_t degree,
                                                 size_t variables) {
  if (variables > 64) {
    return absl::InvalidArgumentError("there can be at most 64 variables");
  }
  const double n = static_cast<double>(degree) + 1;
  const size_t digits =
      variables > 0
          ? variables
          : std::max<int64_t>(1, std::lround(std::log(std::log(n + 2))));
  return KroneckerMap{BaseFor(degree, digits), digits};
}

// Each element a as the point (a, a^d, a^(d^2), ...). Fails on a bad code.
inline absl::StatusOr<PointSet<Integer>> KroneckerPoints(
    const Extension& ring, const std::vector<Integer>& elements,
    KroneckerMap map) {
  MME_ASSIGN_OR_RETURN(
      const auto points,
      base_internal::DomainTraits<Extension>::Normalize(
          ring, *PointSet<Integer>::List(1, elements.size(), elements)));
  return WithScalarRing(ring, [&]<typename Ring>() {
    Ring scalars(ring);
    return SplitPoints(points, map, [&](const Integer& a, uint64_t exponent) {
      typename Ring::Element power;
      SetPower(scalars, power, scalars.Decode(a), exponent);
      return scalars.Encode(power);
    });
  });
}

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_CURVES_KRONECKER_STEP_H_
