// Fast products of polynomials in one variable, modulo any word.
//
//   auto ring = PolynomialRing::Create(modulus, /*max_length=*/1000, context);
//   std::vector<uint64_t> product = ring->Multiply(f, g);

#ifndef MME_FFMME_POLY_POLYNOMIAL_RING_H_
#define MME_FFMME_POLY_POLYNOMIAL_RING_H_

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "crt/word_modulus.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {

// A polynomial is its residues from the constant term up. Leading zeros are
// allowed, and results keep theirs. Every call takes O(n log n) time.
// Immutable; copies share the tables, and any number of threads may use one.
class PolynomialRing {
 public:
  // For operands of up to `max_length` terms, and a modulus of at least 2.
  // Fails unless the tables and one call fit the memory budget.
  static absl::StatusOr<PolynomialRing> Create(
      uint64_t modulus, size_t max_length,
      const base_internal::Context& context);

  // The same, for calls that are already spread over the threads.
  PolynomialRing Serial() const {
    return PolynomialRing(transformer_.Serial());
  }

  const WordModulus& modulus() const { return transformer_.modulus(); }

  // Empty if an operand is.
  std::vector<uint64_t> Multiply(Residues a, Residues b) const;

  // The `count` terms of a b from number `first` on. A middle product costs a
  // product of half the size.
  std::vector<uint64_t> ProductTerms(Residues a, Residues b, size_t first,
                                     size_t count) const;

 private:
  explicit PolynomialRing(Transformer transformer)
      : transformer_(std::move(transformer)) {}

  Transformer transformer_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POLY_POLYNOMIAL_RING_H_
