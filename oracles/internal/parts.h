// One view of all the forms that an exact Real takes, and its powers of five.

#ifndef MME_ORACLES_INTERNAL_PARTS_H_
#define MME_ORACLES_INTERNAL_PARTS_H_

#include <gmp.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>

#include "base/number.h"
#include "oracles/internal/node.h"
#include "oracles/real.h"

namespace mme::oracles_internal {

inline constexpr double kLog2Of10 = 3.321928094887362;

// The powers of five that fit a word.
inline constexpr int kFivesPerWord = 27;
inline constexpr auto kPowersOfFive = [] {
  std::array<uint64_t, kFivesPerWord + 1> powers = {1};
  for (int i = 1; i <= kFivesPerWord; ++i) powers[i] = 5 * powers[i - 1];
  return powers;
}();

// Up to this exponent, a power of ten is applied in word-size steps.
inline constexpr int64_t kShortExponent = 110;

// Replaces n by floor(n * 5^exponent).
inline void ScaleByFives(mpz_ptr n, int64_t exponent) {
  int64_t left = std::abs(exponent);
  if (left > kShortExponent) {
    Integer power;
    mpz_ui_pow_ui(Gmp(power), 5, left);
    (exponent > 0 ? mpz_mul : mpz_fdiv_q)(n, n, Gmp(power));
    return;
  }
  for (; left > 0; left -= kFivesPerWord) {
    const uint64_t power =
        kPowersOfFive[std::min<int64_t>(left, kFivesPerWord)];
    if (exponent > 0) {
      mpz_mul_ui(n, n, power);
    } else {
      mpz_fdiv_q_ui(n, n, power);
    }
  }
}

// Any exact Real as numerator / denominator * radix^exponent, without a copy.
// With a denominator the exponent is 0.
class Parts {
 public:
  explicit Parts(const Real& x) {
    if (const auto compact = x.compact()) {
      limb_ = compact->magnitude;
      numerator = mpz_roinit_n(word_, &limb_, compact->negative ? -1 : 1);
      exponent = compact->exponent;
      radix = compact->radix;
    } else if (const auto* scaled = As<Scaled>(x)) {
      numerator = Gmp(scaled->mantissa);
      exponent = scaled->exponent;
      radix = scaled->radix;
    } else {
      numerator = mpq_numref(Gmp(*As<Rational>(x)));
      denominator = mpq_denref(Gmp(*As<Rational>(x)));
    }
  }
  Parts(const Parts&) = delete;
  Parts& operator=(const Parts&) = delete;

  double Log2Radix() const { return radix == 2 ? 1 : kLog2Of10; }
  double Log2Scale() const {
    return static_cast<double>(exponent) * Log2Radix();
  }
  double NumeratorBits() const {
    return static_cast<double>(BitLength(numerator));
  }

  mpz_srcptr numerator;
  mpz_srcptr denominator = nullptr;
  int64_t exponent = 0;
  int radix = 2;

 private:
  mp_limb_t limb_ = 0;
  mpz_t word_;
};

}  // namespace mme::oracles_internal

#endif  // MME_ORACLES_INTERNAL_PARTS_H_
