#include "oracles/internal/interval.h"

#include <gmp.h>
#include <mpfr.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <limits>

namespace mme::oracles_internal {
namespace {

// The precision of widths, which only need to be bounded.
constexpr mpfr_prec_t kWidthPrecision = 64;

// MPFR keeps constants such as pi for each thread, and leaks them unless told.
void FreeConstantsAtThreadExit() {
  struct Cleanup {
    ~Cleanup() { mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); }
  };
  thread_local const Cleanup cleanup;
}

}  // namespace

Interval::Interval(int64_t precision) {
  mpfr_init2(lower_, precision);
  mpfr_init2(upper_, precision);
  mpfr_set_inf(lower_, -1);
  mpfr_set_inf(upper_, 1);
}

Interval::Interval(const Interval& other) : Interval(other.precision()) {
  Intersect(other);
}

Interval::Interval(Interval&& other) noexcept : Interval(MPFR_PREC_MIN) {
  mpfr_swap(lower_, other.lower_);
  mpfr_swap(upper_, other.upper_);
}

Interval& Interval::operator=(Interval other) noexcept {
  mpfr_swap(lower_, other.lower_);
  mpfr_swap(upper_, other.upper_);
  return *this;
}

Interval::~Interval() {
  mpfr_clear(lower_);
  mpfr_clear(upper_);
}

template <typename Increasing>
Interval Interval::Map(Increasing f) const {
  FreeConstantsAtThreadExit();
  Interval result(precision());
  f(result.lower_, lower_, MPFR_RNDD);
  f(result.upper_, upper_, MPFR_RNDU);
  return result;
}

Interval Interval::Scaled(mpz_srcptr mantissa, int radix, int64_t exponent,
                          int64_t precision) {
  Interval result(precision);
  const int64_t shift = radix == 2 ? exponent : 0;
  mpfr_set_z_2exp(result.lower_, mantissa, shift, MPFR_RNDD);
  mpfr_set_z_2exp(result.upper_, mantissa, shift, MPFR_RNDU);
  if (shift == exponent) return result;
  Interval power(precision);
  mpfr_set_ui(power.lower_, radix, MPFR_RNDD);
  mpfr_set_ui(power.upper_, radix, MPFR_RNDU);
  power = power.Map([&](mpfr_ptr y, mpfr_srcptr x, mpfr_rnd_t rounding) {
    mpfr_pow_ui(y, x, std::abs(exponent), rounding);
  });
  return result.Multiply(exponent < 0 ? power.Reciprocal() : power);
}

Interval Interval::Around(mpz_srcptr center, int64_t k, int64_t precision) {
  Interval result = Scaled(center, 2, 0, precision);
  mpfr_sub_ui(result.lower_, result.lower_, 1, MPFR_RNDD);
  mpfr_add_ui(result.upper_, result.upper_, 1, MPFR_RNDU);
  mpfr_div_2si(result.lower_, result.lower_, k, MPFR_RNDD);
  mpfr_div_2si(result.upper_, result.upper_, k, MPFR_RNDU);
  return result;
}

Interval Interval::Pi(int64_t precision) {
  FreeConstantsAtThreadExit();
  Interval result(precision);
  mpfr_const_pi(result.lower_, MPFR_RNDD);
  mpfr_const_pi(result.upper_, MPFR_RNDU);
  return result;
}

Interval Interval::Negate() const {
  Interval result(precision());
  mpfr_neg(result.lower_, upper_, MPFR_RNDD);
  mpfr_neg(result.upper_, lower_, MPFR_RNDU);
  return result;
}

// No lower end is +infinity and no upper end -infinity, so no sum is NaN.
Interval Interval::Add(const Interval& other) const {
  Interval result(precision());
  mpfr_add(result.lower_, lower_, other.lower_, MPFR_RNDD);
  mpfr_add(result.upper_, upper_, other.upper_, MPFR_RNDU);
  return result;
}

// A product is monotone in each factor, so its extremes lie at the ends. Those
// of a factor of one sign are known from the signs alone.
Interval Interval::Multiply(const Interval& other) const {
  if (Sign() < 0) return Negate().Multiply(other).Negate();
  Interval result(precision());
  const auto multiply = [](mpfr_ptr z, mpfr_srcptr x, mpfr_srcptr y,
                           mpfr_rnd_t rounding) {
    mpfr_mul(z, x, y, rounding);
    // An infinite end stands for finite members, so zero times it is zero.
    if (mpfr_nan_p(z)) mpfr_set_zero(z, 1);
  };
  if (Sign() > 0) {
    multiply(result.lower_, mpfr_sgn(other.lower_) < 0 ? upper_ : lower_,
             other.lower_, MPFR_RNDD);
    multiply(result.upper_, mpfr_sgn(other.upper_) < 0 ? lower_ : upper_,
             other.upper_, MPFR_RNDU);
    return result;
  }
  // Here lower_ <= 0 <= upper_.
  Interval rival(precision());
  multiply(result.lower_, lower_, other.upper_, MPFR_RNDD);
  multiply(rival.lower_, upper_, other.lower_, MPFR_RNDD);
  multiply(result.upper_, lower_, other.lower_, MPFR_RNDU);
  multiply(rival.upper_, upper_, other.upper_, MPFR_RNDU);
  mpfr_min(result.lower_, result.lower_, rival.lower_, MPFR_RNDD);
  mpfr_max(result.upper_, result.upper_, rival.upper_, MPFR_RNDU);
  return result;
}

Interval Interval::Reciprocal() const {
  Interval result(precision());
  if (Sign() == 0) return result;
  mpfr_ui_div(result.lower_, 1, upper_, MPFR_RNDD);
  mpfr_ui_div(result.upper_, 1, lower_, MPFR_RNDU);
  return result;
}

Interval Interval::Abs() const {
  if (Sign() > 0) return *this;
  Interval result = Negate();
  if (Sign() == 0) {
    mpfr_set_zero(result.lower_, 1);
    mpfr_max(result.upper_, result.upper_, upper_, MPFR_RNDU);
  }
  return result;
}

// An odd power increases with x, and an even one with |x|.
Interval Interval::Power(mpz_srcptr n) const {
  const auto power = [&](mpfr_ptr y, mpfr_srcptr x, mpfr_rnd_t rounding) {
    mpfr_pow_z(y, x, n, rounding);
  };
  return mpz_odd_p(n) ? Map(power) : Abs().Map(power);
}

Interval Interval::Root(uint64_t n) const {
  if (Sign() <= 0) return Interval(precision());
  if (n == 2) return Map(mpfr_sqrt);
  return Map([&](mpfr_ptr y, mpfr_srcptr x, mpfr_rnd_t rounding) {
    mpfr_rootn_ui(y, x, n, rounding);
  });
}

Interval Interval::Exp() const { return Map(mpfr_exp); }
Interval Interval::Atan() const { return Map(mpfr_atan); }

Interval Interval::Log() const {
  return Sign() > 0 ? Map(mpfr_log) : Interval(precision());
}

Interval Interval::Sin() const { return MapWave(mpfr_sin); }
Interval Interval::Cos() const { return MapWave(mpfr_cos); }

// A wave stays in [-1, 1], and its slope too: on the interval it is within the
// width of its value at the lower end.
Interval Interval::MapWave(Function wave) const {
  Interval result(precision());
  mpfr_set_si(result.lower_, -1, MPFR_RNDD);
  mpfr_set_si(result.upper_, 1, MPFR_RNDU);
  if (WidthExponent() > 1) return result;

  FreeConstantsAtThreadExit();
  Interval near(precision());
  wave(near.lower_, lower_, MPFR_RNDD);
  mpfr_set(near.upper_, near.lower_, MPFR_RNDU);
  mpfr_nextabove(near.upper_);
  MPFR_DECL_INIT(width, kWidthPrecision);
  mpfr_sub(width, upper_, lower_, MPFR_RNDU);
  mpfr_sub(near.lower_, near.lower_, width, MPFR_RNDD);
  mpfr_add(near.upper_, near.upper_, width, MPFR_RNDU);
  result.Intersect(near);
  return result;
}

bool Interval::Intersect(const Interval& other) {
  mpfr_max(lower_, lower_, other.lower_, MPFR_RNDD);
  mpfr_min(upper_, upper_, other.upper_, MPFR_RNDU);
  return mpfr_lessequal_p(lower_, upper_);
}

bool Interval::IsFinite() const {
  return mpfr_number_p(lower_) && mpfr_number_p(upper_);
}

int Interval::Sign() const {
  if (mpfr_sgn(lower_) > 0) return 1;
  return mpfr_sgn(upper_) < 0 ? -1 : 0;
}

bool Interval::Reaches(int64_t bits) const {
  // MPFR's exponent e means 2^(e-1) <= |x| < 2^e.
  return Sign() != 0 && mpfr_get_exp(Sign() > 0 ? lower_ : upper_) > bits;
}

double Interval::Log2Bound() const {
  if (!IsFinite()) return std::numeric_limits<double>::infinity();
  mpfr_srcptr largest = mpfr_cmpabs(lower_, upper_) > 0 ? lower_ : upper_;
  if (mpfr_zero_p(largest)) return -std::numeric_limits<double>::infinity();
  mpfr_exp_t exponent = 0;
  const double fraction = mpfr_get_d_2exp(&exponent, largest, MPFR_RNDA);
  const double estimate =
      static_cast<double>(exponent) + std::log2(std::abs(fraction));
  // The logarithm lies in [-1, 0], and it and the sum are off by a few ulps.
  return estimate + 0x1p-48 * (1 + std::abs(estimate));
}

int64_t Interval::WidthExponent() const {
  constexpr int64_t kExtreme = int64_t{1} << 40;
  MPFR_DECL_INIT(width, kWidthPrecision);
  mpfr_sub(width, upper_, lower_, MPFR_RNDU);
  if (mpfr_inf_p(width)) return kExtreme;
  if (mpfr_zero_p(width)) return -kExtreme;
  return std::clamp<int64_t>(mpfr_get_exp(width), -kExtreme, kExtreme);
}

double Interval::Midpoint() const {
  MPFR_DECL_INIT(middle, kWidthPrecision);
  mpfr_add(middle, lower_, upper_, MPFR_RNDN);
  mpfr_div_2ui(middle, middle, 1, MPFR_RNDN);
  return mpfr_get_d(middle, MPFR_RNDN);
}

void Interval::RoundLower(int64_t k, mpz_ptr result) const {
  // Scaling is exact, unless it underflows and the answer is zero anyway.
  Interval scaled(precision());
  mpfr_mul_2si(scaled.lower_, lower_, k, MPFR_RNDN);
  mpfr_get_z(result, scaled.lower_, MPFR_RNDN);
}

}  // namespace mme::oracles_internal
