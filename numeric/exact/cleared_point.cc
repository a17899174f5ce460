#include "numeric/exact/cleared_point.h"

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "base/internal/system.h"
#include "base/number.h"
#include "base/point_set.h"
#include "numeric/exact/numbers.h"

namespace mme::numeric_internal {
namespace {

// Each logarithm errs by under 2^-45 of the height that it enters, and a sum of
// kMaxVariables heights by under 2^-29 of itself. So units stay at exactly 0.
constexpr double kRoundingSlack = 1 + 0x1p-26;

double QuickLog2(mpz_srcptr n) {
  if (mpz_size(n) != 1) return Log2(n);
  const mp_limb_t word = mpz_getlimbn(n, 0);
  return word == 1 ? 0 : std::log2(static_cast<double>(word));
}

}  // namespace

double Height(const Numbers& numbers, size_t i, mpz_srcptr denominator) {
  if (numbers.parts() == 1) {
    const mpz_srcptr numerator = numbers.numerator(i, 0);
    return QuickLog2(mpz_cmpabs(numerator, denominator) > 0 ? numerator
                                                            : denominator);
  }
  const double below = QuickLog2(denominator);
  const auto part = [&](size_t k) {
    return QuickLog2(numbers.numerator(i, k)) +
           (below - QuickLog2(numbers.denominator(i, k)));
  };
  const auto [small, large] = std::minmax({part(0), part(1)});
  if (std::isinf(large)) return below;
  return std::max(below,
                  large + std::log2(1 + std::exp2(2 * (small - large))) / 2);
}

ClearedPoint::ClearedPoint(const base_internal::Shape& shape,
                           const ExactPoints& points)
    : shape_(shape),
      points_(points),
      denominators_(shape.variables()),
      scratch_(shape.variables()) {
  unsigned __int128 sum = 0;
  for (size_t v = 0; v < shape.variables(); ++v) {
    if (shape.degrees()[v] > 0) used_.push_back(v);
    sum += shape.degrees()[v];
  }
  may_be_common_ = shape.total_degree() < sum &&
                   shape.total_degree() < std::numeric_limits<uint64_t>::max();
}

void ClearedPoint::Set(size_t point) {
  points_.Locate(point, indices_);
  common_ = has_denominators_ = false;
  bits_ = coordinate_bits_ = 0;
  double excess = 0;
  for (size_t v : used_) {
    const mpz_srcptr q =
        points_.coordinates.CommonDenominator(indices_[v], scratch_[v]);
    const double height = Height(points_.coordinates, indices_[v], q);
    denominators_[v] = q;
    has_denominators_ |= !IsOne(q);
    bits_ += static_cast<double>(shape_.degrees()[v]) * height;
    coordinate_bits_ += height;
    if (may_be_common_) excess = std::max(excess, height - QuickLog2(q));
  }
  if (may_be_common_) TryCommon(excess);
  if (points_.layout.kind() == PointKind::kPowers) {
    power_ = points_.layout.first_power() + point;
  }
  bits_ *= static_cast<double>(power_) * kRoundingSlack;
  coordinate_bits_ *= static_cast<double>(power_);
}

void ClearedPoint::TryCommon(double excess) {
  const auto degree = static_cast<double>(shape_.total_degree());
  const mpz_ptr q = Gmp(multiple_);
  mpz_set_ui(q, 1);
  double bits = degree * excess;
  for (size_t v : used_) {
    if (bits >= bits_) return;
    if (IsOne(denominators_[v]) || mpz_divisible_p(q, denominators_[v]) != 0) {
      continue;
    }
    mpz_lcm(q, q, denominators_[v]);
    bits = degree * (excess + QuickLog2(q));
  }
  common_ = bits < bits_;
  bits_ = std::min(bits, bits_);
}

void ClearedPoint::Denominator(Integer& power, Integer& radical) {
  mpz_set_ui(Gmp(power), 1);
  mpz_set_ui(Gmp(radical), 1);
  if (!has_denominators_) return;
  // With q > 1 the exponents are at most bits(), so they do not overflow.
  const auto include = [&](mpz_srcptr q, uint64_t degree) {
    if (IsOne(q)) return;
    mpz_pow_ui(Gmp(factor_), q, degree * power_);
    power *= factor_;
    mpz_mul(Gmp(radical), Gmp(radical), q);
  };
  if (common_) return include(Gmp(multiple_), shape_.total_degree());
  for (size_t v : used_) include(denominators_[v], shape_.degrees()[v]);
}

}  // namespace mme::numeric_internal
