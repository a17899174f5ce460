// The bounds, estimates and roundings of exact.h.

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <limits>

#include "absl/status/status.h"
#include "base/number.h"
#include "oracles/internal/exact.h"
#include "oracles/internal/interval.h"
#include "oracles/internal/parts.h"
#include "oracles/real.h"

namespace mme::oracles_internal {
namespace {

// Sets `result` to floor(n * 2^shift).
void ShiftFloor(mpz_ptr result, mpz_srcptr n, int64_t shift) {
  if (shift >= 0) {
    mpz_mul_2exp(result, n, shift);
  } else {
    mpz_fdiv_q_2exp(result, n, -shift);
  }
}

}  // namespace

double ExactLog2Bound(const Real& x) {
  if (IsZero(x)) return -std::numeric_limits<double>::infinity();
  const Parts parts(x);
  const double top = Log2(parts.numerator);
  const double rest =
      parts.denominator ? -Log2(parts.denominator) : parts.Log2Scale();
  // Each term has a relative error below 2^-48, and each sum adds 2^-53.
  return top + rest + 0x1p-47 * (top + std::abs(rest));
}

// In units of 2^-53, cutting an integer to a double costs 2 and each of at
// most five further operations 1.
double ExactToDouble(const Real& x) {
  constexpr int64_t kExactFives = 22;
  constexpr int64_t kBeyondDoubles = 1 << 16;
  const Parts parts(x);
  const int64_t fives = parts.radix == 10 ? parts.exponent : 0;
  if (std::abs(fives) > kShortExponent) {
    return EncloseExact(x, 128).Midpoint();
  }
  mp_exp_t twos = 0;
  double value = mpz_get_d_2exp(&twos, parts.numerator);
  if (parts.denominator) {
    mp_exp_t below = 0;
    value /= mpz_get_d_2exp(&below, parts.denominator);
    twos -= below;
  }
  for (int64_t left = std::abs(fives); left > 0; left -= kExactFives) {
    const auto power =
        static_cast<double>(kPowersOfFive[std::min(left, kExactFives)]);
    value = fives > 0 ? value * power : value / power;
  }
  return std::ldexp(
      value, static_cast<int>(std::clamp<int64_t>(
                 twos + parts.exponent, -kBeyondDoubles, kBeyondDoubles)));
}

Interval EncloseExact(const Real& x, int64_t precision) {
  const Parts parts(x);
  Interval result =
      Interval::Scaled(parts.numerator, parts.radix, parts.exponent, precision);
  if (!parts.denominator) return result;
  return result.Multiply(
      Interval::Scaled(parts.denominator, 2, 0, precision).Reciprocal());
}

// With y = floor(x * 2^(k+1)), the answer is floor((y + 1) / 2). Flooring after
// each division by a positive integer equals flooring once, so y is exact as
// long as all multiplications come first.
absl::Status RoundExact(const Real& x, int64_t k, Integer& b) {
  const Parts parts(x);
  // Above log2 |x * 2^k|, up to rounding errors far below 1.
  const double bits =
      parts.NumeratorBits() + static_cast<double>(k) +
      (parts.denominator ? static_cast<double>(1 - BitLength(parts.denominator))
                         : parts.Log2Scale());
  mpz_ptr y = Gmp(b);
  if (bits < -2 || IsZero(x)) {
    mpz_set_ui(y, 0);
    return absl::OkStatus();
  }
  if (bits > kMaxRealBits) return TooManyBits();

  const int64_t fives = parts.radix == 10 ? parts.exponent : 0;
  if (fives == 0 && !parts.denominator && parts.exponent + k >= 0) {
    mpz_mul_2exp(y, parts.numerator, parts.exponent + k);  // Nothing to round.
    return absl::OkStatus();
  }
  mpz_srcptr numerator = parts.numerator;
  if (fives > 0) {
    mpz_set(y, numerator);
    ScaleByFives(y, fives);
    numerator = y;
  }
  ShiftFloor(y, numerator, parts.exponent + k + 1);
  if (fives < 0) ScaleByFives(y, fives);
  if (parts.denominator) mpz_fdiv_q(y, y, parts.denominator);
  mpz_cdiv_q_2exp(y, y, 1);
  return absl::OkStatus();
}

}  // namespace mme::oracles_internal
