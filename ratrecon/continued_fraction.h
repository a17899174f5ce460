// Continued fractions in nearly linear time (Ghosh, Harsha, Herdade, Kumar and
// Saptharishi, "Fast Numerical Multivariate Multipoint Evaluation", section 6).
//
//   auto quotients = mme::QuotientSequence(355, 113);  // 3, 7, 16
//   mme::Convergent(*quotients, 1);                    // 22/7
//   mme::LastConvergent(314159, 100000, 1000);         // 355/113
//
// A fraction given as two integers need not be in lowest terms. Below, M(n) is
// the cost of one product as long as the input.

#ifndef MME_RATRECON_CONTINUED_FRACTION_H_
#define MME_RATRECON_CONTINUED_FRACTION_H_

#include <cstddef>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/number.h"  // IWYU pragma: export

namespace mme {

// The q_i with a/b = q_0 + 1/(q_1 + 1/(q_2 + ...)). The first is the floor of
// a/b, the others are positive, and the last of those is above 1. Fails if b is
// zero. Costs O(M(n) log n).
absl::StatusOr<std::vector<Integer>> QuotientSequence(const Integer& a,
                                                      const Integer& b);

// The value of the continued fraction q_0, ..., q_index. Fails if `index` is
// past the end, or one of q_1, ..., q_index is not positive. Costs
// O(M(n) log n).
absl::StatusOr<Rational> Convergent(absl::Span<const Integer> quotients,
                                    size_t index);

// The last convergent of a/b with a denominator up to `max_denominator`. Fails
// if b is zero or the bound is below 1. Costs O(M(n) log n).
absl::StatusOr<Rational> LastConvergent(const Integer& a, const Integer& b,
                                        const Integer& max_denominator);

}  // namespace mme

#endif  // MME_RATRECON_CONTINUED_FRACTION_H_
