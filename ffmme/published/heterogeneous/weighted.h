// Polynomials in x and y, graded by the k-degree: a + k b for x^a y^b. Sections
// 2.2 and 2.3 of the paper, and the change of variables of its section 3.

#ifndef MME_FFMME_PUBLISHED_HETEROGENEOUS_WEIGHTED_H_
#define MME_FFMME_PUBLISHED_HETEROGENEOUS_WEIGHTED_H_

#include <cstddef>
#include <cstdint>

#include "ffmme/poly/polynomial_ring.h"
#include "ffmme/published/heterogeneous/field.h"

namespace mme::ffmme_internal::plane {

// A field with the transforms for its products.
struct Algebra {
  const Field& field;
  const PolynomialRing& ring;

  Elements Convolve(const Elements& a, const Elements& b) const {
    return field.Convolve(ring, a, b);
  }
};

// Level L holds the monomials of k-degree L, by their exponent of y, so the
// words are in the k-ordering. It is the array of A(x, x^k y) in Lemma 2.
class Weighted {
 public:
  // Zero, with room for k-degrees below `levels`.
  Weighted(const Field& field, size_t weight, size_t levels)
      : element_words_(field.words()),
        weight_(weight),
        levels_(levels),
        height_(levels == 0 ? 0 : LengthOf(levels - 1)),
        words_(levels_ * height_ * element_words_) {}

  size_t weight() const { return weight_; }

  // Once trimmed, one more than the k-degree; 0 for zero.
  size_t levels() const { return levels_; }

  // The number of monomials in a level.
  size_t LengthOf(size_t level) const { return level / weight_ + 1; }

  uint64_t* at(size_t level, size_t b) {
    return &words_[(level * height_ + b) * element_words_];
  }
  const uint64_t* at(size_t level, size_t b) const {
    return &words_[(level * height_ + b) * element_words_];
  }

  // Drops the top levels that are zero.
  void Trim();

  // Calls visit(a, b, coefficient) for each nonzero term, in rising order.
  template <typename Visit>
  void ForEachTerm(const Field& field, Visit visit) const {
    for (size_t level = 0; level < levels_; ++level) {
      for (size_t b = 0; b * weight_ <= level; ++b) {
        if (!field.IsZero(at(level, b))) {
          visit(level - b * weight_, b, at(level, b));
        }
      }
    }
  }

 private:
  size_t element_words_;
  size_t weight_;
  size_t levels_;
  size_t height_;
  Elements words_;
};

// The levels from `begin` to before `end`.
struct Levels {
  size_t begin;
  size_t end;
};

// The terms of `a` with y^b for first <= b < last, under another weight.
Weighted Regraded(const Field& field, const Weighted& a, size_t weight,
                  size_t first, size_t last);

// Of one weight.
Weighted Sum(const Field& field, Weighted a, Weighted b);

// Subtracts the product of two slices from the `wanted` levels of `c`. Its time
// follows the slices' sizes (Lemma 2).
void SubtractProduct(const Algebra& algebra, const Weighted& a, Levels of_a,
                     const Weighted& b, Levels of_b, Weighted& c,
                     Levels wanted);

// Replaces x by x + lambda y, for the weight 1, by a Taylor shift of each
// level.
void Shear(const Algebra& algebra, const Elements& lambda, Weighted& a);

// Adds the value at the point whose coordinates are the two elements at
// `point`.
void AddValue(const Field& field, const Weighted& a, const uint64_t* point,
              uint64_t* sum);

}  // namespace mme::ffmme_internal::plane

#endif  // MME_FFMME_PUBLISHED_HETEROGENEOUS_WEIGHTED_H_
