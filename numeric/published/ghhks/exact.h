// The method `ghhks` in the exact domains: Ghosh, Harsha, Herdade, Kumar and
// Saptharishi, "Fast Numerical Multivariate Multipoint Evaluation", Algorithm 4
// for integers and Algorithm 7 for rationals. Gaussian rationals take Algorithm
// 7 over the complex numbers of section 7.
//
// Both algorithms are given a bound s on the values. It is the proven one, or
// the caller's promise if that is lower; the values are then verified.

#ifndef MME_NUMERIC_PUBLISHED_GHHKS_EXACT_H_
#define MME_NUMERIC_PUBLISHED_GHHKS_EXACT_H_

#include "base/internal/method.h"
#include "numeric/exact.h"

namespace mme::numeric_internal::ghhks {

// Defined for Integer, Rational and GaussianRational.
template <typename Number>
base_internal::Method<Exact<Number>> ExactMethod();

}  // namespace mme::numeric_internal::ghhks

#endif  // MME_NUMERIC_PUBLISHED_GHHKS_EXACT_H_
