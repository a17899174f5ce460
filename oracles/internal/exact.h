// The Reals whose value is held: their normal forms, arithmetic and rounding.
// Every Real that is passed here must satisfy IsExact.

#ifndef MME_ORACLES_INTERNAL_EXACT_H_
#define MME_ORACLES_INTERNAL_EXACT_H_

#include <cstdint>
#include <optional>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/number.h"
#include "oracles/internal/interval.h"
#include "oracles/internal/node.h"
#include "oracles/real.h"

namespace mme::oracles_internal {

// The failure of whatever passes kMaxRealBits.
absl::Status TooManyBits();

// Each gives the normal form, or an invalid Real for an exponent past 2^61.
Real FromWord(bool negative, uint64_t magnitude, int radix, int64_t exponent);
Real FromScaled(Scaled value);
Real FromFraction(Rational value);

// About log2 of the numerator times the denominator.
double ExactBits(const Real& x);

// Fails if expanding the exponent would pass kMaxRealBits.
absl::StatusOr<Rational> ExactValue(const Real& x);
int ExactSign(const Real& x);

// As Real::Log2Bound and Real::ToDouble, and an interval that contains `x`.
double ExactLog2Bound(const Real& x);
double ExactToDouble(const Real& x);
Interval EncloseExact(const Real& x, int64_t precision);

// Sets b to floor(x * 2^k + 1/2), for |k| <= kMaxRealBits.
absl::Status RoundExact(const Real& x, int64_t k, Integer& b);

Real ExactNegation(const Real& x);

// These give nothing where the result might pass kMaxRealBits.
std::optional<Real> ExactSum(const Real& x, const Real& y);
std::optional<Real> ExactProduct(const Real& x, const Real& y);
std::optional<Real> ExactQuotient(const Real& x, const Real& y);  // y != 0.
std::optional<Real> ExactPower(const Real& x, const Integer& n);  // n > 0.

// For x > 0. Also gives nothing where the root is irrational.
std::optional<Real> ExactRoot(const Real& x, uint64_t n);

}  // namespace mme::oracles_internal

#endif  // MME_ORACLES_INTERNAL_EXACT_H_
