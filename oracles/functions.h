// Constants, division, powers and elementary functions of real and complex
// oracles.
//
//   absl::StatusOr<mme::Real> root = mme::Sqrt(2);
//   absl::StatusOr<mme::Complex<mme::Real>> unit =
//       mme::Exp(mme::Complex<mme::Real>{0, mme::Pi()});
//
// Quotients, powers and roots of rationals are exact where they are rational.
// Any other result is an expression. Building one takes constant time, unless a
// sign has to be found or a huge angle reduced.
//
// A call fails as kInvalidArgument for an invalid operand, outside its domain,
// or where kSeparationBits do not tell a divisor or the operand of a root or
// logarithm from zero. It fails as kResourceExhausted for an irrational result
// past 2^kMaxRealBits, and for an integer exponent past 2^4096 in size.

#ifndef MME_ORACLES_FUNCTIONS_H_
#define MME_ORACLES_FUNCTIONS_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "oracles/real.h"  // IWYU pragma: export

namespace mme {

// 3.14159... and 2.71828...
Real Pi();
Real E();

absl::StatusOr<Real> Divide(const Real& x, const Real& y);

// x^y, where 0^0 is 1. A negative x needs an integer y.
absl::StatusOr<Real> Pow(const Real& x, const Real& y);

// The real n-th root, for n >= 1. A negative x needs an odd n.
absl::StatusOr<Real> Root(const Real& x, int64_t n);
absl::StatusOr<Real> Sqrt(const Real& x);

// The logarithm is the natural one, and angles are in radians.
absl::StatusOr<Real> Exp(const Real& x);
absl::StatusOr<Real> Log(const Real& x);
absl::StatusOr<Real> Sin(const Real& x);
absl::StatusOr<Real> Cos(const Real& x);
absl::StatusOr<Real> Atan(const Real& x);

// The complex functions take principal values: Log's imaginary part lies in
// (-pi, pi], and z^w is exp(w log z). Where the operands and the result are
// real, the result's imaginary part is known to be zero.
absl::StatusOr<Complex<Real>> Divide(const Complex<Real>& z,
                                     const Complex<Real>& w);
absl::StatusOr<Complex<Real>> Pow(const Complex<Real>& z,
                                  const Complex<Real>& w);
absl::StatusOr<Complex<Real>> Sqrt(const Complex<Real>& z);
absl::StatusOr<Complex<Real>> Exp(const Complex<Real>& z);
absl::StatusOr<Complex<Real>> Log(const Complex<Real>& z);
absl::StatusOr<Complex<Real>> Sin(const Complex<Real>& z);
absl::StatusOr<Complex<Real>> Cos(const Complex<Real>& z);

}  // namespace mme

#endif  // MME_ORACLES_FUNCTIONS_H_
