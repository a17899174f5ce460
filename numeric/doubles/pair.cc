#include "numeric/doubles/pair.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>

#include "absl/status/statusor.h"
#include "base/number.h"
#include "numeric/doubles/kernels.h"
#include "numeric/reals/inputs.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

// Within these exponents of 2 and of 10, nothing overflows or underflows.
constexpr int kMostTwos = 900;
constexpr int kMostTens = 48;

// The sum, exactly, where |larger| >= |smaller| or `larger` is 0.
Pair FastTwoSum(double larger, double smaller) {
  const double high = larger + smaller;
  return {high, smaller - (high - larger)};
}

// For a number that may be no double. The change is far inside the error.
Pair Inexact(Pair pair) {
  if (pair.low == 0) {
    pair.low = 0x1p-120 * std::max(std::abs(pair.high), kLeastSize);
  }
  return pair;
}

// The error is below 2^-105 s.
Pair FromApproximation(const Real& x) {
  constexpr double kFinestBits = 1100;
  constexpr int64_t kEnoughBits = 112;
  const double estimate = x.ToDouble();
  if (!std::isfinite(estimate)) return {estimate, 0};
  const double bound = x.Log2Bound();
  auto bits = static_cast<int64_t>(
      std::clamp(kEnoughBits + 8 - bound, -kFinestBits, kFinestBits));
  absl::StatusOr<Integer> near = x.Approximate(bits);
  if (near.ok() && BitLength(*near) < kEnoughBits) {  // Its terms cancel.
    bits = static_cast<int64_t>(kFinestBits);
    near = x.Approximate(bits);
  }
  if (!near.ok()) return {std::numeric_limits<double>::quiet_NaN(), 0};
  const double high = ToDouble({*near, -bits});
  if (std::isinf(high)) return {high, 0};
  // Rounding left it a multiple of 2^-bits.
  int exponent = 0;
  const Integer mantissa =
      static_cast<int64_t>(std::frexp(high, &exponent) * 0x1p53);
  const int64_t shift = exponent - 53 + bits;
  *near -=
      shift >= 0 ? Integer(mantissa << shift) : Integer(mantissa >> -shift);
  return Inexact({high, ToDouble({*near, -bits})});
}

// Exact.
Pair FromBinary(uint64_t magnitude, int exponent) {
  const auto scale =
      std::bit_cast<double>(static_cast<uint64_t>(1023 + exponent) << 52);
  const auto above = static_cast<int64_t>(magnitude >> 11);
  const auto below = static_cast<int64_t>(magnitude & 0x7FF);
  return FastTwoSum(static_cast<double>(above) * (0x1p11 * scale),
                    static_cast<double>(below) * scale);
}

// In units of 2^-106 of the product, the power of ten is off by 2, the product
// of the low parts is 1, and the two roundings are 2 and 3.
Pair FromDecimal(uint64_t magnitude, int exponent) {
  if (exponent < 0 && -exponent < int{kFives.size()} &&
      magnitude % kFives[-exponent] == 0) {
    return FromBinary(magnitude / kFives[-exponent], exponent);
  }
  static const auto kTens = [] {
    std::array<Pair, 2 * kMostTens + 1> tens;
    for (int e = -kMostTens; e <= kMostTens; ++e) {
      tens[e + kMostTens] = FromApproximation(Real::FromDecimal(false, 1, e));
    }
    return tens;
  }();
  const Pair x = FromBinary(magnitude, 0);
  const Pair y = kTens[exponent + kMostTens];
  // A plain product might be contracted into the sum below.
  const double high = std::fma(x.high, y.high, 0);
  const double rest = std::fma(x.high, y.high, -high);
  return Inexact(
      FastTwoSum(high, std::fma(x.low, y.high, std::fma(x.high, y.low, rest))));
}

}  // namespace

Pair ToPair(const Real& x) {
  const std::optional<Real::Compact> compact = x.compact();
  if (!compact.has_value()) return FromApproximation(x);
  const auto [magnitude, exponent, radix, negative] = *compact;
  const int most = radix == 2 ? kMostTwos : kMostTens;
  if (exponent < -most || exponent > most) return FromApproximation(x);
  const Pair pair = radix == 2 ? FromBinary(magnitude, exponent)
                               : FromDecimal(magnitude, exponent);
  const double sign = 1 - 2 * int{negative};
  return {sign * pair.high, sign * pair.low};
}

}  // namespace mme::numeric_internal
