// Floating-point arithmetic on dyadic numbers, real and complex.

#ifndef MME_NUMERIC_REALS_FLOATING_H_
#define MME_NUMERIC_REALS_FLOATING_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "base/number.h"

namespace mme::numeric_internal {

// With eps = 2^-accuracy, a product is within eps |a| |b| of the truth and a
// sum within eps (|a| + |b|). Adding zero is exact, and short mantissas stay
// short. A product below 2^kUnderflow becomes zero; callers keep all numbers
// below 2^(2^58). One thread uses one object.
class Floating {
 public:
  static constexpr int64_t kUnderflow = -(int64_t{1} << 60);

  explicit Floating(int64_t accuracy) : precision_(accuracy + kGuardBits) {}

  int64_t accuracy() const { return precision_ - kGuardBits; }

  // The bits that a mantissa is cut to.
  int64_t precision() const { return precision_; }
  void set_precision(int64_t bits) { precision_ = bits; }

  // A u such that each cut since the last call lost less than 2^u; nothing if
  // all was exact. A real product makes at most one cut, and a sum two.
  std::optional<int64_t> TakeLargestCut() {
    const int64_t unit = std::exchange(largest_cut_, kNoCut);
    return unit == kNoCut ? std::nullopt : std::optional(unit);
  }

  // out = a * b, where out may be either.
  void Product(const Dyadic& a, const Dyadic& b, Dyadic& out);

  // a *= b, where b may be a.
  void Multiply(Dyadic& a, const Dyadic& b) { Product(a, b, a); }
  void Multiply(Complex<Dyadic>& a, const Complex<Dyadic>& b);

  // a *= base^exponent, which errs as `exponent` products do.
  template <typename Number>
  void MultiplyByPower(Number& a, const Number& base, uint64_t exponent,
                       Number& scratch) {
    if (exponent % 2 == 1) Multiply(a, base);
    if (exponent > 1) scratch = base;
    for (exponent /= 2; exponent != 0; exponent /= 2) {
      Multiply(scratch, scratch);
      if (exponent % 2 == 1) Multiply(a, scratch);
    }
  }

  // a += b.
  void Add(Dyadic& a, const Dyadic& b);
  void Add(Complex<Dyadic>& a, const Complex<Dyadic>& b) {
    Add(a.real, b.real);
    Add(a.imag, b.imag);
  }

 private:
  // A cut to p bits errs by less than 2^(1-p), relatively. A complex product,
  // the worst case, errs by less than 4.3 times that.
  static constexpr int64_t kGuardBits = 4;

  static constexpr int64_t kNoCut = INT64_MIN;

  int64_t precision_;
  int64_t largest_cut_ = kNoCut;
  Integer wide_;
  Dyadic imag_by_imag_;
  Dyadic real_by_imag_;
};

// Part 0 is the real one.
inline Dyadic& PartOf(Dyadic& x, size_t /*part*/) { return x; }
inline Dyadic& PartOf(Complex<Dyadic>& z, size_t part) {
  return part == 0 ? z.real : z.imag;
}

// The least b with |x| < 2^b, for x other than zero.
inline int64_t TopBit(const Dyadic& x) {
  return BitLength(x.mantissa) + x.exponent;
}

// out = n * 2^shift, rounded toward zero.
void ShiftInteger(mpz_srcptr n, int64_t shift, Integer& out);

// Makes the mantissa odd, or zero.
void Shorten(Dyadic& x);

// The time of a floating-point product of reals with that many bits, and a sum.
double FloatingStepSeconds(double long_bits, double short_bits);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_FLOATING_H_
