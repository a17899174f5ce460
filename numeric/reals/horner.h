// The method `horner` for real and complex numbers: the plain reference.

#ifndef MME_NUMERIC_REALS_HORNER_H_
#define MME_NUMERIC_REALS_HORNER_H_

#include <memory>

#include "numeric/fixed/approximator.h"
#include "numeric/fixed/inputs.h"

namespace mme::numeric_internal {

// Each point gets the precision that its own terms need: in two machine words
// where those are enough, and otherwise in floating point on GMP.
std::unique_ptr<Approximator> MakeHorner(const RealSystem& system);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_HORNER_H_
