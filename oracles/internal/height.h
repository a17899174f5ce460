// The size of a rational Real, for estimates.

#ifndef MME_ORACLES_INTERNAL_HEIGHT_H_
#define MME_ORACLES_INTERNAL_HEIGHT_H_

#include "oracles/real.h"

namespace mme::oracles_internal {

// log2 of each in size, as the number is stored; 0 for zero.
struct Height {
  double numerator = 0;
  double denominator = 0;
};

// Takes constant time. An irrational number counts as 4.
Height HeightOf(const Real& x);

}  // namespace mme::oracles_internal

#endif  // MME_ORACLES_INTERNAL_HEIGHT_H_
