// Powers of oracles in the unit disc, by Algorithm 2 of Ghosh, Harsha, Herdade,
// Kumar and Saptharishi, "Fast Numerical Multivariate Multipoint Evaluation".
//
//   // 0.999^1000000, to 2000 bits after the point.
//   mme::ApproximatePower(mme::Real::FromDecimal(999, -3), 1000000, 2000);

#ifndef MME_ORACLES_POWERING_H_
#define MME_ORACLES_POWERING_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "oracles/real.h"  // IWYU pragma: export

namespace mme {

// An integer r with |x^exponent - r/2^k| < 2^-k, for |x| <= 1 and k >= 0; for a
// complex number, the same in each part. Fails if an approximation fails or
// shows that |x| > 1. Takes O(log exponent) products and approximations of
// k + O(log exponent) bits.
absl::StatusOr<Integer> ApproximatePower(const Real& x, uint64_t exponent,
                                         int64_t k);
absl::StatusOr<Complex<Integer>> ApproximatePower(const Complex<Real>& z,
                                                  uint64_t exponent, int64_t k);

// The oracle for x^exponent that answers by ApproximatePower (Lemma 2.8). It
// asks x several times, so nest exponents by multiplying them, not these calls.
Real PowerOracle(const Real& x, uint64_t exponent);
Complex<Real> PowerOracle(const Complex<Real>& z, uint64_t exponent);

}  // namespace mme

#endif  // MME_ORACLES_POWERING_H_
