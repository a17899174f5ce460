#include "numeric/reals/refine/goals.h"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>

#include "absl/types/span.h"
#include "base/number.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/floating.h"

namespace mme::numeric_internal {
namespace {

using Wide = unsigned __int128;

// Below every accuracy, and far from overflow.
constexpr int64_t kTopOfZero = std::numeric_limits<int64_t>::min() / 2;

// The least b with |x| < 2^b.
int64_t TopOf(const DyadicView& x) {
  const int64_t length = BitLength(x.mantissa);
  return length == 0 ? kTopOfZero : length + x.exponent;
}

// Whether the truth equals a multiple of 2^-fraction_bits that is less than
// 2^(1 - bits) from it: two such fractions that differ are further apart.
bool IsPinned(const Enclosure& enclosure, int64_t fraction_bits) {
  return static_cast<double>(enclosure.bits - 1 - fraction_bits) >=
         enclosure.log2_denominator();
}

// floor(|x| / 2^unit), which must be below 2^128.
Wide LeadingBits(const DyadicView& x, int64_t unit) {
  const int64_t cut = std::max<int64_t>(unit - x.exponent, 0);
  const auto word = [&](int64_t i) {
    return Wide{mpz_getlimbn(x.mantissa, cut / 64 + i)};
  };
  const Wide bits =
      (word(2) << 64 | word(1)) << (64 - cut % 64) | word(0) >> (cut % 64);
  return bits << std::max<int64_t>(x.exponent - unit, 0);
}

// The common case: a normal double, well inside its interval.
std::optional<double> RoundQuickly(const DyadicView& x, int64_t bits) {
  constexpr int kKeptBits = 120;
  constexpr int kGuardBits = kKeptBits - 53;
  const int64_t top = TopOf(x);
  const int64_t unit = top - kKeptBits;
  // An error below a quarter of the last place is safe at a power of two too.
  if (top < -1000 || top > 1000 || -bits - unit > kGuardBits - 2) {
    return std::nullopt;
  }
  const Wide error = Wide{1} << std::max<int64_t>(-bits - unit, 0);
  const Wide middle = LeadingBits(x, unit) + (Wide{1} << (kGuardBits - 1));
  const auto low = static_cast<int64_t>((middle - error) >> kGuardBits);
  if (low != static_cast<int64_t>((middle + 1 + error) >> kGuardBits)) {
    return std::nullopt;
  }
  const auto power =
      std::bit_cast<double>(static_cast<uint64_t>(1023 + top) << 52);
  return static_cast<double>(mpz_sgn(x.mantissa) * low) * 0x1p-53 * power;
}

// Infinity stands for 2^1024.
Dyadic ToDyadic(double x) {
  if (std::isinf(x)) return {x < 0 ? -1 : 1, 1024};
  int exponent = 0;
  const auto mantissa = static_cast<int64_t>(std::frexp(x, &exponent) * 0x1p53);
  return {mantissa, exponent - 53};
}

std::optional<double> RoundCarefully(const Enclosure& enclosure,
                                     const DyadicView& x) {
  if (TopOf(x) <= -enclosure.bits) {
    // The truth is below 2^(1 - bits).
    if (enclosure.bits > 1076 || IsPinned(enclosure, 0)) return 0.0;
    return std::nullopt;
  }
  // Far past the range of doubles, one bit of the number is enough.
  if (TopOf(x) > 1026 && TopOf(x) > 2 - enclosure.bits) {
    return mpz_sgn(x.mantissa) * std::numeric_limits<double>::infinity();
  }
  const int64_t unit = std::min(x.exponent, -enclosure.bits);
  Integer middle;
  ShiftInteger(x.mantissa, x.exponent - unit, middle);
  const Integer error = Integer(1) << (-enclosure.bits - unit);
  const double low = ToDouble({middle - error, unit});
  const double high = ToDouble({middle + error, unit});
  if (low == high) return low == 0 ? 0.0 : low;
  if (std::nextafter(low, high) != high) return std::nullopt;

  Dyadic tie = ToDyadic(low);
  Floating(128).Add(tie, ToDyadic(high));
  --tie.exponent;
  Shorten(tie);
  if (!IsPinned(enclosure, std::max<int64_t>(0, -tie.exponent))) {
    return std::nullopt;
  }
  const double even = ToDouble(tie);
  return even == 0 ? 0.0 : even;
}

}  // namespace

Goal DigitsGoal(int64_t digits) {
  constexpr double kAboveLog2Of10 = 3.32192809489;
  const double bits = static_cast<double>(digits - 1) * kAboveLog2Of10;
  return {5 + static_cast<int64_t>(std::ceil(bits)), "zero"};
}

bool RoundToDigits(const Enclosure& enclosure, int64_t relative_bits,
                   absl::Span<Dyadic* const> value) {
  int64_t top = kTopOfZero;
  for (const DyadicView& x : enclosure.parts) top = std::max(top, TopOf(x));
  const bool is_zero = top <= -enclosure.bits && IsPinned(enclosure, 0);
  if (!is_zero && top + enclosure.bits < relative_bits) return false;
  for (size_t part = 0; part < value.size(); ++part) {
    const DyadicView& x = enclosure.parts[part];
    if (TopOf(x) <= -enclosure.bits) {
      *value[part] = Dyadic();
    } else {
      mpz_set(Gmp(value[part]->mantissa), x.mantissa);
      value[part]->exponent = x.exponent;
    }
  }
  return true;
}

std::optional<double> RoundToDouble(const Enclosure& enclosure, size_t part) {
  const DyadicView& x = enclosure.parts[part];
  const std::optional<double> quick = RoundQuickly(x, enclosure.bits);
  if (quick.has_value()) return quick;
  return enclosure.is_zero(part) ? 0 : RoundCarefully(enclosure, x);
}

}  // namespace mme::numeric_internal
