// What TermBounds knows exactly: denominators, and the parts that vanish.

#include "numeric/reals/refine/term_bounds.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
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

// A set of parts has bit p for part p.
constexpr char kRealPart = 1;
constexpr char kImaginaryPart = 2;
constexpr char kBothParts = kRealPart | kImaginaryPart;

// The parts of a complex number that may not be zero.
char PartsOf(const RealArray& array, size_t index) {
  return static_cast<char>((IsZero(array.at(index, 0)) ? 0 : kRealPart) |
                           (IsZero(array.at(index, 1)) ? 0 : kImaginaryPart));
}

// Those of polynomial j, where no coordinate has both. Each factor i moves a
// term from one part to the other.
char PartsOfValue(const RealSystem& system, size_t j,
                  const std::string& coordinates) {
  const Support& support = system.support(j);
  std::vector<Power> scratch;
  int sum = 0;
  for (size_t term = 0; term < support.terms() && sum != kBothParts; ++term) {
    int parts =
        static_cast<unsigned char>(PartsOf(system.coefficients(j), term));
    for (const auto [v, exponent] : support.MonomialOf(term, scratch)) {
      if (coordinates[v] == 0) parts = 0;
      if (coordinates[v] == kImaginaryPart && exponent % 2 == 1) {
        parts = (parts << 1 | parts >> 1) & kBothParts;
      }
    }
    sum |= parts;
  }
  return static_cast<char>(sum);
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

bool TermBounds::IsZeroPart(const RealPoints& points, size_t point, size_t j,
                            size_t part) const {
  if (points.parts() == 1) return false;
  const PointLayout& layout = points.layout();
  const uint64_t exponent = layout.kind() == PointKind::kPowers
                                ? layout.first_power() + points.NumberOf(point)
                                : 1;
  std::string coordinates(points.variables(), kRealPart);
  for (size_t v = 0; v < coordinates.size() && exponent > 0; ++v) {
    if (!Occurs(v)) continue;
    const char parts = PartsOf(points.stored(), points.IndexOf(point, v));
    if (parts == kBothParts) return false;
    if (parts != kImaginaryPart || exponent % 2 == 1) coordinates[v] = parts;
  }
  const auto values = *parts_.Get<std::string>(coordinates, [&] {
    std::string parts(polynomials(), 0);
    for (size_t k = 0; k < parts.size(); ++k) {
      parts[k] = PartsOfValue(system_, k, coordinates);
    }
    return parts;
  });
  return ((*values)[j] & (part == 0 ? kRealPart : kImaginaryPart)) == 0;
}

}  // namespace mme::numeric_internal
