// Real and complex numbers as the constants of formulas.

#ifndef MME_NUMERIC_REALS_PROGRAM_CONSTANTS_H_
#define MME_NUMERIC_REALS_PROGRAM_CONSTANTS_H_

#include <memory>

#include "formula/internal/arithmetic.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

// That of x as a fraction, or of an irrational number's leading bit.
formula_internal::NumberSize SizeOfReal(const Real& x);

// T is Real or Complex<Real>.
template <typename T>
std::unique_ptr<const formula_internal::Arithmetic<T>> MakeOracleArithmetic();

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_PROGRAM_CONSTANTS_H_
