#include "numeric/reals/refine/term_bounds.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/point_set.h"
#include "base/support.h"
#include "numeric/reals/inputs.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

// Covers the rounding of the sums and products below.
constexpr double kRounding = 1 + 0x1p-24;
constexpr double kLog2Of5 = 2.321928094887363;

// A common denominator 2^twos 5^fives r. Inline numbers need no big number.
class CommonDenominator {
 public:
  void Add(const Real& x) {
    if (const std::optional<Real::Compact> compact = x.compact()) {
      twos_ = std::max(twos_, -int64_t{compact->exponent});
      if (compact->radix == 10) {
        fives_ = std::max(fives_, -int64_t{compact->exponent});
      }
      return;
    }
    if (!known_ || x.is_integer()) return;
    const absl::StatusOr<Rational> fraction = x.ToRational();
    known_ = fraction.ok();
    if (known_) rest_.emplace_back(mpq_denref(Gmp(*fraction)));
  }

  double Log2Bound() && {
    if (!known_) return kInfinity;
    // Pairs of like size keep the least common multiple nearly linear.
    for (size_t gap = 1; gap < rest_.size(); gap *= 2) {
      for (size_t i = 0; i + gap < rest_.size(); i += 2 * gap) {
        mpz_lcm(Gmp(rest_[i]), Gmp(rest_[i]), Gmp(rest_[i + gap]));
      }
    }
    return kRounding * (static_cast<double>(twos_) +
                        kLog2Of5 * static_cast<double>(fives_) +
                        (rest_.empty() ? 0 : Log2(rest_[0])));
  }

 private:
  bool known_ = true;
  int64_t twos_ = 0;
  int64_t fives_ = 0;
  std::vector<Integer> rest_;
};

// Monomials may grow by this many bits before their point is set apart. A grid
// is worth more to keep whole.
constexpr double kListGrowth = 64;
constexpr double kGridGrowth = 1024;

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

double Log2DenominatorOf(const RealArray& array, size_t begin, size_t end) {
  CommonDenominator denominator;
  for (size_t i = begin; i < end; ++i) {
    for (size_t part = 0; part < array.parts(); ++part) {
      denominator.Add(array.at(i, part));
    }
  }
  return std::move(denominator).Log2Bound();
}

}  // namespace

absl::StatusOr<int64_t> TermBounds::UsualSize() const {
  MME_ASSIGN_OR_RETURN(const double log2_coefficient,
                       system_.Log2LargestCoefficient());
  return log2_coefficient == -kInfinity ? 0 : ToSize(log2_coefficient);
}

absl::StatusOr<std::vector<Guess>> TermBounds::GuessLarge(
    const RealPoints& points, const base_internal::Context& context) const {
  const double allowed =
      points.kind() == PointKind::kGrid ? kGridGrowth : kListGrowth;
  std::vector<Guess> large;
  if (!points.MayPass(allowed / system_.TotalDegree())) return large;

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

// Each part of a value is an integer over the coefficients' least common
// denominator times the coordinates', raised to the degrees.
double TermBounds::Log2Denominator(const RealPoints& points, size_t point,
                                   size_t j) const {
  const double coefficients = **memo_.Get<double>(absl::StrCat(j), [&] {
    const RealArray& array = system_.coefficients(j);
    return Log2DenominatorOf(array, 0, array.size());
  });
  const PointLayout& layout = points.layout();
  const uint64_t exponent = layout.kind() == PointKind::kPowers
                                ? layout.first_power() + points.NumberOf(point)
                                : 1;
  if (exponent == 0) return coefficients;
  const absl::Span<const uint64_t> degrees = system_.support(j).degrees();
  double sum = 0;
  for (size_t v = 0; v < degrees.size(); ++v) {
    if (degrees[v] == 0) continue;
    const size_t index = points.IndexOf(point, v);
    sum += static_cast<double>(degrees[v]) *
           Log2DenominatorOf(points.stored(), index, index + 1);
  }
  return coefficients + kRounding * sum * static_cast<double>(exponent);
}

bool TermBounds::IsReal(const RealPoints& points, size_t point,
                        size_t j) const {
  for (size_t v = 0; v < points.variables(); ++v) {
    if (!IsZero(points.at(point, v, 1))) return false;
  }
  return **memo_.Get<bool>(absl::StrCat(j), [&] {
    return std::ranges::all_of(system_.coefficients(j).As<Complex<Real>>(),
                               [](const auto& c) { return IsZero(c.imag); });
  });
}

}  // namespace mme::numeric_internal
