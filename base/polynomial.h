// Polynomials in any number of variables, dense or sparse, over any type.
//
//   // 3 x^2 y + 7
//   auto f = mme::Polynomial<int>::FromTerms(2, {{3, {2, 1}}, {7, {0, 0}}});
//   // 1 + 2 y + 3 x + 4 x y
//   auto g = mme::Polynomial<mme::Integer>::Dense({2, 2}, {1, 2, 3, 4});

#ifndef MME_BASE_POLYNOMIAL_H_
#define MME_BASE_POLYNOMIAL_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/complex.h"
#include "base/internal/float_mode.h"
#include "base/internal/guard.h"
#include "base/internal/pages.h"
#include "base/internal/status_macros.h"
#include "base/support.h"  // IWYU pragma: export

namespace mme {

template <typename T>
struct Term {
  T coefficient;
  std::vector<uint64_t> exponents;  // One per variable.
};

// A support and one coefficient for each of its terms, which may be zero.
// Immutable; copies take constant time.
template <typename T>
class Polynomial {
 public:
  // Zero.
  explicit Polynomial(size_t variables = 0)
      : Polynomial(Support(variables), {}) {}

  // Fails unless there is one coefficient per term.
  static absl::StatusOr<Polynomial> Create(Support support,
                                           std::vector<T> coefficients) {
    if (coefficients.size() != support.terms()) {
      return absl::InvalidArgumentError(
          absl::StrCat("there are ", coefficients.size(), " coefficients for ",
                       support.terms(), " terms"));
    }
    return Polynomial(std::move(support), std::move(coefficients));
  }

  // From a C array of the shape `lengths`: c[i][j] multiplies x^i y^j.
  static absl::StatusOr<Polynomial> Dense(absl::Span<const uint64_t> lengths,
                                          std::vector<T> coefficients) {
    MME_ASSIGN_OR_RETURN(Support support, Support::Dense(lengths));
    return Create(std::move(support), std::move(coefficients));
  }

  // The sum of `terms`. Fails as PolynomialBuilder::Build does.
  static absl::StatusOr<Polynomial> FromTerms(size_t variables,
                                              std::vector<Term<T>> terms);

  const Support& support() const { return support_; }
  size_t variables() const { return support_.variables(); }
  size_t terms() const { return support_.terms(); }
  absl::Span<const T> coefficients() const { return *coefficients_; }

  // The same support with the coefficients convert(c).
  template <typename Convert,
            typename U = std::invoke_result_t<Convert, const T&>>
  Polynomial<U> Map(Convert convert) const {
    std::vector<U> converted;
    base_internal::ReserveLarge(converted, terms());
    for (const T& c : coefficients()) converted.push_back(convert(c));
    return *Polynomial<U>::Create(support_, std::move(converted));
  }

  // The same polynomial without its zero terms, in linear time.
  Polynomial WithoutZeros() const;

  // Whether both store the same terms.
  friend bool operator==(const Polynomial& a, const Polynomial& b) {
    return a.support_ == b.support_ && base_internal::InDefaultFloatMode([&] {
             return *a.coefficients_ == *b.coefficients_;
           });
  }

 private:
  Polynomial(Support support, std::vector<T> coefficients)
      : support_(std::move(support)),
        coefficients_(
            std::make_shared<const std::vector<T>>(std::move(coefficients))) {}

  Support support_;
  std::shared_ptr<const std::vector<T>> coefficients_;
};

// Sums terms that come in any order.
template <typename T>
class PolynomialBuilder {
 public:
  explicit PolynomialBuilder(size_t variables) : monomials_(variables) {}

  // Makes room for that many terms, with that many powers among them.
  void Reserve(size_t terms, size_t powers) {
    base_internal::ReserveLarge(coefficients_, terms);
    monomials_.Reserve(terms, powers);
  }

  void Add(T coefficient, Monomial monomial) {
    coefficients_.push_back(std::move(coefficient));
    monomials_.Add(monomial);
  }

  void AddExponents(T coefficient, absl::Span<const uint64_t> exponents) {
    coefficients_.push_back(std::move(coefficient));
    monomials_.AddExponents(exponents);
  }

  // The sum, without zero terms. Fails as SupportBuilder::Build does, and if
  // adding built-in integers overflows.
  absl::StatusOr<Polynomial<T>> Build() && {
    bool overflow = false;
    auto sum = Sum([&](const T& a, const T& b) -> T {
      if constexpr (std::is_integral_v<T>) {
        T result;
        overflow |= __builtin_add_overflow(a, b, &result);
        return result;
      } else {
        return a + b;
      }
    });
    if (!overflow) return sum;
    return absl::InvalidArgumentError(
        "the coefficients of a repeated monomial overflow when added");
  }

  // The same, where add(a, b) sums the coefficients of a repeated monomial.
  template <typename Addition>
  absl::StatusOr<Polynomial<T>> Build(Addition add) && {
    return Sum([&](T& a, T& b) {
      return base_internal::InCallersFloatMode([&] { return T(add(a, b)); });
    });
  }

 private:
  template <typename Addition>
  absl::StatusOr<Polynomial<T>> Sum(Addition add) {
    return base_internal::Guarded([&]() -> absl::StatusOr<Polynomial<T>> {
      MME_ASSIGN_OR_RETURN(const SupportBuilder::Result sorted,
                           std::move(monomials_).Build());
      return Polynomial<T>::Create(sorted.support, TakeSums(sorted, add))
          ->WithoutZeros();
    });
  }

  template <typename Addition>
  std::vector<T> TakeSums(const SupportBuilder::Result& sorted, Addition& add) {
    const size_t terms = sorted.support.terms();
    if (terms == coefficients_.size() &&
        std::ranges::is_sorted(sorted.term_of)) {
      return std::move(coefficients_);
    }
    std::vector<T> sums = base_internal::LargeVector<T>(terms);
    for (size_t i = 0; i < coefficients_.size(); ++i) {
      T& sum = sums[sorted.term_of[i]];
      sum = IsZero(sum) ? std::move(coefficients_[i])
                        : T(add(sum, coefficients_[i]));
    }
    return sums;
  }

  SupportBuilder monomials_;
  std::vector<T> coefficients_;
};

// Rewrites each monomial by rewrite(monomial, std::vector<Power>& image), which
// appends its image in `variables` variables. Fails as Build does.
template <typename T, typename Rewrite>
absl::StatusOr<Polynomial<T>> MapMonomials(const Polynomial<T>& polynomial,
                                           size_t variables, Rewrite rewrite) {
  return base_internal::Guarded([&]() -> absl::StatusOr<Polynomial<T>> {
    PolynomialBuilder<T> builder(variables);
    std::vector<Power> image;
    polynomial.support().ForEachTerm([&](size_t term, Monomial monomial) {
      image.clear();
      base_internal::InCallersFloatMode([&] { rewrite(monomial, image); });
      builder.Add(polynomial.coefficients()[term], image);
    });
    return std::move(builder).Build();
  });
}

template <typename T>
absl::StatusOr<Polynomial<T>> Polynomial<T>::FromTerms(
    size_t variables, std::vector<Term<T>> terms) {
  return base_internal::Guarded([&] {
    PolynomialBuilder<T> builder(variables);
    for (Term<T>& term : terms) {
      builder.AddExponents(std::move(term.coefficient), term.exponents);
    }
    return std::move(builder).Build();
  });
}

template <typename T>
Polynomial<T> Polynomial<T>::WithoutZeros() const {
  size_t first_zero = 0;
  while (first_zero < terms() && !IsZero(coefficients()[first_zero])) {
    ++first_zero;
  }
  if (first_zero == terms()) return *this;
  SupportBuilder monomials(variables());
  std::vector<T> kept;
  support_.ForEachTerm([&](size_t term, Monomial monomial) {
    if (IsZero(coefficients()[term])) return;
    monomials.Add(monomial);
    kept.push_back(coefficients()[term]);
  });
  return Polynomial(std::move(monomials).Build()->support, std::move(kept));
}

}  // namespace mme

#endif  // MME_BASE_POLYNOMIAL_H_
