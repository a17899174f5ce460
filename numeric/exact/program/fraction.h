// Gaussian rationals on GMP that are seldom brought to lowest terms.
//
// A product takes no gcd, and a sum only that of unequal denominators. Common
// factors are cancelled once a denominator has doubled in length, so none is
// much over twice as long as the longest in lowest terms.

#ifndef MME_NUMERIC_EXACT_PROGRAM_FRACTION_H_
#define MME_NUMERIC_EXACT_PROGRAM_FRACTION_H_

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "base/number.h"
#include "numeric/exact/costs.h"
#include "numeric/exact/numbers.h"

namespace mme::numeric_internal {

struct LazyFraction {
  // An integer has none of these.
  enum Flags : uint8_t {
    kComplex = 1,    // Otherwise the imaginary part is 0.
    kDivided = 2,    // Otherwise the denominator is 1, whatever it holds.
    kReducible = 4,  // The three numbers may share a factor.
    kMissing = 8,    // There is no value.
  };

  LazyFraction() = default;
  LazyFraction(LazyFraction&&) = default;

  // Keeps its own memory.
  LazyFraction& operator=(const LazyFraction& other);

  friend void swap(LazyFraction& a, LazyFraction& b) noexcept {
    std::swap(*Gmp(a.numerator.real), *Gmp(b.numerator.real));
    std::swap(*Gmp(a.numerator.imag), *Gmp(b.numerator.imag));
    std::swap(*Gmp(a.denominator), *Gmp(b.denominator));
    std::swap(a.reduced_words, b.reduced_words);
    std::swap(a.counted_words, b.counted_words);
    std::swap(a.flags, b.flags);
  }

  bool has(Flags flag) const { return (flags & flag) != 0; }

  // The lengths of the numerator's longer part and of the denominator.
  size_t words_above() const {
    return std::max(mpz_size(Gmp(numerator.real)),
                    mpz_size(Gmp(numerator.imag)));
  }
  size_t words_below() const {
    return has(kDivided) ? mpz_size(Gmp(denominator)) : 0;
  }

  void Set(const Numbers& numbers, size_t i);
  void Negate();

  GaussianInteger numerator;
  Integer denominator;  // Positive.
  // The longest denominator in lowest terms that it was made from.
  uint32_t reduced_words = 0;
  uint32_t counted_words = 0;  // The most that it has asked room for.
  uint8_t flags = 0;
};

// The operations of kernels/program/scalar.h, on one thread. They count their
// time and memory, and refuse a number past the limits before GMP sees it.
class LazyArithmetic {
 public:
  using Value = LazyFraction;

  struct Limits {
    double bits = 3.0 * kMaxNumberBits;  // Of a number as it is stored.
    double bytes = 0x1p63;               // Of all, with GMP's scratch space.
  };

  // Without `fractions`, the units are 1 and -1.
  explicit LazyArithmetic(bool fractions) : fractions_(fractions) {}

  // Every prime of a constant's denominator divides `radical`, which may be 0.
  void StartPoint(const Integer& radical, const Limits& limits);

  // Whether an operation has been refused since. Values are then meaningless.
  bool overflowed() const { return overflowed_; }

  // An estimate of all the work so far, which is the same in every run.
  double seconds() const { return seconds_; }

  void Read(const Numbers& numbers, size_t i, Value& result);
  // In lowest terms, and as 0 if it is missing.
  void Write(const Value& a, Results results, size_t i);

  static void SetZero(Value& result) {
    Gmp(result.numerator.real)->_mp_size = 0;
    Gmp(result.numerator.imag)->_mp_size = 0;
    result.flags = 0;
    result.reduced_words = 0;
  }
  void Multiply(Value& result, const Value& a, const Value& b);
  void Invert(Value& result, const Value& a);
  void Add(Value& sum, const Value& a, bool negated);
  void AddProduct(Value& sum, const Value& a, const Value& b, bool negated);

 private:
  // Whether `result` may have numbers of so many words.
  bool Admit(Value& result, size_t words) {
    return words <= kShortWords || AdmitLong(result, words);
  }
  bool AdmitLong(Value& result, size_t words);

  // Counts products of numbers of these lengths.
  void Count(size_t words, size_t other_words, double products = 1);

  void SetProduct(Value& result, const Value& a, const Value& b);
  void AddFraction(Value& sum, const Value& a, bool negated);
  void AddOverCommonMultiple(Value& sum, const Value& a, bool negated);
  void ReduceIfDoubled(Value& a);

  // Notes a number whose primes may come to divide denominators.
  void IncludeInRadical(const Integer& n);
  // A number that all primes of `denominator` divide.
  const Integer& RadicalOf(const Integer& denominator) const;

  static constexpr size_t kShortWords = 16;

  bool fractions_;
  Limits limits_;
  bool overflowed_ = false;
  double seconds_ = 0;
  double bytes_ = 0;

  Integer radical_;  // 0 once it has too many factors.
  size_t radical_factors_ = 0;
  Value product_;
  Integer common_;
  Integer for_sum_;
  Integer for_term_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_PROGRAM_FRACTION_H_
