// Upper bounds on sizes, with the digits of a double and the range of a Dyadic.

#ifndef MME_NUMERIC_REALS_PROGRAM_MAGNITUDE_H_
#define MME_NUMERIC_REALS_PROGRAM_MAGNITUDE_H_

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <utility>

#include "base/number.h"

namespace mme::numeric_internal {

// The number fraction() * 2^exponent(). Each operation gives at least its exact
// result, and at most 1 + 2^-49 times that. Callers keep the exponents below
// 2^60 in size.
class Magnitude {
 public:
  // Zero, whose exponent is below all others.
  Magnitude() = default;

  static Magnitude PowerOfTwo(int64_t exponent) { return {0.5, exponent + 1}; }

  // For an x > 0 that lost at most 6 * 2^-53 of its size to rounding.
  static Magnitude Above(double x, int64_t exponent) {
    const auto bits = std::bit_cast<uint64_t>(x * (1 + 0x1p-50));
    const int64_t shift = static_cast<int64_t>(bits >> 52) - 1022;
    return {std::bit_cast<double>(bits - (static_cast<uint64_t>(shift) << 52)),
            exponent + shift};
  }

  // |x|.
  static Magnitude Of(const Dyadic& x) {
    mpz_srcptr n = Gmp(x.mantissa);
    const auto words = static_cast<int64_t>(mpz_size(n));
    if (words == 0) return {};
    return Above(
        static_cast<double>(mpz_getlimbn(n, words - 1)) +
            static_cast<double>(mpz_getlimbn(n, words - 2) >> 1) * 0x1p-63,
        x.exponent + 64 * (words - 1));
  }

  // The root of a^2 + b^2.
  static Magnitude Hypotenuse(Magnitude a, Magnitude b) {
    if (a.exponent_ < b.exponent_) std::swap(a, b);
    if (b.is_zero()) return a;
    const double small = b.InUnitsOf(a);
    return Above(std::sqrt(a.fraction_ * a.fraction_ + small * small),
                 a.exponent_);
  }

  bool is_zero() const { return fraction_ == 0; }

  // In [1/2, 1), or 0.
  double fraction() const { return fraction_; }
  int64_t exponent() const { return exponent_; }

  // The number over 2^unit.exponent(), which is not below exponent(). It is
  // exact unless it is below 2^-100, and then too large.
  double InUnitsOf(Magnitude unit) const {
    const int64_t gap = std::min<int64_t>(unit.exponent_ - exponent_, 100);
    return fraction_ * std::bit_cast<double>((1023 - gap) << 52);
  }

  // Times 2^shift, exactly.
  Magnitude Shifted(int64_t shift) const {
    return is_zero() ? *this : Magnitude(fraction_, exponent_ + shift);
  }

  friend Magnitude operator+(Magnitude a, Magnitude b) {
    if (a.exponent_ < b.exponent_) std::swap(a, b);
    return b.is_zero() ? a : Above(a.fraction_ + b.InUnitsOf(a), a.exponent_);
  }
  friend Magnitude operator*(Magnitude a, Magnitude b) {
    if (a.is_zero() || b.is_zero()) return {};
    return Above(a.fraction_ * b.fraction_, a.exponent_ + b.exponent_);
  }
  Magnitude& operator+=(Magnitude other) { return *this = *this + other; }

 private:
  Magnitude(double fraction, int64_t exponent)
      : fraction_(fraction), exponent_(exponent) {}

  double fraction_ = 0;
  int64_t exponent_ = -(int64_t{1} << 61);
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_PROGRAM_MAGNITUDE_H_
