// The arithmetic on a formula's constants, for folding and expanding. Each
// domain has one, and so has the ring that input is read into.

#ifndef MME_FORMULA_INTERNAL_ARITHMETIC_H_
#define MME_FORMULA_INTERNAL_ARITHMETIC_H_

#include <bit>
#include <cstdint>

#include "absl/status/statusor.h"
#include "base/number.h"

namespace mme::formula_internal {

// For estimates. The default suits a number of a fixed size.
struct NumberSize {
  double numerator = 0;    // log2 of its size, and at least 0.
  double denominator = 0;  // Likewise.
  bool irrational = false;

  double bits() const { return numerator + denominator; }
};

// The bits of an element and the word operations of a product, in a finite
// ring. Both are 0 where numbers grow.
struct RingSize {
  double element_bits = 0;
  double product_work = 0;

  bool is_finite() const { return element_bits > 0; }
};

// Any number of threads may use one at once.
template <typename T>
class Arithmetic {
 public:
  virtual ~Arithmetic() = default;

  // The sum of n >= 0 ones.
  virtual T FromInteger(const Integer& n) const = 0;

  virtual T Add(const T& a, const T& b) const = 0;
  virtual T Multiply(const T& a, const T& b) const = 0;
  virtual T Negate(const T& a) const = 0;

  // Fails, saying why, unless `a` is known to be a unit.
  virtual absl::StatusOr<T> Invert(const T& a) const = 0;

  // Callers have checked the result's size.
  virtual absl::StatusOr<T> Raise(const T& base, uint64_t exponent) const {
    if (exponent == 0) return FromInteger(1);
    T power = base;
    for (int bit = std::bit_width(exponent) - 1; bit-- > 0;) {
      power = Multiply(power, power);
      if (exponent >> bit & 1) power = Multiply(power, base);
    }
    return power;
  }

  virtual NumberSize SizeOf(const T& /*a*/) const { return {}; }
  virtual RingSize ring_size() const { return {}; }
};

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_ARITHMETIC_H_
