// The big numbers of every public call.
//
//   mme::Integer n("18446744073709551617");
//   mme::Rational q(22, 7);
//   mme::Dyadic eighth{.mantissa = 1, .exponent = -3};

#ifndef MME_BASE_NUMBER_H_
#define MME_BASE_NUMBER_H_

#include <gmp.h>

#include <bit>
#include <boost/multiprecision/gmp.hpp>
#include <cstdint>

#include "absl/types/span.h"
#include "base/complex.h"  // IWYU pragma: export

namespace mme {

using Integer = boost::multiprecision::mpz_int;
using Rational = boost::multiprecision::mpq_rational;
using GaussianRational = Complex<Rational>;

// The most bits that a number may have. GMP aborts near 2^37.
inline constexpr int64_t kMaxNumberBits = int64_t{1} << 34;

// The number mantissa * 2^exponent. The mantissa need not be odd.
struct Dyadic {
  Integer mantissa = {};  // Unlike `= 0`, this allocates nothing.
  int64_t exponent = 0;
};

// The same number as a fraction, in time linear in its size as one.
Rational ToRational(const Dyadic& value);

// The nearest double, ties to even; infinite if the value is too large.
double ToDouble(const Dyadic& value);

// The GMP object inside a number, for calling mpz_* and mpq_* directly.
inline mpz_ptr Gmp(Integer& n) { return n.backend().data(); }
inline mpz_srcptr Gmp(const Integer& n) { return n.backend().data(); }
inline mpq_ptr Gmp(Rational& q) { return q.backend().data(); }
inline mpq_srcptr Gmp(const Rational& q) { return q.backend().data(); }

// The 64-bit words of |n|, the lowest first, without leading zeros.
inline absl::Span<const uint64_t> DigitsOf(const Integer& n) {
  return {Gmp(n)->_mp_d, mpz_size(Gmp(n))};
}

// The least b with |n| < 2^b, so 0 for zero.
inline int64_t BitLength(mpz_srcptr n) {
  const auto limbs = static_cast<int64_t>(mpz_size(n));
  if (limbs == 0) return 0;
  return limbs * GMP_LIMB_BITS - std::countl_zero(mpz_getlimbn(n, limbs - 1));
}
inline int64_t BitLength(const Integer& n) { return BitLength(Gmp(n)); }

// log2 |n| with a relative error below 2^-48; minus infinity for zero.
double Log2(mpz_srcptr n);
inline double Log2(const Integer& n) { return Log2(Gmp(n)); }

}  // namespace mme

#endif  // MME_BASE_NUMBER_H_
