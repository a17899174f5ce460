#include "numeric/reals/program/fraction.h"

#include <gmp.h>

#include <algorithm>
#include <cstdint>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/number.h"
#include "formula/internal/arithmetic.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/program/ball.h"
#include "numeric/reals/program/constants.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

// Guesses stop here, so that they stay finite.
constexpr double kLongestGuess = 0x1p64;

double BitsOf(const Rational& q) {
  return static_cast<double>(BitLength(mpq_numref(Gmp(q))) +
                             BitLength(mpq_denref(Gmp(q))) - 1);
}

// Says that `fraction` has been set.
void MarkExact(FractionOrBall& value) {
  value.is_exact = true;
  value.bits = BitsOf(value.fraction.real) + BitsOf(value.fraction.imag);
}

// Says that `ball` has been set.
void MarkRounded(FractionOrBall& value, double bits) {
  value.is_exact = false;
  value.bits = bits == kInfinity ? bits : std::min(bits, kLongestGuess);
  if (value.ball.is_zero()) FractionArithmetic::SetZero(value);
}

}  // namespace

void FractionArithmetic::Start(int64_t precision, double most_bits) {
  balls_.set_precision(precision);
  most_bits_ = most_bits;
  wanted_bits_ = 0;
}

bool FractionArithmetic::ReadExactly(const Real& real, const Real& imag,
                                     Value& result) const {
  result.is_exact = false;
  result.bits = kInfinity;
  if (!real.is_rational() || !imag.is_rational()) return false;
  result.bits = SizeOfReal(real).bits() + SizeOfReal(imag).bits();
  if (result.bits > most_bits_) return false;
  absl::StatusOr<Rational> x = real.ToRational();
  absl::StatusOr<Rational> y = imag.ToRational();
  result.bits = kLongestGuess;
  if (!x.ok() || !y.ok()) return false;
  result.fraction = {*std::move(x), *std::move(y)};
  MarkExact(result);
  return true;
}

absl::Status FractionArithmetic::Read(const Real& real, const Real& imag,
                                      Value& result) const {
  if (ReadExactly(real, imag, result)) return absl::OkStatus();
  return balls_.Read(real, imag, result.ball);
}

const Ball& FractionArithmetic::BallOf(const Value& a, Ball& scratch) {
  if (!a.is_exact) return a.ball;
  balls_.Read(a.fraction, scratch);
  return scratch;
}

void FractionArithmetic::SetZero(Value& result) {
  mpq_set_ui(Gmp(result.fraction.real), 0, 1);
  mpq_set_ui(Gmp(result.fraction.imag), 0, 1);
  MarkExact(result);
}

void FractionArithmetic::Multiply(Value& result, const Value& a,
                                  const Value& b) {
  if (!AreShort(a, b)) {
    balls_.Multiply(result.ball, BallOf(a, scratch_[0]),
                    BallOf(b, scratch_[1]));
    MarkRounded(result, a.bits + b.bits);
    return;
  }
  auto& [real, imag] = result.fraction;
  mpq_mul(Gmp(real), Gmp(a.fraction.real), Gmp(b.fraction.real));
  mpq_mul(Gmp(imag), Gmp(a.fraction.imag), Gmp(b.fraction.real));
  if (!b.fraction.imag.is_zero()) {
    mpq_mul(Gmp(terms_[0]), Gmp(a.fraction.imag), Gmp(b.fraction.imag));
    mpq_mul(Gmp(terms_[1]), Gmp(a.fraction.real), Gmp(b.fraction.imag));
    real -= terms_[0];
    imag += terms_[1];
  }
  MarkExact(result);
}

void FractionArithmetic::Invert(Value& result, const Value& a) {
  if (!a.is_exact || IsZero(a.fraction)) {
    balls_.Invert(result.ball, BallOf(a));
    MarkRounded(result, a.bits);
    return;
  }
  const auto& [x, y] = a.fraction;
  auto& [real, imag] = result.fraction;
  if (y.is_zero()) {
    mpq_inv(Gmp(real), Gmp(x));
    mpq_set_ui(Gmp(imag), 0, 1);
  } else {
    Rational& norm = terms_[0];
    mpq_mul(Gmp(norm), Gmp(x), Gmp(x));
    mpq_mul(Gmp(terms_[1]), Gmp(y), Gmp(y));
    norm += terms_[1];
    mpq_div(Gmp(real), Gmp(x), Gmp(norm));
    mpq_div(Gmp(imag), Gmp(y), Gmp(norm));
    mpq_neg(Gmp(imag), Gmp(imag));
  }
  MarkExact(result);
}

void FractionArithmetic::Add(Value& sum, const Value& a, bool negated) {
  if (AreShort(sum, a)) {
    const auto combine = negated ? mpq_sub : mpq_add;
    auto& [real, imag] = sum.fraction;
    combine(Gmp(real), Gmp(real), Gmp(a.fraction.real));
    combine(Gmp(imag), Gmp(imag), Gmp(a.fraction.imag));
    MarkExact(sum);
    return;
  }
  if (sum.is_exact) balls_.Read(sum.fraction, sum.ball);
  balls_.Add(sum.ball, BallOf(a), negated);
  MarkRounded(sum, std::max(sum.bits, a.bits));
  if (!sum.is_exact && !sum.ball.is_clear_of_zero() &&
      sum.bits <= kMaxRealBits) {
    wanted_bits_ = std::max(wanted_bits_, sum.bits);
  }
}

void FractionArithmetic::AddProduct(Value& sum, const Value& a, const Value& b,
                                    bool negated) {
  Multiply(product_, a, b);
  Add(sum, product_, negated);
}

}  // namespace mme::numeric_internal
