// Writes out the powers of a real or complex point, each only as accurately as
// the values need. Exact powers would grow with their exponents.

#ifndef MME_NUMERIC_REALS_POWERS_H_
#define MME_NUMERIC_REALS_POWERS_H_

#include "base/point_set.h"
#include "numeric/reals/engine.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

// The same method, which now evaluates powers too. They take about one product
// per coordinate.
RealMethod WithPowers(RealMethod method);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_POWERS_H_
