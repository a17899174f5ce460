// Division in the k-ordering: section 2.4 of the paper.

#ifndef MME_FFMME_PUBLISHED_HETEROGENEOUS_DIVISION_H_
#define MME_FFMME_PUBLISHED_HETEROGENEOUS_DIVISION_H_

#include <cstddef>

#include "ffmme/published/heterogeneous/weighted.h"

namespace mme::ffmme_internal::plane {

// The exponent of y in the leading monomial of a trimmed, nonzero polynomial.
size_t LeadingExponentOfY(const Field& field, const Weighted& b);

// The Q for which the leading monomial of `b` divides no term of a - Q b, by
// Algorithm 1. Both have one weight, and `b` is trimmed and monic.
Weighted Quotient(const Algebra& algebra, Weighted a, const Weighted& b);

// That a - Q b, trimmed: the paper's rho.
Weighted Remainder(const Algebra& algebra, Weighted a, const Weighted& b);

}  // namespace mme::ffmme_internal::plane

#endif  // MME_FFMME_PUBLISHED_HETEROGENEOUS_DIVISION_H_
