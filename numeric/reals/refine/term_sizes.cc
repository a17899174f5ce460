// What TermBounds knows of the sizes of the values.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <tuple>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/point_set.h"
#include "base/support.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/refine/term_bounds.h"

namespace mme::numeric_internal {
namespace {

// Monomials may grow by this many bits before their point is set apart. A grid
// is worth more to keep whole.
constexpr double kListGrowth = 64;
constexpr double kGridGrowth = 1024;

// From so many points on, one look at every term costs little beside the job.
constexpr size_t kPointsWorthAScan = 2048;

// A guess that is too high by so many bits is mended.
constexpr int64_t kNotableBits = 16;

// Smaller values are left to the later rounds, where a double needs no bits.
constexpr double kLeastUsualSize = -1000;

// About log2 of the largest modulus that each variable has in a list or a grid.
std::vector<double> RoughBoxOf(const RealPoints& points) {
  const RealArray& stored = points.stored();
  const PointLayout& layout = points.layout();
  const bool grid = layout.kind() == PointKind::kGrid;
  std::vector<double> box(points.variables(), -kInfinity);
  std::vector<double> squares(box.size(), 0);
  for (size_t i = 0, v = 0; i < stored.size(); ++i) {
    while (grid && i == layout.axis_start(v + 1)) ++v;
    const double square = stored.QuickSquare(i);
    if (square < kInfinity) {
      squares[v] = std::max(squares[v], square);
    } else {
      box[v] = std::max(box[v], stored.Log2Bound(i));
    }
    if (!grid && ++v == box.size()) v = 0;
  }
  for (size_t v = 0; v < box.size(); ++v) {
    box[v] = std::max(box[v], std::log2(squares[v]) / 2);
  }
  return box;
}

// Sorts points so that neighbours have terms of like size.
struct Rank {
  uint64_t zeros = 0;  // Which coordinates are zero, as a hash.
  double growth = 0;   // That of the top degrees in the others.
  size_t point = 0;
};

absl::StatusOr<std::vector<Rank>> SortBySize(
    const RealPoints& points, absl::Span<const uint64_t> degrees) {
  std::vector<Rank> ranks(points.size());
  std::vector<double> sizes;
  for (size_t point = 0; point < points.size(); ++point) {
    MME_RETURN_IF_ERROR(points.Log2Bounds(point, sizes));
    Rank& rank = ranks[point];
    rank.point = point;
    for (size_t v = 0; v < degrees.size(); ++v) {
      if (degrees[v] == 0) continue;
      if (sizes[v] == -kInfinity) {
        rank.zeros |= uint64_t{1} << (v % 64);
      } else {
        rank.growth += static_cast<double>(degrees[v]) * sizes[v];
      }
    }
  }
  std::ranges::sort(ranks, {}, [](const Rank& rank) {
    return std::tuple(rank.zeros, rank.growth, rank.point);
  });
  return ranks;
}

// Terms that are likely to be the largest at large points.
struct Witness {
  size_t polynomial;
  size_t term;
};

// The last term, and the first of top degree in each of the first variables.
std::vector<Witness> FindWitnesses(const RealSystem& system) {
  constexpr size_t kMostVariables = 16;
  std::vector<Witness> witnesses;
  std::vector<bool> found(std::min(kMostVariables, system.variables()));
  for (size_t j = 0; j < system.size(); ++j) {
    const Support& support = system.support(j);
    support.ForEachTerm([&](size_t term, Monomial monomial) {
      for (const auto [v, exponent] : monomial) {
        if (v >= found.size() || found[v]) continue;
        found[v] = exponent == system.shape().degrees()[v];
        if (found[v]) witnesses.push_back({j, term});
      }
    });
    if (j == 0 && support.terms() > 0) {
      witnesses.push_back({j, support.terms() - 1});
    }
  }
  return witnesses;
}

}  // namespace

absl::StatusOr<Guesses> TermBounds::GuessSizes(
    const RealPoints& points, const base_internal::Context& context) const {
  MME_ASSIGN_OR_RETURN(const double log2_coefficient,
                       system_.Log2LargestCoefficient());
  Guesses guesses{
      .usual = log2_coefficient == -kInfinity ? 0 : ToSize(log2_coefficient),
      .large = {}};
  const double allowed =
      points.kind() == PointKind::kGrid ? kGridGrowth : kListGrowth;
  const bool may_grow = points.MayPass(allowed / system_.TotalDegree());
  // In other units, the coefficients say nothing about the terms.
  if (points.size() >= kPointsWorthAScan &&
      points.kind() != PointKind::kPowers &&
      (may_grow || !SeemsToReach(points, guesses.usual))) {
    const double largest = system_.Log2LargestTerm(RoughBoxOf(points));
    if (largest > kLeastUsualSize &&
        ToSize(largest) < guesses.usual - kNotableBits) {
      guesses.usual = ToSize(largest);
    }
    if (largest <= log2_coefficient + allowed) return guesses;
  }
  if (may_grow) {
    MME_ASSIGN_OR_RETURN(guesses.large, GuessLarge(points, allowed, context));
  }
  return guesses;
}

bool TermBounds::SeemsToReach(const RealPoints& points, int64_t size) const {
  std::vector<double> sizes;
  if (!points.Log2Bounds(points.size() / 3, sizes).ok()) return true;
  std::vector<Power> scratch;
  for (size_t j = 0; j < polynomials(); ++j) {
    const Support& support = system_.support(j);
    if (support.terms() > 0 &&
        system_.Log2Term(j, 0, support.MonomialOf(0, scratch), sizes) <
            static_cast<double>(size - kNotableBits)) {
      return false;
    }
  }
  return true;
}

double TermBounds::CountSmallSizes(const RealPoints& points, int64_t usual,
                                   double step) const {
  constexpr size_t kSamples = 8;
  constexpr size_t kMostTerms = 64;
  if (system_.shape().terms() > kMostTerms || points.size() < 32 * kSamples ||
      SeemsToReach(points, usual)) {
    return 0;
  }
  const size_t stride = points.size() / kSamples;
  std::vector<double> sizes;
  double values = 0;
  double least = kInfinity;
  double most = -kInfinity;
  for (size_t i = 0; i < kSamples; ++i) {
    if (!points.Log2Bounds(i * stride + i, sizes).ok()) return 0;
    for (size_t j = 0; j < polynomials(); ++j) {
      const double size = system_.Log2LargestTerm(j, sizes);
      if (size == -kInfinity || size + step > static_cast<double>(usual)) {
        continue;
      }
      values += static_cast<double>(stride);
      least = std::min(least, size);
      most = std::max(most, size);
    }
  }
  return values == 0 ? 0 : std::min(values, 1 + (most - least) / step);
}

absl::StatusOr<std::vector<double>> TermBounds::Log2LargestTerms(
    const RealPoints& points, size_t j, bool close,
    const base_internal::Context& context) const {
  // A point pays for some 16 terms, or for less than its evaluation.
  const Support& support = system_.support(j);
  const size_t sharers = std::clamp<size_t>(
      close ? 1 : std::min(support.terms() / 16, points.size() / 4), 1, 256);
  MME_ASSIGN_OR_RETURN(const std::vector<Rank> ranks,
                       SortBySize(points, support.degrees()));
  std::vector<double> bounds(points.size());
  std::vector<double> sizes;
  std::vector<double> box;
  for (size_t begin = 0, end = 0; begin < ranks.size(); begin = end) {
    MME_RETURN_IF_ERROR(context.Poll());
    box.assign(points.variables(), -kInfinity);
    for (; end < std::min(ranks.size(), begin + sharers) &&
           ranks[end].zeros == ranks[begin].zeros;
         ++end) {
      MME_RETURN_IF_ERROR(points.Log2Bounds(ranks[end].point, sizes));
      for (size_t v = 0; v < box.size(); ++v) {
        box[v] = std::max(box[v], sizes[v]);
      }
    }
    const double largest = system_.Log2LargestTerm(j, box);
    for (size_t i = begin; i < end; ++i) bounds[ranks[i].point] = largest;
  }
  return bounds;
}

absl::StatusOr<std::vector<Guess>> TermBounds::GuessLarge(
    const RealPoints& points, double allowed,
    const base_internal::Context& context) const {
  std::vector<Guess> large;
  const double log2_coefficient = *system_.Log2LargestCoefficient();
  std::shared_ptr<const std::vector<Witness>> witnesses;
  std::vector<double> sizes;
  std::vector<Power> scratch;
  for (size_t point = 0; point < points.size(); ++point) {
    MME_RETURN_IF_ERROR(points.Log2Bounds(point, sizes));
    const double growth = system_.Log2Growth(sizes);
    if (growth <= allowed) continue;
    if (witnesses == nullptr) {
      witnesses = *memo_.Get<std::vector<Witness>>(
          "", [&] { return FindWitnesses(system_); });
    }
    double size = -kInfinity;
    for (const auto [j, term] : *witnesses) {
      size = std::max(
          size,
          system_.Log2Term(
              j, term, system_.support(j).MonomialOf(term, scratch), sizes));
    }
    if (size < log2_coefficient + growth - kScannedBits) {
      MME_RETURN_IF_ERROR(context.Poll());
      size = system_.Log2LargestTerm(sizes);
    }
    if (size > log2_coefficient + allowed)
      large.push_back({point, ToSize(size)});
  }
  return large;
}

}  // namespace mme::numeric_internal
