// Lists of terms, and their products and powers.

#ifndef MME_FORMULA_INTERNAL_TERMS_H_
#define MME_FORMULA_INTERNAL_TERMS_H_

#include <gmp.h>

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/support.h"
#include "formula/internal/arithmetic.h"

namespace mme::formula_internal {

// Brings a product of powers to rising, distinct variables. The sums of its
// exponents must be below 2^64.
void Normalize(std::vector<Power>& monomial);

// Sets `product` to a * b, where both are in that form.
void MultiplyMonomials(Monomial a, Monomial b, std::vector<Power>& product);

uint64_t HashOf(Monomial monomial);

// Terms in any order, stored one after another.
template <typename T>
class TermList {
 public:
  size_t size() const { return coefficients_.size(); }
  T& coefficient(size_t term) { return coefficients_[term]; }
  const T& coefficient(size_t term) const { return coefficients_[term]; }
  Monomial monomial(size_t term) const {
    return {powers_.data() + start(term), ends_[term] - start(term)};
  }

  // `monomial` must not point into this list.
  void Push(T coefficient, Monomial monomial = {}) {
    coefficients_.push_back(std::move(coefficient));
    powers_.insert(powers_.end(), monomial.begin(), monomial.end());
    ends_.push_back(powers_.size());
  }

  // Keeps the first `size` terms.
  void Truncate(size_t size) {
    powers_.resize(start(size));
    ends_.resize(size);
    coefficients_.resize(size);
  }

 private:
  size_t start(size_t term) const { return term == 0 ? 0 : ends_[term - 1]; }

  std::vector<T> coefficients_;
  std::vector<size_t> ends_;
  std::vector<Power> powers_;
};

// Sums terms by hashing. Their order is that of first arrival, so every run
// builds the same expressions out of irrational coefficients.
template <typename T>
class TermSum {
 public:
  explicit TermSum(const Arithmetic<T>& arithmetic) : arithmetic_(arithmetic) {}

  // The monomial's variables rise.
  void Add(T coefficient, Monomial monomial) {
    uint32_t& entry = EntryOf(monomial);
    if (entry != 0) {
      T& sum = terms_.coefficient(entry - 1);
      sum = arithmetic_.Add(sum, coefficient);
      return;
    }
    terms_.Push(std::move(coefficient), monomial);
    entry = terms_.size();
    if (2 * terms_.size() <= table_.size()) return;
    table_.assign(4 * table_.size(), 0);
    for (size_t i = 0; i < terms_.size(); ++i) {
      EntryOf(terms_.monomial(i)) = i + 1;
    }
  }

  // Adds one term times `terms`.
  void AddMultiple(const T& coefficient, Monomial monomial,
                   const TermList<T>& terms) {
    for (size_t i = 0; i < terms.size(); ++i) {
      MultiplyMonomials(monomial, terms.monomial(i), product_);
      Add(arithmetic_.Multiply(coefficient, terms.coefficient(i)), product_);
    }
  }

  // The terms that are not zero.
  TermList<T> Finish() && {
    TermList<T> kept;
    for (size_t i = 0; i < terms_.size(); ++i) {
      if (IsZero(terms_.coefficient(i))) continue;
      kept.Push(std::move(terms_.coefficient(i)), terms_.monomial(i));
    }
    return kept;
  }

 private:
  // The entry that holds `monomial`, or the empty one where it belongs.
  uint32_t& EntryOf(Monomial monomial) {
    for (uint64_t hash = HashOf(monomial);; ++hash) {
      uint32_t& entry = table_[hash & (table_.size() - 1)];
      if (entry == 0 || terms_.monomial(entry - 1) == monomial) return entry;
    }
  }

  const Arithmetic<T>& arithmetic_;
  TermList<T> terms_;
  std::vector<uint32_t> table_ = std::vector<uint32_t>(8);  // A term + 1, or 0.
  std::vector<Power> product_;
};

// Takes a step per pair of terms, and fails only if cancelled.
template <typename T>
absl::StatusOr<TermList<T>> MultiplyTerms(
    const TermList<T>& a, const TermList<T>& b, const Arithmetic<T>& arithmetic,
    const base_internal::Context& context) {
  TermSum<T> sum(arithmetic);
  for (size_t i = 0; i < a.size(); ++i) {
    MME_RETURN_IF_ERROR(context.Poll());
    sum.AddMultiple(a.coefficient(i), a.monomial(i), b);
  }
  return std::move(sum).Finish();
}

// With `first` the first of k terms and `rest` the others, the power is the sum
// over j of C(n, j) * first^(n-j) * rest^j. That takes about k steps per term
// of each lower power of the rest.
template <typename T>
absl::StatusOr<TermList<T>> RaiseTerms(const TermList<T>& base,
                                       uint64_t exponent,
                                       const Arithmetic<T>& arithmetic,
                                       const base_internal::Context& context) {
  TermList<T> rest_power;
  rest_power.Push(arithmetic.FromInteger(1));
  if (exponent == 0 || base.size() == 0)
    return exponent == 0 ? rest_power : base;
  std::vector<Power> monomial;
  const auto raise_first_monomial = [&](uint64_t n) {
    monomial.assign(base.monomial(0).begin(), base.monomial(0).end());
    for (Power& power : monomial) power.exponent *= n;
    if (n == 0) monomial.clear();
  };
  TermSum<T> sum(arithmetic);
  if (base.size() == 1) {
    MME_ASSIGN_OR_RETURN(T power,
                         arithmetic.Raise(base.coefficient(0), exponent));
    raise_first_monomial(exponent);
    sum.Add(std::move(power), monomial);
    return std::move(sum).Finish();
  }
  TermList<T> rest;
  for (size_t i = 1; i < base.size(); ++i) {
    rest.Push(base.coefficient(i), base.monomial(i));
  }
  std::vector<T> first_powers = {rest_power.coefficient(0)};
  while (first_powers.size() <= exponent) {
    MME_RETURN_IF_ERROR(context.Poll());
    first_powers.push_back(
        arithmetic.Multiply(first_powers.back(), base.coefficient(0)));
  }
  Integer binomial = 1;
  for (uint64_t j = 0;; ++j) {
    raise_first_monomial(exponent - j);
    sum.AddMultiple(arithmetic.Multiply(arithmetic.FromInteger(binomial),
                                        first_powers[exponent - j]),
                    monomial, rest_power);
    if (j == exponent) return std::move(sum).Finish();
    MME_ASSIGN_OR_RETURN(rest_power,
                         MultiplyTerms(rest, rest_power, arithmetic, context));
    binomial *= exponent - j;
    mpz_divexact_ui(Gmp(binomial), Gmp(binomial), j + 1);
  }
}

// The derivative by one variable.
template <typename T>
TermList<T> DifferentiateTerms(const TermList<T>& terms, size_t variable,
                               const Arithmetic<T>& arithmetic) {
  TermList<T> derivative;
  std::vector<Power> monomial;
  Integer exponent;
  for (size_t i = 0; i < terms.size(); ++i) {
    monomial.clear();
    exponent = 0;
    for (Power power : terms.monomial(i)) {
      if (power.variable == variable) exponent = power.exponent--;
      if (power.exponent > 0) monomial.push_back(power);
    }
    if (exponent == 0) continue;
    T coefficient = arithmetic.Multiply(arithmetic.FromInteger(exponent),
                                        terms.coefficient(i));
    if (!IsZero(coefficient)) derivative.Push(std::move(coefficient), monomial);
  }
  return derivative;
}

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_TERMS_H_
