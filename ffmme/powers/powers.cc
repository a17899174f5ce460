#include "ffmme/powers/powers.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/context.h"
#include "base/internal/method.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/internal/tuning.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "crt/word_modulus.h"
#include "ffmme/modular.h"
#include "ffmme/poly/transformer.h"
#include "ffmme/poly/univariate.h"
#include "ffmme/powers/geometric_sums.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;

// The monomials of a support at one point. A power is a product of table
// entries, one for each digit of its exponent.
class MonomialValues {
 public:
  MonomialValues(const WordModulus& ring, const Support& support,
                 Residues point)
      : ring_(ring), digit_bits_(DigitBits(support)), tables_(point.size()) {
    for (size_t v = 0; v < point.size(); ++v) {
      uint64_t base = point[v];
      for (uint64_t rest = support.degrees()[v]; rest != 0;
           rest >>= digit_bits_) {
        uint64_t power = 1;
        for (uint64_t digit = 0; digit <= std::min(rest, mask()); ++digit) {
          tables_[v].push_back(power);
          power = ring.Multiply(power, base);
        }
        base = power;
      }
    }
  }

  // An upper bound for the products that all monomials take.
  static double Products(const Support& support) {
    const int bits = DigitBits(support);
    uint64_t digits = 0;
    for (const uint64_t degree : support.degrees()) {
      digits += (std::bit_width(degree) + bits - 1) / bits;
    }
    return static_cast<double>(support.terms()) *
           static_cast<double>(std::min(digits, support.total_degree()) + 1);
  }

  uint64_t Times(uint64_t value, Monomial monomial) const {
    for (const auto [variable, exponent] : monomial) {
      size_t table = 0;
      for (uint64_t rest = exponent; rest != 0; rest >>= digit_bits_) {
        value =
            ring_.Multiply(tables_[variable][table + (rest & mask())], value);
        table += mask() + 1;
      }
    }
    return value;
  }

 private:
  // A digit's tables hold no more entries than there are terms, or two for each
  // variable.
  static int DigitBits(const Support& support) {
    const size_t share = support.terms() / (support.variables() + 1);
    return std::clamp<int>(std::bit_width(share) - 1, 1, 12);
  }

  uint64_t mask() const { return (uint64_t{1} << digit_bits_) - 1; }

  WordModulus ring_;
  int digit_bits_;
  std::vector<std::vector<uint64_t>> tables_;
};

// At the point a^k, a term c m takes the value c m(a)^k.
class PowersEngine final : public base_internal::Engine<Modular> {
 public:
  PowersEngine(const Modular& ring,
               const base_internal::System<uint64_t>& system)
      : ring_(ring.modulus), f_(system[0]) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    if (points.kind() != PointKind::kPowers) {
      return absl::FailedPreconditionError(
          "the points are not given as powers of one point");
    }
    const FractionPlan fractions = Fractions(points, context);
    if (const auto chirp = FasterBluestein(points, fractions, context)) {
      Cost cost = chirp->cost;
      cost.detail = absl::StrCat("chirps of length ", chirp->needs.max_size);
      return cost;
    }
    Cost cost = fractions.cost;
    cost.detail = absl::StrCat("sums of ", fractions.shape.size, " fractions");
    return cost;
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    if (f_.terms() == 0) {
      std::ranges::fill(values, 0);
      return absl::OkStatus();
    }
    const Residues base = points.coordinates();
    const uint64_t first = points.layout().first_power();
    std::vector<uint64_t> start(base.size());
    for (size_t v = 0; v < base.size(); ++v) {
      start[v] = ring_.Power(base[v], first);
    }
    const FractionPlan fractions = Fractions(points, context);
    if (const auto chirp = FasterBluestein(points, fractions, context)) {
      std::vector<uint64_t> written;
      return chirp->Run(DenseCoefficients(f_, written), start[0], base[0],
                        context, values);
    }

    const MonomialValues at_base(ring_, f_.support(), base);
    const MonomialValues at_start(ring_, f_.support(), start);
    std::vector<uint64_t> weights(f_.terms());
    std::vector<uint64_t> ratios(f_.terms());
    f_.support().ForEachTerm([&](size_t term, Monomial monomial) {
      const uint64_t coefficient = f_.coefficients()[term];
      weights[term] =
          first == 0 ? coefficient : at_start.Times(coefficient, monomial);
      ratios[term] = at_base.Times(1, monomial);
    });
    return fractions.Run(weights, ratios, context, values);
  }

 private:
  FractionPlan Fractions(const Points& points, const Context& context) const {
    FractionPlan plan = FractionPlan::For(
        {ring_.value(), std::max<size_t>(f_.terms(), 1), points.size()},
        context);
    plan.cost.seconds += (points.layout().first_power() == 0 ? 1 : 2) *
                         MonomialValues::Products(f_.support()) *
                         tuning::kScalarProductSeconds;
    plan.cost.bytes += 2 * static_cast<double>(f_.terms()) * sizeof(uint64_t);
    return plan;
  }

  std::optional<BluesteinPlan> FasterBluestein(const Points& points,
                                               const FractionPlan& fractions,
                                               const Context& context) const {
    const uint64_t degree = f_.support().total_degree();
    if (f_.variables() != 1 || degree >= kMaxTransformSize ||
        !ring_.Inverse(points.coordinates()[0])) {
      return std::nullopt;
    }
    BluesteinPlan plan =
        BluesteinPlan::For({ring_.value(), degree + 1, points.size()}, context);
    if (!f_.support().is_dense()) {
      plan.cost.bytes += static_cast<double>(degree) * sizeof(uint64_t);
    }
    if (plan.cost.seconds > fractions.cost.seconds ||
        !context.CheckMemory(plan.cost.bytes, "").ok()) {
      return std::nullopt;
    }
    return plan;
  }

  WordModulus ring_;
  Polynomial<uint64_t> f_;
};

}  // namespace

base_internal::Method<Modular> PowersMethod() {
  return {
      .name = "powers",
      .summary = "the series of a sum of fractions, for powers of one point",
      .source = "classical",
      .flags = {.structured = true,
                .least_seconds = tuning::kLeastCompoundSeconds},
      .bind = base_internal::kBind<PowersEngine>};
}

}  // namespace mme::ffmme_internal
