// Exact numbers as pairs of doubles.

#ifndef MME_NUMERIC_DOUBLES_PAIR_H_
#define MME_NUMERIC_DOUBLES_PAIR_H_

#include "oracles/real.h"

namespace mme::numeric_internal {

// With s = max(|high|, kLeastSize): high + low is within 2^-102 s of the
// number, and |low| <= 2^-53 s. If `low` is 0, then `high` is the number.
struct Pair {
  double high;
  double low;
};

// The high part is infinite if x seems too large, and NaN if approximating it
// fails. Doubles and decimals that are held inline take a few operations,
// unless they are huge or tiny.
Pair ToPair(const Real& x);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_DOUBLES_PAIR_H_
