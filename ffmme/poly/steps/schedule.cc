#include "ffmme/poly/steps/schedule.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "base/internal/system.h"
#include "base/support.h"
#include "ffmme/poly/steps/matrix_kernels.h"

namespace mme::ffmme_internal {
namespace {

// Placing a term that shares the place of an earlier one.
constexpr double kScheduleRepeatSeconds = 4e-9;

// The cells per monomial of a matrix that is not full.
constexpr double kRaggedCells = 2.5;

// A bound on the monomials in some variables, by their box and their simplex.
struct MonomialCount {
  // With one more variable, which takes `length` exponents.
  MonomialCount With(double length) const {
    if (length <= 1) return *this;
    const double more = variables + 1;
    const double next_simplex = simplex * (total_degree + more) / more;
    return {total_degree, more, next_simplex,
            std::min(value * length, next_simplex)};
  }

  double total_degree;
  double variables = 0;
  double simplex = 1;
  double value = 1;
};

// The distance between the terms of a dense support that differ by a factor of
// `variable`. Zero if the support is sparse.
size_t DenseStride(const Support& support, size_t variable) {
  size_t stride = support.is_dense() ? 1 : 0;
  for (size_t v = variable + 1; v < support.variables(); ++v) {
    stride *= support.degrees()[v] + 1;
  }
  return stride;
}

}  // namespace

// A node steps from its sibling with the next lower exponent, or its parent.
// Parents have lower numbers than their children, so they come first.
MonomialChain MonomialTrie::ToChain() const {
  std::vector<std::pair<Edge, size_t>> edges(children_.begin(),
                                             children_.end());
  std::ranges::sort(edges);
  MonomialChain chain;
  chain.nodes = size_;
  absl::flat_hash_map<std::pair<size_t, uint64_t>, size_t> multipliers;
  for (size_t i = 0; i < edges.size(); ++i) {
    auto [from, variable, gap] = edges[i].first;
    if (i > 0) {
      const auto [parent, last_variable, exponent] = edges[i - 1].first;
      if (parent == from && last_variable == variable) {
        from = edges[i - 1].second;
        gap -= exponent;
      }
    }
    const auto [multiplier, is_new] =
        multipliers.try_emplace({variable, gap}, multipliers.size());
    if (is_new) chain.multipliers.push_back({variable, gap});
    chain.steps.push_back({edges[i].second, from, multiplier->second});
  }
  return chain;
}

StepSplit StepSplit::For(const base_internal::Shape& shape, EntryPart part,
                         double giant_cost) {
  const auto unit_of = [&](size_t v) {
    return v == part.variable ? part.length : 1;
  };
  const auto length_of = [&](size_t v) {
    const uint64_t steps = shape.degrees()[v] / unit_of(v);
    return static_cast<double>(steps) + 1;
  };
  const MonomialCount none{static_cast<double>(shape.total_degree())};
  std::vector<MonomialCount> after(shape.variables() + 1, none);
  for (size_t v = shape.variables(); v-- > 0;) {
    after[v] = after[v + 1].With(length_of(v));
  }
  const auto polynomials = static_cast<double>(shape.supports().size());
  const double terms = std::max(1.0, static_cast<double>(shape.terms()));
  const double monomials = std::min(terms, polynomials * after[0].value);

  StepSplit best{.part = part};
  double least = std::numeric_limits<double>::infinity();
  MonomialCount before = none;
  for (size_t v = 0; v < shape.variables(); ++v) {
    const double length = length_of(v);
    const double balanced =
        std::sqrt(giant_cost * std::min(monomials, polynomials * before.value) *
                  length / std::min(monomials, after[v + 1].value));
    for (const double radix :
         {1.0, std::clamp(std::round(balanced), 1.0, length)}) {
      const double babies = std::min(monomials, after[v + 1].With(radix).value);
      const double giants =
          std::min(monomials,
                   polynomials * before.With(std::ceil(length / radix)).value);
      if (babies + giant_cost * giants >= least) continue;
      least = babies + giant_cost * giants;
      best = {part, v, static_cast<uint64_t>(radix) * unit_of(v), babies,
              giants};
    }
    before = before.With(length);
  }
  best.cells =
      std::min(std::ceil(best.giants / kTileRows) * kTileRows * best.babies,
               kRaggedCells * monomials + kTileRows * best.babies);
  // The sparser the support, the more gaps between its exponents.
  best.multipliers = std::min(
      best.babies + best.giants - 2,
      (before.variables + 1) * polynomials * after[0].value / monomials);
  return best;
}

StepSchedule StepSchedule::For(const base_internal::Shape& shape,
                               const StepSplit& split) {
  StepSchedule schedule;
  schedule.cell_of.reserve(shape.terms());
  MonomialTrie babies(1);
  MonomialTrie giants(shape.supports().size());
  // The pairs of a tile and a column, numbered as they come.
  absl::flat_hash_map<std::pair<size_t, size_t>, size_t> strips;
  for (size_t j = 0; j < shape.supports().size(); ++j) {
    const Support& support = shape.supports()[j];
    const size_t stride = DenseStride(support, split.part.variable);
    support.ForEachTerm([&](size_t /*term*/, Monomial monomial) {
      if (stride > 0 && split.part.Of(monomial) > 0) {
        // The cell of the term with one factor fewer.
        schedule.cell_of.push_back(*(schedule.cell_of.end() - stride));
        return;
      }
      size_t row = j;
      size_t column = 0;
      for (const Power power : monomial) {
        const uint64_t exponent = power.exponent - split.part.Of(power);
        uint64_t low = power.variable > split.variable ? exponent : 0;
        if (power.variable == split.variable) low = exponent % split.radix;
        row = giants.Times(row, {power.variable, exponent - low});
        column = babies.Times(column, {power.variable, low});
      }
      const size_t strip =
          strips.try_emplace({row / kTileRows, column}, strips.size())
              .first->second;
      schedule.cell_of.push_back(strip * kTileRows + row % kTileRows);
    });
  }
  schedule.babies = babies.ToChain();
  schedule.giants = giants.ToChain();

  std::vector<std::pair<std::pair<size_t, size_t>, size_t>> sorted(
      strips.begin(), strips.end());
  std::ranges::sort(sorted);
  std::vector<size_t> rank(sorted.size());
  schedule.tile_starts.resize((giants.size() + kTileRows - 1) / kTileRows + 1);
  for (const auto& [place, strip] : sorted) {
    rank[strip] = schedule.columns.size();
    schedule.columns.push_back(place.second);
    ++schedule.tile_starts[place.first + 1];
  }
  std::partial_sum(schedule.tile_starts.begin(), schedule.tile_starts.end(),
                   schedule.tile_starts.begin());
  for (size_t& cell : schedule.cell_of) {
    cell = rank[cell / kTileRows] * kTileRows + cell % kTileRows;
  }
  return schedule;
}

double StepSchedule::Seconds(const base_internal::Shape& shape,
                             const StepSplit& split) {
  const auto terms = static_cast<double>(shape.terms());
  const bool dense = shape.supports()[0].is_dense();
  return terms * kScheduleRepeatSeconds +
         (dense ? split.cells : terms) * kScheduleTermSeconds;
}

size_t StepSchedule::cells() const {
  return std::max<size_t>(columns.size(), 2) * kTileRows;
}

}  // namespace mme::ffmme_internal
