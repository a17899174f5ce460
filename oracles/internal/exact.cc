// The normal forms and the arithmetic of exact.h.

#include "oracles/internal/exact.h"

#include <gmp.h>

#include <cmath>
#include <cstdint>
#include <numeric>
#include <optional>
#include <tuple>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/number.h"
#include "oracles/internal/height.h"
#include "oracles/internal/node.h"
#include "oracles/internal/parts.h"
#include "oracles/real.h"

namespace mme::oracles_internal {
namespace {

// Leaves room to add two exponents.
constexpr int64_t kMaxExponent = int64_t{1} << 61;

// The radix in which both can be written as they are, or 0. A zero exponent
// suits either radix.
template <typename Number>
int CommonRadix(const Number& x, const Number& y) {
  if (x.exponent == 0) return y.radix;
  return y.exponent == 0 || x.radix == y.radix ? x.radix : 0;
}

// The same, and 0 for fractions.
int SharedScale(const Parts& x, const Parts& y) {
  return x.denominator || y.denominator ? 0 : CommonRadix(x, y);
}

// Multiplies `magnitude` by radix^steps, unless that overflows.
bool ScaleWord(uint64_t& magnitude, int radix, int64_t steps) {
  if (steps >= (radix == 2 ? 64 : 20)) return false;
  const uint64_t power = (radix == 2 ? 1 : kPowersOfFive[steps]) << steps;
  uint64_t product = 0;
  if (__builtin_mul_overflow(magnitude, power, &product)) return false;
  magnitude = product;
  return true;
}

// n * radix^steps, for steps >= 0.
Integer TimesPower(mpz_srcptr n, int radix, int64_t steps) {
  Integer result;
  mpz_set(Gmp(result), n);
  if (radix == 10) ScaleByFives(Gmp(result), steps);
  mpz_mul_2exp(Gmp(result), Gmp(result), steps);
  return result;
}

std::optional<Real> WordSum(Real::Compact x, Real::Compact y) {
  const int radix = CommonRadix(x, y);
  if (x.exponent < y.exponent) std::swap(x, y);
  if (radix == 0 ||
      !ScaleWord(x.magnitude, radix, int64_t{x.exponent} - y.exponent)) {
    return std::nullopt;
  }
  const int64_t exponent = y.exponent;
  if (x.magnitude < y.magnitude) std::swap(x, y);
  if (x.negative != y.negative) {
    return FromWord(x.negative, x.magnitude - y.magnitude, radix, exponent);
  }
  uint64_t sum = 0;
  if (__builtin_add_overflow(x.magnitude, y.magnitude, &sum)) {
    return std::nullopt;
  }
  return FromWord(x.negative, sum, radix, exponent);
}

std::optional<Real> WordProduct(const Real::Compact& x,
                                const Real::Compact& y) {
  const int radix = CommonRadix(x, y);
  uint64_t product = 0;
  if (radix == 0 ||
      __builtin_mul_overflow(x.magnitude, y.magnitude, &product)) {
    return std::nullopt;
  }
  return FromWord(x.negative != y.negative, product, radix,
                  int64_t{x.exponent} + y.exponent);
}

std::optional<Real> CombineFractions(void (*combine)(mpq_ptr, mpq_srcptr,
                                                     mpq_srcptr),
                                     const Real& x, const Real& y) {
  if (ExactBits(x) + ExactBits(y) > kMaxRealBits) return std::nullopt;
  Rational result = *ExactValue(x);
  combine(Gmp(result), Gmp(result), Gmp(*ExactValue(y)));
  return FromFraction(std::move(result));
}

bool InRange(int64_t exponent) {
  return -kMaxExponent <= exponent && exponent <= kMaxExponent;
}

Real ExponentTooLarge() {
  return Invalid(
      absl::ResourceExhaustedError("a number's exponent passes 2^61 in size"));
}

}  // namespace

absl::Status TooManyBits() {
  return absl::ResourceExhaustedError(absl::StrCat(
      "the number is too large: it needs more than ", kMaxRealBits, " bits"));
}

Real FromWord(bool negative, uint64_t magnitude, int radix, int64_t exponent) {
  if (magnitude == 0) return Real();
  if (!InRange(exponent)) return ExponentTooLarge();
  if (exponent < 0 && radix == 2) {
    const int zeros = __builtin_ctzll(magnitude);
    magnitude >>= zeros;
    exponent += zeros;
  }
  for (; exponent < 0 && radix == 10 && magnitude % 10 == 0; ++exponent) {
    magnitude /= 10;
  }
  if (exponent >= 0 && ScaleWord(magnitude, radix, exponent)) {
    return Access::Inline({magnitude, 0, 2, negative});
  }
  if (std::in_range<int32_t>(exponent)) {
    return Access::Inline({magnitude, static_cast<int32_t>(exponent),
                           static_cast<uint8_t>(radix), negative});
  }
  Scaled value{magnitude, exponent, radix};
  if (negative) mpz_neg(Gmp(value.mantissa), Gmp(value.mantissa));
  return Access::Share(std::move(value));
}

Real FromScaled(Scaled value) {
  mpz_ptr mantissa = Gmp(value.mantissa);
  if (mpz_sgn(mantissa) == 0) return Real();
  if (!InRange(value.exponent)) return ExponentTooLarge();
  if (value.exponent < 0 && mpz_divisible_ui_p(mantissa, value.radix)) {
    value.exponent += static_cast<int64_t>(
        mpz_remove(mantissa, mantissa, Gmp(Integer(value.radix))));
  }
  if (mpz_size(mantissa) == 1) {
    return FromWord(mpz_sgn(mantissa) < 0, mpz_getlimbn(mantissa, 0),
                    value.radix, value.exponent);
  }
  return Access::Share(std::move(value));
}

Real FromFraction(Rational value) {
  mpz_srcptr denominator = mpq_denref(Gmp(value));
  const auto twos = static_cast<int64_t>(mpz_scan1(denominator, 0));
  if (twos + 1 != BitLength(denominator)) {
    return Access::Share(std::move(value));
  }
  Scaled dyadic{.mantissa = 0, .exponent = -twos};
  mpz_swap(Gmp(dyadic.mantissa), mpq_numref(Gmp(value)));
  return FromScaled(std::move(dyadic));
}

Height HeightOf(const Real& x) {
  if (IsZero(x)) return {};
  if (!x.is_rational()) return {.numerator = 2};
  const Parts parts(x);
  const double numerator = Log2(parts.numerator);
  if (parts.denominator) return {numerator, Log2(parts.denominator)};
  const double scale = parts.Log2Scale();
  return {numerator + std::max(scale, 0.0), std::max(-scale, 0.0)};
}

double ExactBits(const Real& x) {
  const Height height = HeightOf(x);
  return height.numerator + height.denominator;
}

absl::StatusOr<Rational> ExactValue(const Real& x) {
  if (const auto* fraction = As<Rational>(x)) return *fraction;
  const Parts parts(x);
  if (parts.exponent != 0 && ExactBits(x) > kMaxRealBits) return TooManyBits();
  Rational result;
  mpq_ptr q = Gmp(result);
  mpq_set_z(q, parts.numerator);
  if (parts.exponent >= 0) {
    if (parts.radix == 10) ScaleByFives(mpq_numref(q), parts.exponent);
    mpq_mul_2exp(q, q, parts.exponent);
    return result;
  }
  if (parts.radix == 10) {
    ScaleByFives(mpq_denref(q), -parts.exponent);
    if (mpz_divisible_ui_p(parts.numerator, 5)) mpq_canonicalize(q);
  }
  mpq_div_2exp(q, q, -parts.exponent);
  return result;
}

int ExactSign(const Real& x) {
  const Parts parts(x);
  return mpz_sgn(parts.numerator);
}

Real ExactNegation(const Real& x) {
  if (auto compact = x.compact()) {
    compact->negative = !compact->negative && compact->magnitude != 0;
    return Access::Inline(*compact);
  }
  if (const auto* scaled = As<Scaled>(x)) {
    return Access::Share(
        Scaled{-scaled->mantissa, scaled->exponent, scaled->radix});
  }
  return Access::Share(Rational(-*As<Rational>(x)));
}

std::optional<Real> ExactSum(const Real& x, const Real& y) {
  if (const auto a = x.compact(), b = y.compact(); a && b) {
    if (auto sum = WordSum(*a, *b)) return sum;
  }
  const Parts a(x);
  const Parts b(y);
  const int radix = SharedScale(a, b);
  if (radix == 0) return CombineFractions(mpq_add, x, y);
  const auto& [high, low] =
      a.exponent >= b.exponent ? std::tie(a, b) : std::tie(b, a);
  const int64_t steps = high.exponent - low.exponent;
  if (high.NumeratorBits() + static_cast<double>(steps) * std::log2(radix) >
      kMaxRealBits) {
    return std::nullopt;
  }
  Integer sum = TimesPower(high.numerator, radix, steps);
  mpz_add(Gmp(sum), Gmp(sum), low.numerator);
  return FromScaled({std::move(sum), low.exponent, radix});
}

std::optional<Real> ExactProduct(const Real& x, const Real& y) {
  if (const auto a = x.compact(), b = y.compact(); a && b) {
    if (auto product = WordProduct(*a, *b)) return product;
  }
  const Parts a(x);
  const Parts b(y);
  const int radix = SharedScale(a, b);
  if (radix == 0) return CombineFractions(mpq_mul, x, y);
  if (a.NumeratorBits() + b.NumeratorBits() > kMaxRealBits) return std::nullopt;
  Integer product;
  mpz_mul(Gmp(product), a.numerator, b.numerator);
  return FromScaled({std::move(product), a.exponent + b.exponent, radix});
}

std::optional<Real> ExactQuotient(const Real& x, const Real& y) {
  const auto a = x.compact();
  const auto b = y.compact();
  if (!a || !b || a->exponent != 0 || b->exponent != 0) {
    return CombineFractions(mpq_div, x, y);
  }
  // Most fractions in a file are of two words.
  const uint64_t common = std::gcd(a->magnitude, b->magnitude);
  Rational quotient;
  mpq_set_ui(Gmp(quotient), a->magnitude / common, b->magnitude / common);
  if (a->negative != b->negative) mpq_neg(Gmp(quotient), Gmp(quotient));
  return FromFraction(std::move(quotient));
}

std::optional<Real> ExactPower(const Real& x, const Integer& n) {
  if (ExactBits(x) == 0) {  // x is -1, 0 or 1.
    return mpz_odd_p(Gmp(n)) ? x : ExactProduct(x, x);
  }
  if (ExactBits(x) * std::exp2(Log2(n)) > kMaxRealBits) return std::nullopt;
  const int64_t power = mpz_get_si(Gmp(n));
  const Parts parts(x);
  if (parts.denominator) {
    Rational result;
    mpz_pow_ui(mpq_numref(Gmp(result)), parts.numerator, power);
    mpz_pow_ui(mpq_denref(Gmp(result)), parts.denominator, power);
    return FromFraction(std::move(result));
  }
  Scaled result{0, parts.exponent * power, parts.radix};
  mpz_pow_ui(Gmp(result.mantissa), parts.numerator, power);
  return FromScaled(std::move(result));
}

// A fraction in lowest terms is an n-th power only if both its parts are.
std::optional<Real> ExactRoot(const Real& x, uint64_t n) {
  absl::StatusOr<Rational> value = ExactValue(x);
  if (!value.ok()) return std::nullopt;
  for (mpz_ptr part : {mpq_numref(Gmp(*value)), mpq_denref(Gmp(*value))}) {
    if (mpz_root(part, part, n) == 0) return std::nullopt;
  }
  return FromFraction(*std::move(value));
}

}  // namespace mme::oracles_internal
