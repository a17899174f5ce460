// Integers, rationals and Gaussian rationals behind one view, so that the exact
// methods are written and compiled once.

#ifndef MME_NUMERIC_EXACT_NUMBERS_H_
#define MME_NUMERIC_EXACT_NUMBERS_H_

#include <gmp.h>

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "absl/types/span.h"
#include "base/internal/batch.h"
#include "base/internal/memo.h"
#include "base/number.h"
#include "base/point_set.h"

namespace mme::numeric_internal {

using GaussianInteger = Complex<Integer>;

// A number that GMP may read but not write.
inline constexpr mp_limb_t kOneLimb = 1;
inline constexpr __mpz_struct kGmpOne = {0, 1,
                                         const_cast<mp_limb_t*>(&kOneLimb)};

inline bool IsOne(mpz_srcptr n) {
  return mpz_size(n) == 1 && mpz_sgn(n) > 0 && mpz_getlimbn(n, 0) == 1;
}

// Divides `top`, `bottom` and any `other_top` by their greatest common divisor.
// Every prime of `bottom` must divide `radical`, which may be `bottom` itself:
// where it is short, this takes linear time in place of a long gcd.
void Cancel(mpz_ptr top, mpz_ptr other_top, mpz_ptr bottom, mpz_srcptr radical,
            Integer& scratch);

// A span of numbers. Each has one part, or a real and an imaginary one, and
// each part is a fraction in lowest terms.
class Numbers {
 public:
  explicit Numbers(absl::Span<const Integer> numbers)
      : integers_(numbers.data()), size_(numbers.size()) {}
  explicit Numbers(absl::Span<const Rational> numbers)
      : rationals_(numbers.data()), size_(numbers.size()), fractions_(true) {}
  explicit Numbers(absl::Span<const GaussianRational> numbers)
      : gaussians_(numbers.data()),
        size_(numbers.size()),
        parts_(2),
        fractions_(true) {}

  size_t size() const { return size_; }
  size_t parts() const { return parts_; }

  // Whether the type has denominators.
  bool fractions() const { return fractions_; }

  mpz_srcptr numerator(size_t i, size_t part) const {
    return fractions_ ? mpq_numref(Fraction(i, part)) : Gmp(integers_[i]);
  }
  mpz_srcptr denominator(size_t i, size_t part) const {
    return fractions_ ? mpq_denref(Fraction(i, part)) : &kGmpOne;
  }

  // The least common denominator of a number's parts. It may be `scratch`.
  mpz_srcptr CommonDenominator(size_t i, Integer& scratch) const;

  // Sets `product` to a number times a multiple of its denominators.
  void Clear(size_t i, mpz_srcptr multiple, GaussianInteger& product) const;

 private:
  mpq_srcptr Fraction(size_t i, size_t part) const {
    if (parts_ == 1) return Gmp(rationals_[i]);
    return Gmp(part == 0 ? gaussians_[i].real : gaussians_[i].imag);
  }

  const Integer* integers_ = nullptr;
  const Rational* rationals_ = nullptr;
  const GaussianRational* gaussians_ = nullptr;
  size_t size_;
  size_t parts_ = 1;
  bool fractions_ = false;
};

// The same, to be written. Only types with denominators have them here.
class Results {
 public:
  template <typename Number>
  explicit Results(absl::Span<Number> numbers)
      : view_(absl::Span<const Number>(numbers)) {}

  const Numbers& view() const { return view_; }

  mpz_ptr numerator(size_t i, size_t part) const {
    return const_cast<mpz_ptr>(view_.numerator(i, part));
  }
  mpz_ptr denominator(size_t i, size_t part) const {
    return const_cast<mpz_ptr>(view_.denominator(i, part));
  }

  // Divides a part's numerator by `denominator`, and stores that in lowest
  // terms. `radical` is as in Cancel.
  void Divide(size_t i, size_t part, const Integer& denominator,
              const Integer& radical, Integer& scratch) const;

 private:
  Numbers view_;
};

// A batch of points.
struct ExactPoints {
  // Where a point's coordinates are stored. For powers those are the base's.
  void Locate(size_t point, std::vector<size_t>& indices) const;

  // Copies of a point set have one key, and no other set has it for as long as
  // `owner` is held.
  std::string Key() const;

  PointLayout layout;
  Numbers coordinates;
  std::shared_ptr<const void> owner;  // Keeps the coordinates alive.
  // Null unless the points are prepared.
  std::shared_ptr<const base_internal::Memo> tables;
};

template <typename Number>
ExactPoints ViewOf(const base_internal::Batch<Number>& points) {
  return {points.layout(), Numbers(points.coordinates()),
          std::make_shared<PointSet<Number>>(points), points.memo()};
}

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_NUMBERS_H_
