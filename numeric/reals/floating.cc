#include "numeric/reals/floating.h"

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "base/number.h"

namespace mme::numeric_internal {
namespace {

// A product with its sum: the call, a word, and a product of two words.
constexpr double kFloatingStepSeconds = 30e-9;
constexpr double kFloatingWordSeconds = 0.6e-9;
constexpr double kWordProductSeconds = 0.45e-9;

}  // namespace

void Floating::Product(const Dyadic& a, const Dyadic& b, Dyadic& out) {
  mpz_mul(Gmp(wide_), Gmp(a.mantissa), Gmp(b.mantissa));
  const int64_t bits = BitLength(wide_);
  const int64_t exponent = a.exponent + b.exponent;
  if (bits == 0 || bits + exponent < kUnderflow) {
    if (bits != 0) largest_cut_ = std::max(largest_cut_, kUnderflow);
    out.mantissa = 0;
    out.exponent = 0;
    return;
  }
  const int64_t cut = std::max<int64_t>(0, bits - precision_);
  mpz_tdiv_q_2exp(Gmp(out.mantissa), Gmp(wide_), cut);
  out.exponent = exponent + cut;
  if (cut > 0) largest_cut_ = std::max(largest_cut_, out.exponent);
}

void Floating::Multiply(Complex<Dyadic>& a, const Complex<Dyadic>& b) {
  Product(a.imag, b.imag, imag_by_imag_);
  Product(a.real, b.imag, real_by_imag_);
  Product(a.imag, b.real, a.imag);
  Product(a.real, b.real, a.real);
  mpz_neg(Gmp(imag_by_imag_.mantissa), Gmp(imag_by_imag_.mantissa));
  Add(a.real, imag_by_imag_);
  Add(a.imag, real_by_imag_);
}

void Floating::Add(Dyadic& a, const Dyadic& b) {
  if (b.mantissa.is_zero()) return;
  if (a.mantissa.is_zero()) {
    a = b;
    return;
  }
  // Each operand loses less than one unit of the larger one's last place.
  const int64_t unit = std::max(std::min(a.exponent, b.exponent),
                                std::max(TopBit(a), TopBit(b)) - precision_);
  if (unit > std::min(a.exponent, b.exponent)) {
    largest_cut_ = std::max(largest_cut_, unit);
  }
  if (a.exponent != unit) {
    ShiftInteger(Gmp(a.mantissa), a.exponent - unit, a.mantissa);
    a.exponent = unit;
  }
  mpz_srcptr aligned = Gmp(b.mantissa);
  if (b.exponent != unit) {
    ShiftInteger(aligned, b.exponent - unit, wide_);
    aligned = Gmp(wide_);
  }
  mpz_add(Gmp(a.mantissa), Gmp(a.mantissa), aligned);
}

void ShiftInteger(mpz_srcptr n, int64_t shift, Integer& out) {
  if (shift >= 0) {
    mpz_mul_2exp(Gmp(out), n, shift);
  } else {
    mpz_tdiv_q_2exp(Gmp(out), n, -shift);
  }
}

void Shorten(Dyadic& x) {
  if (x.mantissa.is_zero()) {
    x.exponent = 0;
    return;
  }
  const auto zeros = static_cast<int64_t>(mpz_scan1(Gmp(x.mantissa), 0));
  ShiftInteger(Gmp(x.mantissa), -zeros, x.mantissa);
  x.exponent += zeros;
}

// GMP multiplies n words in about n^2 steps up to 24 words, n^1.5 up to a few
// thousand, and then in nearly linear time.
double FloatingStepSeconds(double long_bits, double short_bits) {
  const double words = long_bits / 64 + 1;
  const double factor = std::ceil(short_bits / 64);
  const double steps_per_word =
      std::min({factor, std::sqrt(24 * factor), 40 * std::log2(factor + 2)});
  return kFloatingStepSeconds +
         words * (kFloatingWordSeconds + steps_per_word * kWordProductSeconds);
}

}  // namespace mme::numeric_internal
