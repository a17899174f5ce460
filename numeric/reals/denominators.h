// Bounds on the denominators of values at rational input. A value that is
// closer to zero than its denominator allows is zero.

#ifndef MME_NUMERIC_REALS_DENOMINATORS_H_
#define MME_NUMERIC_REALS_DENOMINATORS_H_

#include <cstddef>

#include "base/support.h"
#include "numeric/fixed/inputs.h"

namespace mme::numeric_internal {

// At least log2 of a common denominator of all parts of the coefficients.
// Infinity unless they are known to be rational. Takes nearly linear time.
double Log2Denominator(const RealArray& coefficients);

// The same for the monomials of `support` at one point, of any kind.
double Log2Denominator(const Support& support, const RealPoints& points,
                       size_t point);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_DENOMINATORS_H_
