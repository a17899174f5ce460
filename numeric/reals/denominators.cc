#include "numeric/reals/denominators.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "base/number.h"
#include "base/point_set.h"
#include "base/support.h"
#include "numeric/fixed/inputs.h"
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

double Log2Denominator(const RealArray& coefficients) {
  return Log2DenominatorOf(coefficients, 0, coefficients.size());
}

double Log2Denominator(const Support& support, const RealPoints& points,
                       size_t point) {
  const PointLayout& layout = points.layout();
  const uint64_t exponent = layout.kind() == PointKind::kPowers
                                ? layout.first_power() + points.NumberOf(point)
                                : 1;
  if (exponent == 0) return 0;
  double sum = 0;
  for (size_t v = 0; v < support.variables(); ++v) {
    if (support.degrees()[v] == 0) continue;
    const size_t index = points.IndexOf(point, v);
    sum += static_cast<double>(support.degrees()[v]) *
           Log2DenominatorOf(points.stored(), index, index + 1);
  }
  return kRounding * sum * static_cast<double>(exponent);
}

}  // namespace mme::numeric_internal
