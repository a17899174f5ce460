// The working field: F_p[t, s] / (v(t), w(s)), for a word p.
//
// The caller's field is F_p[t] / (v). If w is irreducible too, and of a degree
// coprime to v's, the whole is a field, and the caller's elements are those
// whose later words are zero. A prime field has v = t, and no extension w = s.

#ifndef MME_FFMME_PUBLISHED_HETEROGENEOUS_FIELD_H_
#define MME_FFMME_PUBLISHED_HETEROGENEOUS_FIELD_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "crt/word_modulus.h"
#include "ffmme/poly/polynomial_ring.h"

namespace mme::ffmme_internal::plane {

// Elements one after another, each of Field::words() residues.
using Elements = std::vector<uint64_t>;

class Field {
 public:
  // v and w are monic, from the constant term up.
  Field(uint64_t p, absl::Span<const uint64_t> v, absl::Span<const uint64_t> w);

  const WordModulus& prime() const { return prime_; }
  size_t words() const { return positions_.size(); }

  // The words of a product before its reduction.
  size_t wide_words() const { return folds_.size() / words(); }

  bool IsZero(const uint64_t* a) const;
  Elements One() const;
  Elements Negated(const uint64_t* a) const;
  Elements Inverse(const uint64_t* a) const;  // Of a nonzero element.
  Elements Product(const uint64_t* a, const uint64_t* b) const;

  // Over `count` elements: a[i] += factor * b[i], and the sum of a[i] * b[i].
  void AddMultiple(uint64_t* a, const uint64_t* factor, const uint64_t* b,
                   size_t count) const;
  Elements Dot(const uint64_t* a, const uint64_t* b, size_t count) const;

  // The product of two polynomials that are not empty, by Kronecker
  // substitution into `ring`, which must take wide_words() words for each of
  // their terms.
  Elements Convolve(const PolynomialRing& ring, const Elements& a,
                    const Elements& b) const;

 private:
  // Adds the element that an unreduced product stands for.
  void AddFolded(uint64_t* sum, const uint64_t* wide) const;

  WordModulus prime_;
  std::vector<size_t> positions_;  // Of each word in an unreduced product.
  // For each word, its share of each position's monomial.
  std::vector<uint64_t> folds_;
};

}  // namespace mme::ffmme_internal::plane

#endif  // MME_FFMME_PUBLISHED_HETEROGENEOUS_FIELD_H_
