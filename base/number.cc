#include "base/number.h"

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include "base/internal/float_mode.h"

namespace mme {

Rational ToRational(const Dyadic& value) {
  Rational result;
  mpq_set_z(Gmp(result), Gmp(value.mantissa));
  if (value.exponent >= 0) {
    mpq_mul_2exp(Gmp(result), Gmp(result), value.exponent);
  } else {
    mpq_div_2exp(Gmp(result), Gmp(result), -value.exponent);
  }
  return result;
}

double ToDouble(const Dyadic& value) {
  return base_internal::InDefaultFloatMode([&]() -> double {
    using Limits = std::numeric_limits<double>;
    constexpr int64_t kLeastUnit = Limits::min_exponent - Limits::digits;
    mpz_srcptr mantissa = Gmp(value.mantissa);
    const double sign = mpz_sgn(mantissa);
    if (sign == 0) return 0;
    const int64_t bits = BitLength(mantissa);
    if (value.exponent > Limits::max_exponent - bits) {
      return sign * Limits::infinity();
    }
    if (value.exponent < kLeastUnit - bits) return sign * 0.0;

    // The result is a whole multiple of 2^unit.
    const int64_t unit = std::max(
        {value.exponent + bits - Limits::digits, kLeastUnit, value.exponent});
    const auto dropped = static_cast<mp_bitcnt_t>(unit - value.exponent);
    const auto bits_from = [&](mp_bitcnt_t position) {
      const auto limb = static_cast<mp_size_t>(position / 64);
      const auto pair =
          static_cast<unsigned __int128>(mpz_getlimbn(mantissa, limb + 1))
              << 64 |
          mpz_getlimbn(mantissa, limb);
      return static_cast<uint64_t>(pair >> (position % 64));
    };
    uint64_t kept = bits_from(dropped);
    if (dropped > 0 && (bits_from(dropped - 1) & 1) != 0) {
      const bool tie = mpz_scan1(mantissa, 0) == dropped - 1;
      kept += tie ? kept & 1 : 1;
    }
    return sign * std::ldexp(static_cast<double>(kept), static_cast<int>(unit));
  });
}

double Log2(mpz_srcptr n) {
  return base_internal::InDefaultFloatMode([&] {
    if (mpz_sgn(n) == 0) return -std::numeric_limits<double>::infinity();
    mp_exp_t exponent = 0;
    const double fraction = mpz_get_d_2exp(&exponent, n);
    return static_cast<double>(exponent - 1) +
           std::log2(2 * std::abs(fraction));
  });
}

}  // namespace mme
