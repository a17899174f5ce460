// Lists of terms, and their products and powers.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_TERMS_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_TERMS_H_

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/pages.h"
#include "base/support.h"
#include "formats/internal/expression/arithmetic.h"

namespace mme::formats_internal {

// Terms in any order, stored one after another.
class TermList {
 public:
  size_t size() const { return coefficients_.size(); }
  Scalar& coefficient(size_t term) { return coefficients_[term]; }
  const Scalar& coefficient(size_t term) const { return coefficients_[term]; }
  Monomial monomial(size_t term) const {
    return {powers_.data() + start(term), ends_[term] - start(term)};
  }
  absl::Span<Power> mutable_monomial(size_t term) {
    return {powers_.data() + start(term), ends_[term] - start(term)};
  }

  // The number of powers in the terms from `term` on.
  size_t PowersFrom(size_t term) const { return powers_.size() - start(term); }

  // `monomial` must not point into this list.
  void Push(Scalar coefficient, Monomial monomial = {}) {
    coefficients_.push_back(std::move(coefficient));
    for (const Power& power : monomial) powers_.push_back(power);
    ends_.push_back(powers_.size());
  }

  void Reserve(size_t terms, size_t powers) {
    base_internal::ReserveLarge(coefficients_, terms);
    base_internal::ReserveLarge(ends_, terms);
    base_internal::ReserveLarge(powers_, powers);
  }

  // Appends to the last monomial, which may then have a variable twice.
  void MultiplyLast(Power power) {
    powers_.push_back(power);
    ++ends_.back();
  }

  // Keeps the first `size` terms.
  void Truncate(size_t size) {
    powers_.resize(start(size));
    ends_.resize(size);
    coefficients_.resize(size);
  }

  // Replaces the last two terms by one with all their powers, in constant time.
  void JoinLastTwo(Scalar coefficient) {
    ends_.pop_back();
    ends_.back() = powers_.size();
    coefficients_.pop_back();
    coefficients_.back() = std::move(coefficient);
  }

 private:
  size_t start(size_t term) const { return term == 0 ? 0 : ends_[term - 1]; }

  std::vector<Scalar> coefficients_;
  std::vector<size_t> ends_;
  std::vector<Power> powers_;
};

// Sets `product` to a * b with rising, distinct variables. The exponents' sums
// must be below 2^64.
void MultiplyMonomials(Monomial a, Monomial b, std::vector<Power>& product);

// Sums terms by hashing. Their order is that of first arrival, so every run
// builds the same expressions out of irrational coefficients.
class TermSum {
 public:
  explicit TermSum(const Arithmetic& arithmetic) : arithmetic_(arithmetic) {}

  // The monomial's variables rise.
  void Add(Scalar coefficient, Monomial monomial);

  // The terms that are not zero.
  TermList Finish() &&;

 private:
  // The slot that holds `monomial`, or the empty one where it belongs.
  uint32_t& SlotOf(Monomial monomial);

  const Arithmetic& arithmetic_;
  TermList terms_;
  std::vector<uint32_t> slots_ = std::vector<uint32_t>(8);  // A term + 1, or 0.
};

// Each fails only if cancelled. A product takes a step per pair of terms; a
// power of a sum of k terms takes about k steps per term of each lower power of
// the sum of k-1.
absl::StatusOr<TermList> MultiplyTerms(const TermList& a, const TermList& b,
                                       const Arithmetic& arithmetic);
absl::StatusOr<TermList> PowerOfSum(const TermList& base, uint64_t exponent,
                                    const Arithmetic& arithmetic);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_TERMS_H_
