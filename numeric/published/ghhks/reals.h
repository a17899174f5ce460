// The method `ghhks` for real and complex numbers of any size. It scales them
// into the unit box by powers of two, and raises the accuracy to match.

#ifndef MME_NUMERIC_PUBLISHED_GHHKS_REALS_H_
#define MME_NUMERIC_PUBLISHED_GHHKS_REALS_H_

#include "numeric/reals/engine.h"

namespace mme::numeric_internal::ghhks {

RealMethod ApproximateMethod();

}  // namespace mme::numeric_internal::ghhks

#endif  // MME_NUMERIC_PUBLISHED_GHHKS_REALS_H_
