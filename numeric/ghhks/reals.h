// The method `ghhks` for real and complex numbers of any size. It scales them
// into the unit box by powers of two, and raises the accuracy to match.

#ifndef MME_NUMERIC_GHHKS_REALS_H_
#define MME_NUMERIC_GHHKS_REALS_H_

#include <memory>

#include "numeric/fixed/approximator.h"
#include "numeric/fixed/inputs.h"

namespace mme::ghhks_internal {

// Making one does no work.
std::unique_ptr<numeric_internal::Approximator> MakeApproximator(
    const numeric_internal::RealSystem& system);

}  // namespace mme::ghhks_internal

#endif  // MME_NUMERIC_GHHKS_REALS_H_
