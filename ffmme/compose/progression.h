// Evaluation and interpolation in one variable at 1, a, ..., a^(M-1), in a
// field F_p[t]/(v) whose size fits a word. Each is one or two products of
// polynomials: Bostan and Schost, "Polynomial Evaluation and Interpolation on
// Special Sets of Points".

#ifndef MME_FFMME_COMPOSE_PROGRESSION_H_
#define MME_FFMME_COMPOSE_PROGRESSION_H_

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "crt/word_modulus.h"
#include "ffmme/poly/polynomial_ring.h"

namespace mme::ffmme_internal {

// An element is coded as in Extension, so the prime field is the codes below p.
using Codes = std::vector<uint64_t>;

class WordField {
 public:
  // `v` is monic and irreducible, from its constant term up. Beyond degree 1,
  // the prime is at most 2^30.
  WordField(uint64_t prime, absl::Span<const uint64_t> v);

  uint64_t characteristic() const { return prime_.value(); }
  uint64_t size() const { return size_; }

  uint64_t Multiply(uint64_t a, uint64_t b) const;
  uint64_t Inverse(uint64_t a) const;
  uint64_t Decrement(uint64_t a) const;
  uint64_t Negate(uint64_t a) const {
    return Multiply(a, characteristic() - 1);
  }

  // The digits that a product has before it is reduced modulo v.
  size_t slot() const { return 2 * degree_ - 1; }

  // Writes an element's digits. Join takes a slot of them back, and spoils it.
  // Beyond degree 1, those need not be reduced modulo p.
  void Split(uint64_t code, uint64_t* digits) const;
  uint64_t Join(uint64_t* digits) const;

 private:
  WordModulus prime_;
  size_t degree_;
  uint64_t size_ = 1;
  // t^degree is the sum of second * t^first.
  std::vector<std::pair<size_t, uint64_t>> taps_;
};

class Progression {
 public:
  // For M = `count` >= 1 points, in a field of more than M + 1 elements. Fails
  // if it is cancelled or passes the memory budget.
  static absl::StatusOr<Progression> Create(
      const WordField& field, size_t count,
      const base_internal::Context& context);

  // The values of a polynomial with at most M terms, from the constant one up.
  Codes Evaluate(absl::Span<const uint64_t> f) const;

  // The M terms of the polynomial with these values.
  Codes Interpolate(Codes values) const;

 private:
  Progression(WordField field, PolynomialRing ring)
      : field_(std::move(field)), ring_(std::move(ring)) {}

  // Terms `first` to `first` + M of a b, by Kronecker substitution for t.
  Codes ProductTerms(absl::Span<const uint64_t> a, absl::Span<const uint64_t> b,
                     size_t first) const;

  WordField field_;
  PolynomialRing ring_;
  Codes powers_;   // a^i, up to i = M.
  Codes chirp_;    // a^C(i, 2), below i = 2M.
  Codes unchirp_;  // Their inverses, below i = M.
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_COMPOSE_PROGRESSION_H_
