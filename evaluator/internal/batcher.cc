#include "evaluator/internal/batcher.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <variant>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/types/span.h"
#include "base/complex.h"
#include "base/number.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "evaluator/internal/circuits.h"
#include "evaluator/internal/grid_part.h"
#include "evaluator/internal/requests.h"
#include "evaluator/request.h"
#include "formula/internal/graph.h"
#include "oracles/internal/height.h"
#include "oracles/real.h"

namespace mme::evaluator_internal {
namespace {

// A batch has this many points for each term, between the two sizes. A small
// batch stays in the cache, and lets reading overlap with evaluation.
constexpr size_t kBatchPointsPerTerm = 4;
constexpr size_t kSmallBatchPoints = size_t{1} << 15;
constexpr size_t kLargeBatchPoints = size_t{1} << 20;

// The memory for a batch, unless the polynomial has more terms than a large
// batch has points.
constexpr double kBatchBytes = 160 << 20;

// Of a coordinate, with its image in the domain and its successor in the next
// batch; and of a value without its digits.
constexpr double kCoordinateBytes = 40;
constexpr double kValueBytes = 48;

// A batch takes at most this share of a set memory budget.
constexpr double kBudgetShare = 0.25;

// The bits of x's numerator and denominator together.
double HeightBits(const Real& x) {
  if (const std::optional<Real::Compact> compact = x.compact()) {
    return std::bit_width(compact->magnitude - (compact->magnitude != 0)) +
           std::abs(static_cast<double>(compact->exponent)) *
               (compact->radix == 2 ? 1 : kBitsPerDigit);
  }
  const oracles_internal::Height height = oracles_internal::HeightOf(x);
  return height.numerator + height.denominator;
}

bool IsPlainlyBelowOne(const Real& x) {
  static constexpr auto kPowersOfTen = [] {
    std::array<uint64_t, 20> powers = {1};
    for (size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
    return powers;
  }();
  const std::optional<Real::Compact> compact = x.compact();
  if (!compact || compact->exponent >= 0) return false;
  const auto places = static_cast<size_t>(-int64_t{compact->exponent});
  if (compact->radix == 2)
    return places >= 64 || compact->magnitude >> places == 0;
  return places >= kPowersOfTen.size() ||
         compact->magnitude < kPowersOfTen[places];
}

// The total degrees of a numerator and a denominator, and the bits that the
// constants bring.
struct QuotientSize {
  double above = 0;
  double below = 0;
  double bits = 0;
};

// The largest among the outputs, where `constant_bits` sizes a kConstant.
QuotientSize SizeOfOutputs(const formula_internal::Graph& graph,
                           absl::FunctionRef<double(size_t)> constant_bits) {
  using formula_internal::Op;
  const std::vector<uint32_t> uses = CountUses(graph, graph.outputs);
  std::vector<QuotientSize> sizes(uses.size());
  for (size_t id = 0; id < uses.size(); ++id) {
    if (uses[id] == 0) continue;
    const formula_internal::Node node = graph.nodes[id];
    const QuotientSize a = node.has_left() ? sizes[node.left] : QuotientSize();
    const QuotientSize b =
        node.has_right() ? sizes[node.right] : QuotientSize();
    QuotientSize size = {a.above + b.above, a.below + b.below, a.bits + b.bits};
    if (node.op == Op::kVariable) size.above = 1;
    if (node.op == Op::kConstant) size.bits = constant_bits(node.right);
    if (node.op == Op::kTerms) {
      size.above =
          static_cast<double>(graph.supports[node.right].total_degree());
    }
    if (node.op == Op::kInvert) std::swap(size.above, size.below);
    if (node.op == Op::kPower) {
      const auto n = static_cast<double>(node.right);
      size = {n * a.above, n * a.below, n * a.bits};
    }
    if (node.op == Op::kAdd || node.op == Op::kSubtract) {
      size.above = std::max(a.above + b.below, a.below + b.above);
      if (size.below == 0) size.bits = std::max(a.bits, b.bits);
    }
    for (double* x : {&size.above, &size.below, &size.bits}) {
      *x = std::min<double>(*x, kMaxNumberBits);
    }
    sizes[id] = size;
  }
  QuotientSize most;
  for (const formula_internal::NodeId output : graph.outputs) {
    const QuotientSize& size = sizes[output];
    most = {std::max(most.above, size.above), std::max(most.below, size.below),
            std::max(most.bits, size.bits)};
  }
  return most;
}

// How many of `most` items fit, if each takes `share` of the room; at least 1.
size_t Fitting(double share, size_t most) {
  return static_cast<size_t>(
      std::clamp(1 / share, 1.0, static_cast<double>(most)));
}

}  // namespace

Batcher::Batcher(const RequestInfo& request, const Circuits& circuits,
                 uint64_t max_memory)
    : growth_(request.growth), value_bits_(request.value_bits) {
  std::visit([&](const auto& circuit) { Measure(circuit); }, circuits);

  // The fast methods want as many points as terms, and then those points take
  // about as much memory as the polynomial does.
  const size_t wanted =
      std::max(std::bit_ceil(terms_),
               std::clamp(std::bit_ceil(terms_) * kBatchPointsPerTerm,
                          kSmallBatchPoints, kLargeBatchPoints));
  batch_bytes_ = kBatchBytes *
                 std::max(1.0, static_cast<double>(wanted) / kLargeBatchPoints);
  if (max_memory != 0) {
    batch_bytes_ =
        std::min(batch_bytes_, kBudgetShare * static_cast<double>(max_memory));
  }
  batch_size_ = Fitting(PointBytes(0) / batch_bytes_, wanted);
}

template <typename T>
void Batcher::Measure(const Circuit<T>& circuit) {
  polynomials_ = static_cast<double>(circuit.outputs());
  degrees_.resize(circuit.variables());
  double coefficient_bits = 0;
  for (const Polynomial<T>& f : circuit.polynomials()) {
    terms_ += f.terms();
    for (size_t v = 0; v < degrees_.size(); ++v) {
      degrees_[v] =
          std::max(degrees_[v], static_cast<double>(f.support().degrees()[v]));
    }
    if (growth_ == Growth::kNone) continue;
    for (const T& c : f.coefficients()) {
      coefficient_bits = std::max(coefficient_bits, FactorBits(c));
    }
  }
  value_bits_ += coefficient_bits;
  if (growth_ == Growth::kNone || IsExpanded(circuit.graph())) return;
  // A quotient's size says little of its magnitude, so that is capped.
  const double most = growth_ == Growth::kHeight ? kMaxNumberBits : 1 << 12;
  const QuotientSize size = SizeOfOutputs(circuit.graph(), [&](size_t i) {
    return FactorBits(circuit.constants()[i]);
  });
  value_bits_ += std::min(size.bits, most);
  for (double& degree : degrees_) {
    degree = std::min(size.above + size.below, most) / degrees_.size();
  }
}

double Batcher::FactorBits(const Real& x) const {
  if (growth_ == Growth::kHeight) return HeightBits(x);
  if (growth_ == Growth::kNone) return 0;
  if (IsPlainlyBelowOne(x)) return 0;  // Spares a logarithm.
  const double bits = x.Log2Bound();
  return std::isfinite(bits) ? std::max(bits, 0.0) : 0;
}

double Batcher::FactorBits(const Complex<Real>& z) const {
  // Each of the value's two parts grows with both parts of z.
  return 2 * (FactorBits(z.real) + FactorBits(z.imag));
}

double Batcher::PointBytes(double monomial_bits) const {
  // A value's digits are held about four times over: as residues, as a number,
  // and as decimal text.
  return static_cast<double>(degrees_.size()) * kCoordinateBytes +
         polynomials_ * (kValueBytes + (value_bits_ + monomial_bits) / 2);
}

template <typename T>
double Batcher::MonomialBits(absl::Span<const T> point) const {
  double bits = 0;
  for (size_t v = 0; v < point.size(); ++v) {
    bits += degrees_[v] * FactorBits(point[v]);
  }
  return bits;
}

template <typename T>
PointSet<T> Batcher::NextOfList(const PointSet<T>& points, size_t first) const {
  const size_t most = std::min(batch_size_, points.size() - first);
  size_t count = growth_ == Growth::kNone ? most : 0;
  for (double bytes = 0; count < most && bytes < batch_bytes_; ++count) {
    bytes += PointBytes(MonomialBits(points[first + count]));
  }
  if (count == points.size()) return points;
  const absl::Span<const T> part = points.coordinates().subspan(
      first * points.variables(), count * points.variables());
  return *PointSet<T>::List(points.variables(), count,
                            {part.begin(), part.end()});
}

template <typename T>
PointSet<T> Batcher::NextOfGrid(const PointSet<T>& points, size_t first) const {
  std::vector<size_t> lengths;
  for (size_t v = 0; v < points.variables(); ++v) {
    lengths.push_back(points.axis(v).size());
  }
  const auto axes_of_part = [&](size_t most) {
    std::vector<std::vector<T>> axes;
    for (const AxisPart& part : GridPart(lengths, first, most)) {
      const auto begin = points.axis(axes.size()).begin() + part.first;
      axes.emplace_back(begin, begin + part.count);
    }
    return axes;
  };
  double bits = 0;
  const std::vector<std::vector<T>> axes = axes_of_part(batch_size_);
  for (size_t v = 0; v < axes.size(); ++v) {
    double largest = 0;
    for (const T& x : axes[v]) largest = std::max(largest, FactorBits(x));
    bits += degrees_[v] * largest;
  }
  return *PointSet<T>::Grid(
      axes_of_part(Fitting(PointBytes(bits) / batch_bytes_, batch_size_)));
}

template <typename T>
PointSet<T> Batcher::NextOfPowers(const PointSet<T>& points,
                                  size_t first) const {
  const absl::Span<const T> base = points.coordinates();
  const uint64_t exponent = points.layout().first_power() + first;
  // Here the coordinates grow too, even those that no term uses.
  double bits = MonomialBits(base);
  for (const T& x : base) bits += FactorBits(x);
  const auto bytes = [&](double count) {
    return count * PointBytes((static_cast<double>(exponent) + count) * bits);
  };
  size_t count = std::min(batch_size_, points.size() - first);
  while (count > 1 && bytes(static_cast<double>(count)) > batch_bytes_) {
    count /= 2;
  }
  return *PointSet<T>::Powers({base.begin(), base.end()}, count, exponent);
}

Points Batcher::NextBatch(const Points& points, size_t first) const {
  return std::visit(
      [&](const auto& set) -> Points {
        if (set.kind() == PointKind::kGrid) return NextOfGrid(set, first);
        if (set.kind() == PointKind::kPowers) return NextOfPowers(set, first);
        return NextOfList(set, first);
      },
      points);
}

}  // namespace mme::evaluator_internal
