#include "formats/internal/expression/terms.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/support.h"
#include "formats/internal/expression/arithmetic.h"

namespace mme::formats_internal {
namespace {

void AddMultiple(const Scalar& coefficient, Monomial monomial,
                 const TermList& terms, const Arithmetic& arithmetic,
                 TermSum& sum) {
  std::vector<Power> product;
  for (size_t i = 0; i < terms.size(); ++i) {
    MultiplyMonomials(monomial, terms.monomial(i), product);
    sum.Add(arithmetic.Multiply(coefficient, terms.coefficient(i)), product);
  }
}

}  // namespace

void MultiplyMonomials(Monomial a, Monomial b, std::vector<Power>& product) {
  product.resize(a.size() + b.size());
  const auto before = [](const Power& x, const Power& y) {
    return x.variable < y.variable;
  };
  if (std::ranges::is_sorted(a, before) && std::ranges::is_sorted(b, before)) {
    std::ranges::merge(a, b, product.begin(), before);
  } else {
    std::ranges::copy(b, std::ranges::copy(a, product.begin()).out);
    std::ranges::sort(product, before);
  }
  size_t kept = 0;
  for (const Power power : product) {
    if (kept > 0 && product[kept - 1].variable == power.variable) {
      product[kept - 1].exponent += power.exponent;
    } else if (power.exponent != 0) {
      product[kept++] = power;
    }
  }
  product.resize(kept);
}

uint32_t& TermSum::SlotOf(Monomial monomial) {
  uint64_t hash = 0;
  for (const auto [variable, exponent] : monomial) {
    hash =
        (hash + exponent + variable * 0xD6E8FEB86659FD93) * 0x9E3779B97F4A7C15;
    hash ^= hash >> 32;
  }
  for (;; ++hash) {
    uint32_t& slot = slots_[hash & (slots_.size() - 1)];
    if (slot == 0 || terms_.monomial(slot - 1) == monomial) return slot;
  }
}

void TermSum::Add(Scalar coefficient, Monomial monomial) {
  uint32_t& slot = SlotOf(monomial);
  if (slot != 0) {
    Scalar& sum = terms_.coefficient(slot - 1);
    sum = arithmetic_.Add(sum, coefficient);
    return;
  }
  terms_.Push(std::move(coefficient), monomial);
  slot = terms_.size();
  if (2 * terms_.size() <= slots_.size()) return;
  slots_.assign(4 * slots_.size(), 0);
  for (size_t i = 0; i < terms_.size(); ++i) SlotOf(terms_.monomial(i)) = i + 1;
}

TermList TermSum::Finish() && {
  TermList kept;
  for (size_t i = 0; i < terms_.size(); ++i) {
    if (IsZero(terms_.coefficient(i))) continue;
    kept.Push(std::move(terms_.coefficient(i)), terms_.monomial(i));
  }
  return kept;
}

absl::StatusOr<TermList> MultiplyTerms(const TermList& a, const TermList& b,
                                       const Arithmetic& arithmetic) {
  TermSum sum(arithmetic);
  for (size_t i = 0; i < a.size(); ++i) {
    MME_RETURN_IF_ERROR(arithmetic.Poll());
    AddMultiple(a.coefficient(i), a.monomial(i), b, arithmetic, sum);
  }
  return std::move(sum).Finish();
}

// With `first` the first term and `rest` the others, the power is the sum over
// j of C(n, j) * first^(n-j) * rest^j.
absl::StatusOr<TermList> PowerOfSum(const TermList& base, uint64_t exponent,
                                    const Arithmetic& arithmetic) {
  TermList rest;
  for (size_t i = 1; i < base.size(); ++i)
    rest.Push(base.coefficient(i), base.monomial(i));
  std::vector<Scalar> first_powers = {Scalar{1}};
  while (first_powers.size() <= exponent) {
    MME_RETURN_IF_ERROR(arithmetic.Poll());
    first_powers.push_back(
        arithmetic.Multiply(first_powers.back(), base.coefficient(0)));
  }
  TermSum sum(arithmetic);
  TermList rest_power;
  rest_power.Push(Scalar{1});
  Integer binomial = 1;
  std::vector<Power> monomial;
  for (uint64_t j = 0;; ++j) {
    monomial.assign(base.monomial(0).begin(), base.monomial(0).end());
    for (Power& power : monomial) power.exponent *= exponent - j;
    AddMultiple(arithmetic.Multiply(arithmetic.FromInteger(binomial),
                                    first_powers[exponent - j]),
                monomial, rest_power, arithmetic, sum);
    if (j == exponent) return std::move(sum).Finish();
    MME_ASSIGN_OR_RETURN(rest_power,
                         MultiplyTerms(rest, rest_power, arithmetic));
    binomial *= exponent - j;
    mpz_divexact_ui(Gmp(binomial), Gmp(binomial), j + 1);
  }
}

}  // namespace mme::formats_internal
