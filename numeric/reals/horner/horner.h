// The method `horner` for real and complex numbers: the plain reference.

#ifndef MME_NUMERIC_REALS_HORNER_HORNER_H_
#define MME_NUMERIC_REALS_HORNER_HORNER_H_

#include "numeric/reals/engine.h"

namespace mme::numeric_internal {

// The time of a real product with its sum, in two words.
inline constexpr double kWordStepSeconds = 4e-9;

// Each point gets the precision that its own terms need: in two machine words
// where those are enough, and otherwise in floating point on GMP.
RealMethod HornerMethod();

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_HORNER_HORNER_H_
