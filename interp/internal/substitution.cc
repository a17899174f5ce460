#include "interp/internal/substitution.h"

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "crt/primes.h"
#include "interp/internal/alphabet.h"
#include "interp/internal/box.h"
#include "interp/internal/digits.h"

namespace mme::interp_internal {
namespace {

// The monomial whose value at `markers` is `value`, if it has one.
std::optional<std::vector<Power>> Factor(const Rational& value,
                                         absl::Span<const uint64_t> markers) {
  if (denominator(value) != 1) return std::nullopt;
  Integer rest = numerator(value);
  std::vector<Power> monomial;
  for (size_t i = 0; i < markers.size() && rest > 1; ++i) {
    if (mpz_divisible_ui_p(Gmp(rest), markers[i]) == 0) continue;
    const Integer marker = markers[i];
    monomial.push_back({i, mpz_remove(Gmp(rest), Gmp(rest), Gmp(marker))});
  }
  if (rest != 1) return std::nullopt;
  return monomial;
}

// Adds `unit` times one part of the polynomial to `terms`, and returns whether
// it could. In `marked`, the part's value, each coefficient of `image` has been
// multiplied by its monomial's value at the markers (Lemma 3.3).
absl::StatusOr<bool> LiftPart(const Digits& image, const Rational& marked,
                              const GaussianRational& unit, const Radix& radix,
                              absl::Span<const uint64_t> markers,
                              const Box& box,
                              PolynomialBuilder<GaussianRational>& terms) {
  auto next = image.begin();
  const auto reader = [&](uint64_t degree,
                          const Window& window) -> std::optional<Rational> {
    if (next == image.end() || next->degree != degree) return std::nullopt;
    const Rational& coefficient = (next++)->coefficient;
    std::optional<Rational> found =
        MultipleIn(window, denominator(coefficient));
    if (!found) return std::nullopt;
    const auto monomial = Factor(*found / coefficient, markers);
    if (!monomial) return std::nullopt;
    terms.Add({unit.real * coefficient, unit.imag * coefficient}, *monomial);
    return found;
  };
  MME_ASSIGN_OR_RETURN(const std::optional<Digits> digits,
                       ReadDigits(marked, radix, reader, box.context()));
  return digits.has_value() && next == image.end();
}

}  // namespace

Attempt<Image> ReadImage(const GaussianRational& value,
                         const Alphabet& alphabet, const Box& box) {
  MME_ASSIGN_OR_RETURN(std::optional<Digits> real,
                       alphabet.Read(value.real, box.context()));
  if (!real) return std::nullopt;
  MME_ASSIGN_OR_RETURN(std::optional<Digits> imag,
                       alphabet.Read(value.imag, box.context()));
  if (!imag) return std::nullopt;
  return Image{*std::move(real), *std::move(imag)};
}

Substitution::Substitution(const Box& box, uint64_t prime) : box_(box) {
  using Wide = unsigned __int128;
  Wide weight = 1;
  uint64_t marker = 1;
  for (size_t i = 0; i < box.bounds().variables; ++i) {
    is_injective_ &= weight < prime;
    weights_.push_back(static_cast<uint64_t>(weight % prime));
    weight = weights_.back() * (Wide{*box.bounds().max_degree} + 1);
    while (!IsPrime(++marker)) {
    }
    markers_.push_back(marker);
  }
}

std::vector<Integer> Substitution::PointAt(int64_t bits) const {
  std::vector<Integer> point;
  point.reserve(weights_.size());
  for (const uint64_t weight : weights_) {
    point.emplace_back(Integer(1) << (weight * bits));
  }
  return point;
}

Attempt<Image> Substitution::FindImage(const Alphabet& alphabet) const {
  // Lift's base is at most this much longer, as no gap there is below 1/H.
  const double marker_bits = std::log2(static_cast<double>(markers_.back()));
  const double lift_bits =
      static_cast<double>(*box_.bounds().max_degree) * marker_bits +
      std::max(0.0, Log2(alphabet.max_denominator()) +
                        Log2(numerator(alphabet.radix().gap)) -
                        Log2(denominator(alphabet.radix().gap)));
  const int64_t bits = alphabet.radix().bits;
  MME_RETURN_IF_ERROR(
      box_.CheckRoom((static_cast<double>(bits) + lift_bits + 1) *
                         static_cast<double>(std::ranges::max(weights_)) +
                     marker_bits));
  MME_ASSIGN_OR_RETURN(const GaussianRational value, box_.Ask(PointAt(bits)));
  return ReadImage(value, alphabet, box_);
}

absl::StatusOr<bool> Substitution::Confirm(const Image& image) const {
  // The paper compares at 1, 2, ... up to the degree plus one. By Descartes's
  // rule of signs, as many points as the difference can have terms also do.
  const uint64_t dense =
      *box_.bounds().max_degree * std::ranges::max(weights_) + 1;
  const uint64_t count = std::min(*box_.bounds().max_terms, dense) +
                         std::max(image.real.size(), image.imag.size());
  std::vector<Integer> point(weights_.size());
  for (uint64_t x = 1; x <= count; ++x) {
    for (size_t i = 0; i < point.size(); ++i) {
      mpz_ui_pow_ui(Gmp(point[i]), x, weights_[i]);
    }
    MME_ASSIGN_OR_RETURN(const GaussianRational value, box_.Ask(point));
    if (value.real != ValueAt(image.real, x) ||
        value.imag != ValueAt(image.imag, x)) {
      return false;
    }
  }
  return true;
}

Attempt<Result> Substitution::Lift(const Image& image) const {
  Rational size = 0;
  Integer max_denominator = 1;
  for (const Digits* part : {&image.real, &image.imag}) {
    for (const auto& [degree, coefficient] : *part) {
      size = std::max<Rational>(size, abs(coefficient));
      max_denominator =
          std::max<Integer>(max_denominator, denominator(coefficient));
    }
  }
  Integer growth;
  mpz_ui_pow_ui(Gmp(growth), markers_.back(), *box_.bounds().max_degree);
  const Radix radix =
      RadixFor(size * growth, Rational(Integer(1), max_denominator));

  std::vector<Integer> point = PointAt(radix.bits);
  for (size_t i = 0; i < point.size(); ++i) point[i] *= markers_[i];
  MME_ASSIGN_OR_RETURN(const GaussianRational value, box_.Ask(point));

  PolynomialBuilder<GaussianRational> terms(point.size());
  MME_ASSIGN_OR_RETURN(bool lifted, LiftPart(image.real, value.real, {1, 0},
                                             radix, markers_, box_, terms));
  if (!lifted) return std::nullopt;
  MME_ASSIGN_OR_RETURN(lifted, LiftPart(image.imag, value.imag, {0, 1}, radix,
                                        markers_, box_, terms));
  if (!lifted) return std::nullopt;
  return std::move(terms).Build();
}

}  // namespace mme::interp_internal
