#include "ratrecon/continued_fraction.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/guard.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "ratrecon/internal/euclid.h"

namespace mme {
namespace {

using ratrecon_internal::Convergents;
using ratrecon_internal::CoprimeFraction;
using ratrecon_internal::Euclid;

// The fraction a/b as a pair with b > 0.
absl::StatusOr<Euclid> StartEuclid(const Integer& a, const Integer& b) {
  if (b == 0) return absl::InvalidArgumentError("the denominator is zero");
  return b > 0 ? Euclid{a, b} : Euclid{-a, -b};
}

// By a product tree.
Convergents Multiply(absl::Span<const Integer> quotients) {
  constexpr size_t kLeafQuotients = 128;
  Convergents product;
  if (quotients.size() <= kLeafQuotients) {
    for (const Integer& quotient : quotients) product.Append(quotient);
  } else {
    const size_t half = quotients.size() / 2;
    product = Multiply(quotients.first(half));
    product.Append(Multiply(quotients.subspan(half)));
  }
  return product;
}

}  // namespace

absl::StatusOr<std::vector<Integer>> QuotientSequence(const Integer& a,
                                                      const Integer& b) {
  return base_internal::Guarded([&]() -> absl::StatusOr<std::vector<Integer>> {
    MME_ASSIGN_OR_RETURN(Euclid pair, StartEuclid(a, b));
    std::vector<Integer> quotients;
    pair.quotients = &quotients;
    pair.Step();
    pair.Leap(0);
    while (pair.b != 0) pair.Step();
    return quotients;
  });
}

absl::StatusOr<Rational> Convergent(absl::Span<const Integer> quotients,
                                    size_t index) {
  if (index >= quotients.size()) {
    return absl::InvalidArgumentError(
        absl::StrCat("convergent ", index, " is past the last of ",
                     quotients.size(), " quotients; they count from 0"));
  }
  for (size_t i = 1; i <= index; ++i) {
    if (quotients[i] <= 0) {
      return absl::InvalidArgumentError(
          absl::StrCat("quotient ", i, " is not positive"));
    }
  }
  Convergents product = Multiply(quotients.first(index + 1));
  return CoprimeFraction(std::move(product.numerator),
                         std::move(product.denominator));
}

absl::StatusOr<Rational> LastConvergent(const Integer& a, const Integer& b,
                                        const Integer& max_denominator) {
  if (max_denominator < 1) {
    return absl::InvalidArgumentError("the denominator's bound is below 1");
  }
  MME_ASSIGN_OR_RETURN(Euclid pair, StartEuclid(a, b));
  Convergents last;
  pair.convergents = &last;
  pair.Step();
  // At margin s the denominator is at most |b| / 2^(s+1), so within the bound.
  pair.Leap(std::max<int64_t>(BitLength(b) - BitLength(max_denominator), 0));
  while (pair.b != 0) {
    pair.Step();
    if (last.denominator > max_denominator) {
      return CoprimeFraction(std::move(last.previous_numerator),
                             std::move(last.previous_denominator));
    }
  }
  return CoprimeFraction(std::move(last.numerator),
                         std::move(last.denominator));
}

}  // namespace mme
