#include "numeric/reals/program/ball.h"

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/floating.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/program/magnitude.h"
#include "numeric/reals/scaling.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

constexpr uint8_t kBothParts = 3;

// An operation makes at most 6 cuts in each part, and 6 sqrt(2) < 2^4.
constexpr int64_t kLog2Cuts = 4;

void Negate(Dyadic& x) { mpz_neg(Gmp(x.mantissa), Gmp(x.mantissa)); }

void Negate(Ball& ball) {
  for (Dyadic& x : ball.middle) Negate(x);
}

void SetToZero(Dyadic& x) {
  if (!x.mantissa.is_zero()) mpz_set_ui(Gmp(x.mantissa), 0);
  x.exponent = 0;
}

void Shift(Ball& ball, int64_t shift) {
  for (Dyadic& x : ball.middle) {
    x.exponent = x.mantissa.is_zero() ? 0 : x.exponent + shift;
  }
  ball.radius = ball.radius.Shifted(shift);
  ball.size = ball.size.Shifted(shift);
}

// The disc of that radius around zero.
void SetAroundZero(Ball& ball, Magnitude radius) {
  for (Dyadic& x : ball.middle) SetToZero(x);
  ball.radius = radius;
  ball.size = {};
}

// 1 or -1 for a ball on one half of an axis, 2 or -2 if that is the imaginary
// one, and 0 for any other ball.
int HalfAxisOf(const Ball& ball) {
  if (ball.parts == kBothParts || !ball.is_clear_of_zero()) return 0;
  return ball.parts * ball.middle[ball.parts - 1].mantissa.sign();
}

// Moves the factor by which 2^top passes the range into t. On an axis the
// radius goes there too, so that further squarings do not wear out the sign.
void Saturate(Ball& ball, int64_t top) {
  const bool large = top > 0;
  ball.flags |= large ? Ball::kOverflow : Ball::kUnderflow;
  const int axis = HalfAxisOf(ball);
  if (axis == 0) {
    Shift(ball, (large ? Ball::kRange : -Ball::kRange) - top);
    return;
  }
  // Here 2^(top - 3) < |z| < 2^(top + 1).
  Dyadic& x = ball.middle[ball.parts - 1];
  x.mantissa = axis > 0 ? 1 : -1;
  x.exponent = large ? Ball::kRange - 2 : -Ball::kRange;
  ball.radius = {};
  ball.size = Magnitude::Of(x);
}

}  // namespace

void Ball::Normalize() {
  size =
      Magnitude::Hypotenuse(Magnitude::Of(middle[0]), Magnitude::Of(middle[1]));
  if (radius.is_zero()) {
    parts = (middle[0].mantissa.is_zero() ? 0 : 1) |
            (middle[1].mantissa.is_zero() ? 0 : 2);
  }
  if (parts == 0) {
    radius = {};
    flags = 0;
    return;
  }
  const int64_t top = std::max(size.exponent(), radius.exponent());
  if (top > kRange || top < -kRange) Saturate(*this, top);
  if (!radius.is_zero() && radius.exponent() < -2 * kRange) {
    radius = Magnitude::PowerOfTwo(-2 * kRange);
  }
}

absl::Status BallArithmetic::Read(const Real& real, const Real& imag,
                                  Ball& result) const {
  SetZero(result);
  for (size_t part = 0; part < 2; ++part) {
    const Real& x = part == 0 ? real : imag;
    if (IsZero(x)) continue;
    result.parts |= 1 << part;
    int64_t bits = 0;
    const std::optional<Real::Compact> compact = x.compact();
    if (!compact.has_value() || compact->radix != 2) {
      const RealArray number(absl::MakeConstSpan(&x, 1));
      const double top = number.CoarseLog2Bound(0);
      if (top == kInfinity) return number.Fault(0);
      if (top > kMaxPrecision) {
        return absl::ResourceExhaustedError(absl::StrCat(
            "the number is above 2^", static_cast<int64_t>(kMaxPrecision)));
      }
      bits = static_cast<int64_t>(std::min<double>(
          static_cast<double>(precision()) - std::ceil(top), kMaxRealBits));
      result.radius += Magnitude::PowerOfTwo(-bits);
    }
    bool capped = false;
    MME_RETURN_IF_ERROR(ToFloating(x, bits, result.middle[part], capped));
  }
  result.Normalize();
  return absl::OkStatus();
}

void BallArithmetic::Read(const GaussianRational& z, Ball& result) {
  SetZero(result);
  for (size_t part = 0; part < 2; ++part) {
    mpq_srcptr x = Gmp(part == 0 ? z.real : z.imag);
    if (mpq_sgn(x) == 0) continue;
    result.parts |= 1 << part;
    result.radius += Divide(mpq_numref(x), mpq_denref(x), result.middle[part]);
  }
  result.Normalize();
}

void BallArithmetic::SetZero(Ball& result) {
  SetAroundZero(result, {});
  result.parts = result.flags = 0;
}

void BallArithmetic::Multiply(Ball& result, const Ball& a, const Ball& b) {
  SetZero(result);
  result.flags = a.flags | b.flags;
  if ((result.flags & Ball::kNoValue) == 0) {
    AddProductOfDiscs(result, a, b, /*negated=*/false);
  }
}

// For |z - m| <= r = q |m| with q < 1, |1/z - 1/m| <= q / ((1 - q) |m|).
void BallArithmetic::Invert(Ball& result, const Ball& a) {
  SetZero(result);
  if ((a.flags & Ball::kNoValue) != 0) {
    result.flags = a.flags;
    return;
  }
  if (!a.is_clear_of_zero()) {
    result.flags = a.is_zero() ? Ball::kPole : Ball::kDoubtful | a.flags;
    if (!a.is_zero()) doubtful_exponent_ = a.Bound().exponent();
    return;
  }
  InvertMiddle(result, a);
  if (!a.radius.is_zero()) {
    // Below |m| and |m| - r, in units of 2^e, with room for these roundings.
    const int64_t e = a.size.exponent();
    const double middle = a.size.fraction() * (1 - 0x1p-45);
    const double nearest = middle - a.radius.InUnitsOf(a.size);
    result.radius += Magnitude::Above(a.radius.fraction() / (middle * nearest),
                                      a.radius.exponent() - 2 * e);
  }
  result.parts = a.parts;
  if ((a.flags & Ball::kOverflow) != 0) result.flags |= Ball::kUnderflow;
  if ((a.flags & Ball::kUnderflow) != 0) result.flags |= Ball::kOverflow;
  result.Normalize();
}

// The conjugate over the squared modulus, for a midpoint scaled to near 1.
void BallArithmetic::InvertMiddle(Ball& result, const Ball& a) {
  if (a.parts != kBothParts) {
    const Dyadic& x = a.middle[a.parts - 1];
    Dyadic& inverse = result.middle[a.parts - 1];
    result.radius =
        Divide(Gmp(one_), Gmp(x.mantissa), inverse).Shifted(-x.exponent);
    inverse.exponent -= x.exponent;
    Negate(result.middle[1]);
    return;
  }
  auto& [scaled, conjugate, norm] = scratch_;
  scaled = a;
  scaled.radius = {};
  scaled.flags = 0;
  Shift(scaled, -a.size.exponent());
  conjugate = scaled;
  Negate(conjugate.middle[1]);
  Multiply(norm, scaled, conjugate);
  SetToZero(norm.middle[1]);
  norm.parts = 1;
  norm.Normalize();
  Invert(scaled, norm);
  Multiply(result, scaled, conjugate);
  Shift(result, -a.size.exponent());
}

void BallArithmetic::Add(Ball& sum, const Ball& a, bool negated) {
  if ((sum.flags | a.flags) == 0) {
    AddDisc(sum, a, negated);
    return;
  }
  if (negated) Negate(sum);
  AddFlagged(sum, a);
  if (negated) Negate(sum);
}

void BallArithmetic::AddProduct(Ball& sum, const Ball& a, const Ball& b,
                                bool negated) {
  if ((sum.flags | a.flags | b.flags) == 0) {
    AddProductOfDiscs(sum, a, b, negated);
    return;
  }
  Multiply(scratch_[0], a, b);
  Add(sum, scratch_[0], negated);
}

void BallArithmetic::AddDisc(Ball& sum, const Ball& a, bool negated) {
  if (negated) Negate(sum);
  floating_.Add(sum.middle[0], a.middle[0]);
  floating_.Add(sum.middle[1], a.middle[1]);
  if (negated) Negate(sum);
  sum.radius += a.radius;
  sum.parts |= a.parts;
  Finish(sum);
}

void BallArithmetic::AddProductOfDiscs(Ball& sum, const Ball& a, const Ball& b,
                                       bool negated) {
  for (size_t i = 0; i < 2; ++i) {
    for (size_t j = 0; j < 2 && a.has_part(i); ++j) {
      if (!b.has_part(j)) continue;
      Dyadic& part = sum.middle[i ^ j];
      Dyadic& product = part.mantissa.is_zero() ? part : product_;
      floating_.Product(a.middle[i], b.middle[j], product);
      if (negated != (i + j == 2)) Negate(product);
      if (&product != &part) floating_.Add(part, product);
      sum.parts |= 1 << (i ^ j);
    }
  }
  sum.radius += a.size * b.radius + a.radius * b.Bound();
  Finish(sum);
}

void BallArithmetic::AddFlagged(Ball& sum, const Ball& a) {
  const uint8_t flags = sum.flags | a.flags;
  if ((flags & Ball::kNoValue) != 0) {
    sum.flags = flags;
    return;
  }
  if (a.is_zero()) return;
  if (sum.is_zero()) {
    sum = a;
    return;
  }
  // The term that is kept is the one whose t is known to be larger.
  const auto rank = [](const Ball& ball) {
    return ball.flags == Ball::kOverflow ? 2 : ball.flags == 0 ? 1 : 0;
  };
  const bool swap = rank(a) > rank(sum);
  const Ball& other = swap ? sum : a;
  const bool other_is_bounded = (other.flags & Ball::kOverflow) == 0;
  const Magnitude other_bound = other.Bound();
  const bool same_sign = HalfAxisOf(a) != 0 && HalfAxisOf(a) == HalfAxisOf(sum);
  const uint8_t parts = sum.parts | a.parts;
  if (swap) sum = a;
  if (rank(sum) > 0 && other_is_bounded) {
    sum.radius += other_bound;  // t z + w = t (z + w / t), with t >= 1.
  } else if (flags == Ball::kUnderflow) {
    SetAroundZero(sum, sum.Bound() + other_bound);
    sum.flags = flags;
  } else if (same_sign) {
    sum.flags |= Ball::kOverflow;
  } else {
    SetAroundZero(sum, Magnitude::PowerOfTwo(0));  // Any number at all.
    sum.flags = Ball::kOverflow;
  }
  sum.parts = parts;
  sum.Normalize();
}

void BallArithmetic::Finish(Ball& result) {
  if (const std::optional<int64_t> unit = floating_.TakeLargestCut()) {
    // Far below the range, one bound serves all.
    result.radius +=
        Magnitude::PowerOfTwo(std::max(*unit, -4 * Ball::kRange) + kLog2Cuts);
  }
  result.Normalize();
}

Magnitude BallArithmetic::Divide(mpz_srcptr n, mpz_srcptr d, Dyadic& result) {
  const int64_t shift = precision() - BitLength(n) + BitLength(d);
  mpz_mul_2exp(Gmp(shifted_), shift >= 0 ? n : d, std::abs(shift));
  mpz_ptr quotient = Gmp(result.mantissa);
  mpz_tdiv_qr(quotient, Gmp(remainder_), shift >= 0 ? Gmp(shifted_) : n,
              shift >= 0 ? d : Gmp(shifted_));
  result.exponent = -shift;
  if (remainder_.is_zero()) {
    Shorten(result);
    return {};
  }
  if (mpz_even_p(quotient)) result.mantissa += mpz_sgn(quotient);
  return Magnitude::PowerOfTwo(-shift);
}

}  // namespace mme::numeric_internal
