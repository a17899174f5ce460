#include "ffmme/curves/tower.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_format.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "crt/word_modulus.h"
#include "ffmme/curves/small_field.h"
#include "ffmme/curves/subfield_grid.h"
#include "ffmme/published/hasse/chain_rule.h"
#include "ffmme/published/parameters.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;

// The derivatives along a curve at each node: n, and one for a constant.
size_t MultiplicityFor(size_t variables) {
  return std::max<size_t>(1, variables);
}

// The e with |e| <= i (n - 1), but for those that make every derivative zero.
std::vector<Order> OrdersAt(size_t i, const Support& support) {
  return OrdersBelow(i * (MultiplicityFor(support.variables()) - 1) + 1,
                     support.degrees());
}

// Lines 8 to 10 of Algorithm 6.
std::vector<TowerLevel::Composition> Compositions(
    const std::vector<Order>& orders, const std::vector<Order>& chain_orders,
    const std::vector<Order>& sums, const WordModulus& prime) {
  std::vector<TowerLevel::Composition> compositions;
  for (size_t e = 0; e < orders.size(); ++e) {
    for (size_t b = 0; b < chain_orders.size(); ++b) {
      Order sum = orders[e];
      uint64_t factor = 1;
      for (size_t v = 0; v < sum.size(); ++v) {
        sum[v] += chain_orders[b][v];
        factor =
            prime.Multiply(factor, Binomial(sum[v], chain_orders[b][v], prime));
      }
      const auto place = std::ranges::lower_bound(sums, sum);
      if (factor == 0 || place == sums.end() || *place != sum) continue;
      compositions.push_back({e, b, static_cast<size_t>(place - sums.begin()),
                              static_cast<Digit>(factor)});
    }
  }
  return compositions;
}

// Lines 10 to 15: the distinct points on the curves, as curves themselves.
struct NextPoints {
  size_t count = 0;
  std::vector<Digit> curves;
  std::vector<size_t> index;  // For each curve and gamma.
};

absl::StatusOr<NextPoints> PointsOnCurves(const TowerLevel& level, size_t count,
                                          size_t variables,
                                          absl::Span<const Digit> curves,
                                          const Context& context) {
  const SmallField& field = level.field;
  NextPoints next;
  absl::flat_hash_map<std::vector<Digit>, size_t> known;
  std::vector<Digit> point(variables);
  for (size_t i = 0; i < count; ++i) {
    MME_RETURN_IF_ERROR(context.Poll());
    for (Digit gamma = 0; gamma < field.size(); ++gamma) {
      for (size_t v = 0; v < variables; ++v) {
        ExpandCurve(
            field,
            curves.subspan((i * variables + v) * level.degree, level.degree),
            gamma, {&point[v], 1});
      }
      const auto [entry, is_new] = known.try_emplace(point, next.count);
      next.index.push_back(entry->second);
      if (!is_new) continue;
      ++next.count;
      for (Digit code : point) {
        for (size_t j = 0; j < field.extension().degree(); ++j) {
          next.curves.push_back(code % field.characteristic());
          code /= field.characteristic();
        }
      }
    }
  }
  return next;
}

// The elements with these digits.
std::vector<Digit> CodesOf(const SmallField& field,
                           const std::vector<Digit>& digits) {
  const size_t degree = field.extension().degree();
  std::vector<Digit> codes(digits.size() / degree);
  for (size_t i = digits.size(); i-- > 0;) {
    codes[i / degree] = codes[i / degree] * field.characteristic() + digits[i];
  }
  return codes;
}

// Algorithm 6 and lines 29 and 30, node by node, with one thread's scratch
// space.
class CurveInterpolation {
 public:
  CurveInterpolation(const TowerLevel& level, size_t components,
                     const std::vector<Order>& chain_orders)
      : level_(level),
        components_(components),
        variables_(chain_orders[0].size()),
        n_(MultiplicityFor(variables_)),
        chain_rule_(chain_orders, n_),
        series_(level.orders * n_) {}

  // Adds a node's share to `digits`, from the derivatives at g(gamma).
  void AddNode(absl::Span<const Digit> curve, Digit gamma,
               const Digit* derivatives, Digit* digits) {
    const SmallField& field = level_.field;
    const size_t a = level_.degree;
    for (size_t v = 0; v < variables_; ++v) {  // Lines 4 and 5.
      ExpandCurve(field, curve.subspan(v * a, a), gamma,
                  chain_rule_.increment(v));
    }
    const std::vector<Digit>& powers = chain_rule_.Powers(field);  // Line 7.
    for (size_t k = 0; k < components_; ++k) {
      std::ranges::fill(series_, 0);
      for (const auto& [e, b, sum, factor] : level_.compositions) {  // Line 13.
        field.AddMultiple(&series_[e * n_],
                          field.Multiply(factor, derivatives[sum]),
                          &powers[b * n_], n_);
      }
      for (size_t e = 0; e < level_.orders; ++e, digits += a) {
        for (size_t j = 0; j < n_; ++j) {
          field.AddMultiple(digits, series_[e * n_ + j],
                            level_.hermite.Basis(gamma, j).data(), a);
        }
      }
      derivatives += level_.next_orders;
    }
  }

 private:
  const TowerLevel& level_;
  size_t components_;
  size_t variables_;
  size_t n_;
  ChainRule<Digit> chain_rule_;
  std::vector<Digit> series_;  // The h_gamma(Z) of each order.
};

}  // namespace

absl::StatusOr<Tower> Tower::Create(const Extension& ring,
                                    const Polynomial<Integer>& f, int levels,
                                    const Context& context) {
  const WordModulus prime(static_cast<uint64_t>(ring.characteristic()));
  const Support& support = f.support();
  Tower tower(ring, f.variables());
  tower.chain_orders_ = OrdersAt(1, support);
  Extension above = ring;
  std::vector<Order> orders = OrdersAt(0, support);
  for (int i = 0; i < levels; ++i) {
    const size_t degree =
        DegreeAbove(prime.value(),
                    static_cast<double>(above.degree()) * DegreeBound(support));
    MME_ASSIGN_OR_RETURN(SmallField field,
                         SmallField::Create(prime.value(), degree, context));
    MME_ASSIGN_OR_RETURN(HermiteBasis hermite,
                         HermiteBasis::Create(field, field.size(),
                                              MultiplicityFor(f.variables()),
                                              ModulusDigits(above), context));
    std::vector<Order> next = OrdersAt(i + 1, support);
    tower.levels_.push_back(
        {above.degree(), std::move(field), std::move(hermite), orders.size(),
         next.size(), Compositions(orders, tower.chain_orders_, next, prime)});
    above = tower.levels_.back().field.extension();
    orders = std::move(next);
  }
  std::vector<Polynomial<uint64_t>> derivatives;
  for (const Polynomial<uint64_t>& component : Components(ring, f)) {
    for (const Order& e : orders) {
      MME_RETURN_IF_ERROR(context.Poll());
      derivatives.push_back(HasseDerivative(component, e, prime));
    }
  }
  MME_ASSIGN_OR_RETURN(tower.table_, TabulateOnField(tower.levels_.back().field,
                                                     derivatives, context));
  return tower;
}

absl::StatusOr<std::vector<Digit>> Tower::EvaluateLevel(
    size_t i, size_t count, absl::Span<const Digit> curves,
    const Context& context) const {
  const TowerLevel& level = levels_[i];
  const SmallField& field = level.field;
  const bool last = i + 1 == levels_.size();
  NextPoints next;
  std::vector<Digit> below;
  if (!last) {  // Lines 10 to 17.
    MME_ASSIGN_OR_RETURN(
        next, PointsOnCurves(level, count, variables_, curves, context));
    MME_ASSIGN_OR_RETURN(
        below, EvaluateLevel(i + 1, next.count, next.curves, context));
    below = CodesOf(field, below);
  }
  const std::vector<Digit>& derivatives = last ? table_ : below;

  // Lines 23 to 30.
  const size_t curve_digits = variables_ * level.degree;
  const size_t value_digits = ring_.degree() * level.orders * level.degree;
  std::vector<Digit> values(count * value_digits);
  const auto interpolate = [&](size_t begin, size_t end) {
    CurveInterpolation interpolation(level, ring_.degree(), chain_orders_);
    for (size_t point = begin; point < end; ++point) {
      const auto curve = curves.subspan(point * curve_digits, curve_digits);
      for (Digit gamma = 0; gamma < field.size(); ++gamma) {
        const size_t index =
            last ? CellOnCurve(field, curve, level.degree, gamma)
                 : next.index[point * field.size() + gamma];
        interpolation.AddNode(
            curve, gamma,
            &derivatives[index * ring_.degree() * level.next_orders],
            &values[point * value_digits]);
      }
    }
    return absl::OkStatus();
  };
  const size_t grain = base_internal::GrainFor(
      kSmallFieldSeconds * field.size() * static_cast<double>(value_digits));
  MME_RETURN_IF_ERROR(context.ParallelFor(count, grain, interpolate));
  return values;
}

absl::StatusOr<std::vector<Integer>> Tower::Evaluate(
    const PointSet<Integer>& points, const Context& context) const {
  MME_ASSIGN_OR_RETURN(
      const std::vector<Digit> digits,
      EvaluateLevel(0, points.size(), CurveThrough(ring_, points.coordinates()),
                    context));
  const size_t each = ring_.degree() * ring_.degree();
  std::vector<Integer> values;
  for (size_t i = 0; i < points.size(); ++i) {
    values.push_back(JoinComponents(ring_, {&digits[i * each], each}));
  }
  return values;
}

Cost Tower::Estimate(const Extension& ring, const Support& support,
                     size_t points, int levels, const Context& context) {
  const auto p = static_cast<uint64_t>(ring.characteristic());
  const auto components = static_cast<double>(ring.degree());
  const auto n = static_cast<double>(MultiplicityFor(support.variables()));
  const auto orders_at = [&](int i) {
    return CountOrdersBelow(i * (n - 1) + 1, support.degrees());
  };
  auto count = static_cast<double>(points);
  double a = components;
  double size = 0;
  double products = 0;
  double bytes = 0;
  for (int i = 0; i < levels; ++i) {
    const size_t degree = DegreeAbove(p, a * DegreeBound(support));
    size = std::pow(p, degree);
    const double compositions = orders_at(i) * orders_at(1);
    const double per_node =
        n * n * (2 * a + orders_at(1)) + 20 +
        components * (n + 2) * (compositions + orders_at(i) * a);
    products += size * (count * per_node + 5 * n * a * a);
    bytes += size * (SmallField::kBytesPerElement + 4 * n * a) +
             32 * compositions +
             count * (12 * n * a + 5 * components * orders_at(i) * a + 80);
    if (i + 1 < levels) bytes += 16 * count * size;
    count = std::min(count * size, std::pow(size, n));
    a = static_cast<double>(degree);
  }
  Cost cost = EstimateTabulation(size, support, components * orders_at(levels),
                                 context.threads());
  cost.seconds = products * kSmallFieldSeconds;
  cost.bytes += bytes;
  cost.detail =
      absl::StrFormat("depth %d, %.3g derivatives on a field of %.4g elements",
                      levels, orders_at(levels), size);
  return cost;
}

}  // namespace mme::ffmme_internal
