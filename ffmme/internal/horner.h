// The method `horner`, in any scalar ring: the plain reference, and the fastest
// method for a point or two.

#ifndef MME_FFMME_INTERNAL_HORNER_H_
#define MME_FFMME_INTERNAL_HORNER_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/horner.h"
#include "base/internal/memo.h"
#include "base/internal/method.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/plan.h"
#include "base/polynomial.h"
#include "ffmme/rings/powers.h"
#include "ffmme/rings/word_ring.h"

namespace mme::ffmme_internal {

// A term of a dot product modulo a word, and walking past a sparse term.
inline constexpr double kWordDotSeconds = 0.5e-9;
inline constexpr double kSparseHornerTermSeconds = 6e-9;

template <typename Ring>
concept IsWordRing = std::is_same_v<Ring, WordRing>;

// What base_internal::Horner needs, with a table of each coordinate's powers.
template <typename Ring>
class HornerArithmetic {
 public:
  using Element = typename Ring::Element;

  // Tables hold the powers up to `tabled`, or up to a lower degree.
  HornerArithmetic(Ring ring, const Polynomial<Element>& polynomial,
                   uint64_t tabled)
      : ring_(std::move(ring)),
        coefficients_(polynomial.coefficients()),
        tabled_(tabled),
        quotients_(IsWordRing<Ring> ? polynomial.variables() * tabled : 0) {
    for (uint64_t degree : polynomial.support().degrees()) {
      powers_.emplace_back(std::min(degree, tabled));
    }
  }

  Ring& ring() { return ring_; }

  template <typename Coordinate>
  void SetPoint(absl::Span<const Coordinate> point) {
    for (size_t variable = 0; variable < point.size(); ++variable) {
      std::vector<Element>& powers = powers_[variable];
      if (!powers.empty()) powers[0] = ring_.Decode(point[variable]);
      for (size_t e = 1; e < powers.size(); ++e) {
        powers[e] = powers[e / 2];
        ring_.Multiply(powers[e], powers[(e - 1) / 2]);
      }
      if constexpr (IsWordRing<Ring>) {
        for (size_t e = 0; e < powers.size(); ++e) {
          quotients_[variable * tabled_ + e] = ring_.Quotient(powers[e]);
        }
      }
    }
  }

  void SetZero(Element& sum) { ring_.SetZero(sum); }
  void Add(Element& sum, const Element& other) { ring_.Add(sum, other); }
  void AddCoefficient(Element& sum, size_t term) {
    ring_.Add(sum, coefficients_[term]);
  }

  [[gnu::always_inline]] void MultiplyByPower(Element& sum, size_t variable,
                                              uint64_t exponent) {
    const std::vector<Element>& powers = powers_[variable];
    if (exponent > powers.size()) {
      SetPower(ring_, power_, powers[0], exponent);
      ring_.Multiply(sum, power_);
    } else if constexpr (IsWordRing<Ring>) {
      ring_.Multiply(sum, powers[exponent - 1],
                     quotients_[variable * tabled_ + exponent - 1]);
    } else {
      ring_.Multiply(sum, powers[exponent - 1]);
    }
  }

  // Horner's rule in the highest tabled power, with dot products as its steps.
  void SetRow(Element& sum, size_t variable, size_t first, uint64_t degree)
    requires IsWordRing<Ring>
  {
    const std::vector<Element>& powers = powers_[variable];
    const Element* const row = &coefficients_[first];
    const size_t stretch = powers.size();
    size_t done = degree == stretch ? 0 : (degree - 1) / stretch * stretch;
    sum = done == 0 ? row[0] : 0;
    ring_.AddDotProduct(sum, row + done + 1, powers.data(), degree - done);
    while (done > 0) {
      done -= stretch;
      ring_.Multiply(sum, powers.back());
      if (done == 0) ring_.Add(sum, row[0]);
      ring_.AddDotProduct(sum, row + done + 1, powers.data(), stretch);
    }
  }

 private:
  Ring ring_;
  absl::Span<const Element> coefficients_;
  uint64_t tabled_;
  std::vector<uint64_t> quotients_;
  std::vector<std::vector<Element>> powers_;  // Of each variable, from 1 up.
  Element power_{};
};

// For one polynomial. Threads share the points.
template <typename Domain, typename Ring>
class HornerEngine final : public base_internal::Engine<Domain> {
 public:
  using typename base_internal::Engine<Domain>::Points;
  using typename base_internal::Engine<Domain>::Values;
  using Value = typename Domain::Value;
  using Element = typename Ring::Element;

  HornerEngine(const Domain& domain, const base_internal::System<Value>& system)
      : ring_(domain), polynomial_(system[0]) {
    const Support& support = polynomial_.support();
    const auto terms = static_cast<double>(support.terms());
    const auto variables = static_cast<double>(support.variables() + 1);
    if (!support.is_dense()) {
      // Tables cost at most a quarter of a product per term.
      tabled_ =
          static_cast<uint64_t>(std::clamp(terms / 4 / variables, 1., 256.));
      seconds_per_point_ = terms * kSparseHornerTermSeconds;
    }
    double products = base_internal::HornerProducts(support, tabled_);
    if (IsWordRing<Ring> && support.is_dense()) {
      tabled_ = static_cast<uint64_t>(std::clamp(std::sqrt(terms), 1., 256.));
      double stretch = 1;  // Of the last variable that occurs.
      products = 0;
      for (uint64_t degree : support.degrees()) {
        if (degree > 0) {
          stretch = static_cast<double>(std::min(degree, tabled_));
        }
        products += 1.5 * static_cast<double>(std::min(degree, tabled_));
      }
      products += 2 * terms / (stretch + 1);
      seconds_per_point_ = terms * kWordDotSeconds;
    }
    seconds_per_point_ += (products + variables) * ring_.product_seconds();
    for (uint64_t degree : support.degrees()) {
      if (degree == 0) continue;
      thread_elements_ += static_cast<double>(std::min(degree, tabled_) + 1);
    }
  }

  absl::StatusOr<Cost> Estimate(
      const Points& points,
      const base_internal::Context& context) const override {
    const auto count = static_cast<double>(points.size());
    const double decoded =
        kDecodes ? static_cast<double>(polynomial_.terms()) : 0;
    const double digit_bytes = ring_.element_bytes() - sizeof(Element);
    const double threads = std::min<double>(context.threads(), count);
    return Cost{.seconds = count * seconds_per_point_,
                .bytes = decoded * ring_.element_bytes() +
                         (count + threads * thread_elements_) * digit_bytes};
  }

  absl::Status Evaluate(const Points& points,
                        const base_internal::Context& context,
                        Values values) const override {
    MME_ASSIGN_OR_RETURN(
        const auto decoded,
        memo_.Get<Polynomial<Element>>("", [&] { return Decoded(); }));
    return context.ParallelFor(
        points.size(), base_internal::GrainFor(seconds_per_point_),
        [&](size_t begin, size_t end) {
          HornerArithmetic<Ring> arithmetic(ring_, *decoded, tabled_);
          base_internal::Horner<HornerArithmetic<Ring>> horner;
          for (size_t i = begin; i < end; ++i) {
            arithmetic.SetPoint(points[i]);
            values[i] = arithmetic.ring().Encode(
                horner.Evaluate(decoded->support(), arithmetic));
          }
          return absl::OkStatus();
        });
  }

 private:
  static constexpr bool kDecodes = !std::is_same_v<Element, Value>;

  Polynomial<Element> Decoded() const {
    if constexpr (kDecodes) {
      Ring ring = ring_;
      return polynomial_.Map([&](const Value& c) { return ring.Decode(c); });
    } else {
      return polynomial_;
    }
  }

  Ring ring_;
  Polynomial<Value> polynomial_;
  uint64_t tabled_ = 1;
  double seconds_per_point_ = 0;
  double thread_elements_ = 0;  // Tabled powers, and a sum for each variable.
  base_internal::Memo memo_;
};

template <typename Domain, typename Ring>
base_internal::Method<Domain> HornerMethod() {
  return {.name = "horner",
          .summary = "Horner's rule, one point at a time",
          .source = "classical",
          .bind = base_internal::kBind<HornerEngine<Domain, Ring>>};
}

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_INTERNAL_HORNER_H_
