// Finds a fraction from an approximation, a residue or an interval.
//
//   mme::ReconstructFromApproximation(-43, 128, /*bits=*/3);  // -1/3
//   mme::ReconstructFromResidue(34, 101);                     // 1/3
//   mme::SimplestBetween(mme::Rational(3, 10), mme::Rational(1, 2));  // 1/3
//
// Each call costs O(M(n) log n), where M(n) is the cost of one product as long
// as its input. It fails as kOutOfRange if no fraction meets the bounds, and as
// kInvalidArgument if they make no sense.

#ifndef MME_RATRECON_RECONSTRUCT_H_
#define MME_RATRECON_RECONSTRUCT_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "base/number.h"  // IWYU pragma: export

namespace mme {

// The one fraction with a denominator below 2^bits that is closer to a/b than
// 2^-(2 bits + 1), for bits >= 1 and any signs. Ghosh, Harsha, Herdade, Kumar
// and Saptharishi, "Fast Numerical Multivariate Multipoint Evaluation",
// Algorithm 6.
absl::StatusOr<Rational> ReconstructFromApproximation(const Integer& a,
                                                      const Integer& b,
                                                      int64_t bits);

// The one fraction n/d with |n| <= max_numerator and d <= max_denominator that
// is `residue` modulo `modulus`. It is unique because the modulus must be above
// 2 * max_numerator * max_denominator.
absl::StatusOr<Rational> ReconstructFromResidue(const Integer& residue,
                                                const Integer& modulus,
                                                const Integer& max_numerator,
                                                const Integer& max_denominator);

// The same with the largest equal bounds, for a modulus of at least 3.
absl::StatusOr<Rational> ReconstructFromResidue(const Integer& residue,
                                                const Integer& modulus);

// The fraction with the smallest denominator strictly between `low` and `high`,
// for low < high; of several integers, the one nearest to zero. Huang and Gao,
// "Sparse Polynomial Interpolation with Finitely Many Values for the
// Coefficients", Algorithm 2.11.
absl::StatusOr<Rational> SimplestBetween(const Rational& low,
                                         const Rational& high);

// The same between low/denominator and high/denominator, for denominator > 0.
absl::StatusOr<Rational> SimplestBetween(const Integer& low,
                                         const Integer& high,
                                         const Integer& denominator);

}  // namespace mme

#endif  // MME_RATRECON_RECONSTRUCT_H_
