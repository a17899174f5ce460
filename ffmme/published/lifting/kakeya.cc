// The algorithm by Kakeya sets of Bhargava, Ghosh, Guo, Kumar and Umans, "Fast
// Multivariate Multipoint Evaluation Over All Finite Fields". It is a
// reconstruction: see docs/internals/published-methods.md.
//
// A homogeneous f of degree D has f(g(y)) = f(a) y^((v-1) D) + lower terms
// along the curve g of kakeya_field.h. So tables of f's derivatives on p grids
// of (b + 1)^m cells take the place of one with p^m.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_format.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/internal/tuning.h"
#include "crt/word_modulus.h"
#include "ffmme/grid/steps.h"
#include "ffmme/published/hasse/chain_rule.h"
#include "ffmme/published/hasse/derivative.h"
#include "ffmme/published/lifting/algorithms.h"
#include "ffmme/published/lifting/kakeya_field.h"
#include "ffmme/published/lifting/prime_run.h"
#include "ffmme/published/lifting/round.h"
#include "ffmme/published/lifting/tables.h"
#include "ffmme/published/parameters.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;

// About this share of the primes above d have a divisor of p - 1 near d.
double SuitableShare(double d) { return 0.75 / std::pow(d, 0.12); }

std::map<uint64_t, Polynomial<uint64_t>> HomogeneousParts(
    const Polynomial<uint64_t>& f) {
  std::map<uint64_t, PolynomialBuilder<uint64_t>> builders;
  builders.try_emplace(0, f.variables());
  f.support().ForEachTerm([&](size_t term, Monomial monomial) {
    uint64_t degree = 0;
    for (const Power& power : monomial) degree += power.exponent;
    builders.try_emplace(degree, f.variables())
        .first->second.Add(f.coefficients()[term], monomial);
  });
  std::map<uint64_t, Polynomial<uint64_t>> parts;
  for (auto& [degree, builder] : builders) {
    parts.emplace(degree, *std::move(builder).Build());
  }
  return parts;
}

// The derivatives that step 2 tabulates, and how step 4 weighs them.
class PartDerivatives {
 public:
  PartDerivatives(const Polynomial<uint64_t>& f, const KakeyaField& kakeya)
      : kakeya_(kakeya),
        length_(kakeya.Orders(f.support().total_degree())),
        orders_(OrdersBelow(length_, f.support().degrees())) {
    for (const auto& [degree, part] : HomogeneousParts(f)) {
      for (size_t i = 0; i < orders_.size(); ++i) {
        const Order& e = orders_[i];
        if (std::reduce(e.begin(), e.end()) >= kakeya.Orders(degree)) continue;
        polynomials_.push_back(HasseDerivative(part, e, kakeya.field()));
        sources_.push_back({degree, i});
      }
    }
  }

  size_t length() const { return length_; }  // Of every series.
  const std::vector<Order>& orders() const { return orders_; }
  const std::vector<Polynomial<uint64_t>>& polynomials() const {
    return polynomials_;
  }

  // Sums the tables of one y over the parts, each times its Hermite weights.
  // The result is [cell][order e][coefficient of z], and its dot product with
  // the series (g(y + z) - g(y))^e is that y's share of the value.
  std::vector<uint64_t> Weigh(const std::vector<uint64_t>& tables,
                              uint64_t y) const {
    const WordModulus& field = kakeya_.field();
    const size_t cells = tables.size() / sources_.size();
    std::vector<uint64_t> weighed(cells * orders_.size() * length_);
    std::vector<uint64_t> weights;
    for (size_t t = 0; t < sources_.size(); ++t) {
      const auto [degree, order] = sources_[t];
      if (order == 0) weights = kakeya_.HermiteWeights(degree, y);
      for (size_t cell = 0; cell < cells; ++cell) {
        uint64_t* const sums =
            &weighed[(cell * orders_.size() + order) * length_];
        const uint64_t value = tables[cell * sources_.size() + t];
        for (size_t j = 0; j < weights.size(); ++j) {
          sums[j] = field.Reduce(sums[j] + value * weights[j]);
        }
      }
    }
    return weighed;
  }

 private:
  struct Source {
    uint64_t degree;
    size_t order;
  };

  const KakeyaField& kakeya_;
  size_t length_;
  std::vector<Order> orders_;
  std::vector<Polynomial<uint64_t>> polynomials_;
  std::vector<Source> sources_;
};

absl::StatusOr<std::vector<uint64_t>> OverKakeyaSets(
    const Instance<uint64_t>& instance, uint64_t p, uint64_t b, Tables& tables,
    const Context& context) {
  const auto& [f, points] = instance;
  const KakeyaField kakeya(p, b, f.support().total_degree());
  const PartDerivatives derivatives(f, kakeya);
  const auto filler = Tables::Filler(Modular{p}, derivatives.polynomials());
  const PointSet<uint64_t> shifts =
      points.Map([&](uint64_t a) { return kakeya.Shift(a); });
  ChainRule<uint64_t> chain_rule(derivatives.orders(), derivatives.length());
  std::vector<uint64_t> values(points.size());
  for (uint64_t y = 0; y < p; ++y) {
    // Steps 1 and 2.
    MME_ASSIGN_OR_RETURN(const std::vector<uint64_t> on_grid,
                         tables.Fill(filler, derivatives.polynomials().size(),
                                     f.variables(), kakeya.Set(y), context));
    const std::vector<uint64_t> weighed = derivatives.Weigh(on_grid, y);
    for (size_t i = 0; i < points.size(); ++i) {
      // Step 3.
      size_t cell = 0;
      for (size_t v = 0; v < f.variables(); ++v) {
        cell = cell * (b + 1) + kakeya.IndexOnCurve(shifts[i][v], y);
        kakeya.CurveIncrement(shifts[i][v], y, chain_rule.increment(v).data());
      }
      // Step 4.
      const std::vector<uint64_t>& powers = chain_rule.Powers(kakeya.field());
      values[i] = kakeya.field().ReduceWide(std::inner_product(
          powers.begin(), powers.end(), &weighed[cell * powers.size()],
          WordModulus::Wide{values[i]}));
    }
  }
  return values;
}

}  // namespace

absl::StatusOr<std::vector<Integer>> Kakeya(const Instance<Integer>& instance,
                                            double bits, int depth,
                                            Tables& tables,
                                            const Context& context) {
  const auto d =
      static_cast<uint64_t>(DegreeBound(instance.polynomial.support()));
  MME_ASSIGN_OR_RETURN(const std::vector<uint64_t> primes,
                       FirstPrimes(bits, [&](uint64_t p) {
                         return KakeyaDivisor(p, d).has_value();
                       }));
  const auto solve = [&](size_t i, const Instance<uint64_t>& reduced,
                         const Context& inner) {
    const uint64_t p = primes[i];
    if (depth == 1) {
      return OverKakeyaSets(reduced, p, *KakeyaDivisor(p, d), tables, inner);
    }
    return LiftAgain(Kakeya, reduced, p, /*s=*/1, depth - 1, tables, inner);
  };
  return EvaluateByRemainders(instance, primes, solve, context);
}

Cost EstimateKakeya(const Support& support, size_t points, double bits,
                    int depth, const Context& context) {
  const double d = DegreeBound(support);
  PrimeRun primes = EstimatePrimes(bits, SuitableShare(d));
  primes.largest += d;
  Cost solving;
  if (depth > 1) {
    solving = EstimateLiftAgain(EstimateKakeya, support, points, primes,
                                /*s=*/1, depth - 1, context);
  } else {
    const auto m = static_cast<double>(support.variables());
    const auto terms = static_cast<double>(support.terms());
    const auto degree = static_cast<double>(support.total_degree());
    const double s = std::floor(degree / d) + 1;
    const double orders = CountOrdersBelow(s, support.degrees());
    const double tables = std::min(degree + 1, terms + 1) * orders;
    const double cells = std::pow(1.2 * d + 1, m);
    const double per_grid =
        tuning::kGridStepSeconds +
        tables * (kFibreSeconds + cells * kLiftCellSeconds) / 2;
    const double per_point = (m + orders * s) * s * kLiftResidueSeconds / 2;
    solving.seconds = primes.Weight(1) * primes.largest *
                      (per_grid + static_cast<double>(points) * per_point);
    solving.bytes =
        sizeof(uint64_t) *
        (std::pow(2 * d, m) * (tables + orders * s) + primes.largest * (s + 2) +
         8 * terms * orders + static_cast<double>(points) * (m + 1));
    solving.detail = absl::StrFormat("up to %.3g grids each of %.3g cells",
                                     primes.largest, cells);
  }
  Cost cost = EstimateRound(support, points, primes.count, solving, context);
  cost.detail =
      absl::StrFormat("%.3g primes, %s", primes.count, solving.detail);
  return cost;
}

}  // namespace mme::ffmme_internal
