#include "numeric/reals/program/values.h"

#include <gmp.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <variant>

#include "absl/types/span.h"
#include "base/number.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/floating.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/program/ball.h"
#include "numeric/reals/refine/goals.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal {
namespace {

// Numbers below 2^this round to zero as doubles.
constexpr int64_t kLeastDoubleExponent = -1075;

// Whether the value alone has more bits than any method works with.
bool IsTooLong(const Ball& ball, int64_t bits) {
  return static_cast<double>(ball.size.exponent() + bits) > kMaxPrecision;
}

// Rounds one ball that has a value.
class Rounding {
 public:
  Rounding(const Ball& ball, const Accuracy& accuracy, int64_t precision,
           bool is_faithful)
      : ball_(ball),
        accuracy_(accuracy),
        is_faithful_(is_faithful || ball.radius.is_zero()),
        // A far smaller radius would make the goals write out its zeros.
        bits_(std::min(-ball.radius.exponent(),
                       precision + 64 - ball.size.exponent())),
        parts_{{{Gmp(ball.middle[0].mantissa), ball.middle[0].exponent},
                {Gmp(ball.middle[1].mantissa), ball.middle[1].exponent}}} {}

  bool To(Dyadic& x) const { return ToDyadic({&x}); }
  bool To(Complex<Dyadic>& z) const { return ToDyadic({&z.real, &z.imag}); }
  bool To(double& x) const {
    const std::optional<double> rounded = ToDouble(0);
    x = rounded.value_or(0);
    return rounded.has_value();
  }
  bool To(std::complex<double>& z) const {
    const std::optional<double> real = ToDouble(0);
    const std::optional<double> imag = ToDouble(1);
    z = {real.value_or(0), imag.value_or(0)};
    return real.has_value() && imag.has_value();
  }

 private:
  static double NoDenominator() { return kInfinity; }
  static bool NotKnownZero(size_t /*part*/) { return false; }

  Enclosure enclosure() const {
    return {parts_, bits_, NoDenominator, NotKnownZero};
  }

  bool IsBelow(int64_t exponent) const {
    return (ball_.flags & Ball::kOverflow) == 0 &&
           ball_.Bound().exponent() <= exponent;
  }

  bool ToDyadic(absl::Span<Dyadic* const> value) const {
    const bool absolute = accuracy_.kind == Accuracy::Kind::kBits;
    const int64_t bits = accuracy_.goal.least_bits;
    if (ball_.is_zero() || (absolute && IsBelow(-bits))) {
      for (Dyadic* x : value) *x = Dyadic();
      return true;
    }
    if (ball_.flags != 0) return false;
    if (!absolute) {
      return RoundToDigits(enclosure(), accuracy_.goal.relative_bits, value);
    }
    // Half of the error is left for cutting the parts.
    if (ball_.radius.exponent() >= -bits || IsTooLong(ball_, bits))
      return false;
    for (size_t part = 0; part < value.size(); ++part) {
      const Dyadic& x = ball_.middle[part];
      const int64_t unit = std::max(x.exponent, -bits - 3);
      ShiftInteger(Gmp(x.mantissa), x.exponent - unit, value[part]->mantissa);
      value[part]->exponent = x.mantissa.is_zero() ? 0 : unit;
    }
    return true;
  }

  std::optional<double> ToDouble(size_t part) const {
    if (!ball_.has_part(part) || IsBelow(kLeastDoubleExponent)) return 0.0;
    if ((ball_.flags & Ball::kUnderflow) != 0) return std::nullopt;
    // Adding zero turns -0 into +0.
    const std::optional<double> rounded =
        is_faithful_ ? mme::ToDouble(ball_.middle[part]) + 0.0
                     : RoundToDouble(enclosure(), part);
    if (ball_.flags != 0 && !std::isinf(rounded.value_or(0))) {
      return std::nullopt;
    }
    return rounded;
  }

  const Ball& ball_;
  const Accuracy& accuracy_;
  bool is_faithful_;
  int64_t bits_;
  std::array<DyadicView, 2> parts_;
};

}  // namespace

Accuracy Accuracy::Bits(int64_t bits) {
  return {Kind::kBits, {std::max<int64_t>(bits, 0), "zero", bits}};
}

int64_t Accuracy::Shortfall(const Ball& ball, bool trusting) const {
  if (ball.flags != 0) return 0;
  const int64_t error = ball.radius.exponent();
  const bool clear = ball.is_clear_of_zero();
  int64_t bits = 0;
  if (kind == Kind::kBits && clear) {
    return goal.least_bits + 1 +
           (IsTooLong(ball, goal.least_bits) ? ball.size.exponent() : error);
  }
  if (clear) bits = goal.relative_bits + 2 + error - ball.size.exponent();
  if (trusting && kind != Kind::kDigits) {
    bits = std::max(bits, goal.least_bits + 1 + error);
  }
  return std::max<int64_t>(bits, 0);
}

bool RealValues::Accept(size_t entry, const Ball& ball,
                        const Accuracy& accuracy, int64_t precision,
                        bool is_faithful) const {
  if ((ball.flags & Ball::kPole) != 0) {
    missing[entry] = 1;
    return true;
  }
  if ((ball.flags & Ball::kDoubtful) != 0) return false;
  const Rounding rounding(ball, accuracy, precision, is_faithful);
  return std::visit([&](auto span) { return rounding.To(span[entry]); },
                    values);
}

}  // namespace mme::numeric_internal
