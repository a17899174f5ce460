#include "oracles/functions.h"

#include <gmp.h>

#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/complex.h"
#include "base/internal/float_mode.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "oracles/internal/exact.h"
#include "oracles/internal/expression.h"
#include "oracles/internal/interval.h"
#include "oracles/internal/node.h"
#include "oracles/real.h"

namespace mme {
namespace {

using oracles_internal::ExactBits;
using oracles_internal::Interval;
using oracles_internal::IsExact;
using oracles_internal::IsOne;
using oracles_internal::MakeExpression;
using oracles_internal::Operation;
using oracles_internal::SeparateFromZero;
using ComplexReal = Complex<Real>;

// A power takes a product for each bit of its exponent.
constexpr int kMaxPowerBits = 4096;

absl::StatusOr<Real> Checked(Real x) {
  MME_RETURN_IF_ERROR(x.status());
  return x;
}

absl::StatusOr<ComplexReal> Checked(Real real, Real imag) {
  MME_RETURN_IF_ERROR(real.status());
  MME_RETURN_IF_ERROR(imag.status());
  return ComplexReal{std::move(real), std::move(imag)};
}

absl::StatusOr<ComplexReal> OnRealAxis(absl::StatusOr<Real> x) {
  if (!x.ok()) return std::move(x).status();
  return ComplexReal{*std::move(x), 0};
}

// A function whose value at zero is `at_zero`.
absl::StatusOr<Real> Elementary(Operation operation, const Real& x,
                                int at_zero) {
  return Checked(IsZero(x) ? Real(at_zero) : MakeExpression(operation, x));
}

// For an `exponent` that is known to be an integer.
absl::StatusOr<Integer> PowerCount(const Real& exponent) {
  if (exponent.Log2Bound() > kMaxPowerBits) {
    return absl::ResourceExhaustedError(
        absl::StrCat("an exponent passes 2^", kMaxPowerBits, " in size"));
  }
  return exponent.ToInteger();
}

absl::StatusOr<Real> IntegerPower(const Real& x, const Integer& n) {
  return base_internal::InDefaultFloatMode([&]() -> absl::StatusOr<Real> {
    MME_RETURN_IF_ERROR(x.status());
    if (n == 0) return Real(1);
    if (n == 1) return x;
    if (n < 0) {
      MME_ASSIGN_OR_RETURN(const Real reciprocal, Divide(1, x));
      return IntegerPower(reciprocal, Integer(-n));
    }
    if (IsExact(x)) {
      if (auto power = oracles_internal::ExactPower(x, n))
        return Checked(*power);
    }
    return Checked(MakeExpression(Operation::kPower, x, n));
  });
}

// Whether `z` is a Gaussian rational whose n-th power would be too long.
bool OutgrowsExactness(const ComplexReal& z, const Integer& n) {
  return base_internal::InDefaultFloatMode([&] {
    if (!IsExact(z.real) || !IsExact(z.imag)) return false;
    const double half = IsZero(z.real) ? 0 : 0.5;  // For |1 + i| = 2^(1/2).
    const double bits = ExactBits(z.real) + ExactBits(z.imag) + half;
    return bits > 0 && bits * std::exp2(Log2(n)) > kMaxRealBits;
  });
}

absl::StatusOr<ComplexReal> IntegerPower(const ComplexReal& z,
                                         const Integer& n) {
  if (IsZero(z.imag)) return OnRealAxis(IntegerPower(z.real, n));
  if (n < 0) {
    MME_ASSIGN_OR_RETURN(const ComplexReal reciprocal,
                         Divide(ComplexReal{1, 0}, z));
    return IntegerPower(reciprocal, Integer(-n));
  }
  if (OutgrowsExactness(z, n)) return oracles_internal::TooManyBits();
  ComplexReal power{1, 0};
  for (int64_t bit = BitLength(n) - 1; bit >= 0; --bit) {
    power = power * power;
    if (mpz_tstbit(Gmp(n), bit)) power = power * z;
  }
  return Checked(power.real, power.imag);
}

Real Norm(const ComplexReal& z) { return z.real * z.real + z.imag * z.imag; }

// Chooses between formulas that are both right off the real axis, so an
// estimate serves.
bool LeansLeft(const ComplexReal& z) { return std::signbit(z.real.ToDouble()); }

// On which side of the cut along the negative axis `z` lies.
absl::StatusOr<int> SideOfCut(const ComplexReal& z) {
  if (IsExact(z.imag)) return z.imag.Sign();
  MME_ASSIGN_OR_RETURN(
      const Interval imag,
      SeparateFromZero(z.imag, "the imaginary part at a branch cut"));
  return imag.Sign();
}

// The argument of a `z` off the real axis, by the half-angle formula
// tan(arg z / 2) = y / (|z| + x). On the left it takes the mirror image of z,
// where the sum does not cancel.
absl::StatusOr<Real> Argument(const ComplexReal& z) {
  const bool left = LeansLeft(z);
  MME_ASSIGN_OR_RETURN(const Real size, Sqrt(Norm(z)));
  MME_ASSIGN_OR_RETURN(const Real tangent,
                       Divide(z.imag, left ? size - z.real : size + z.real));
  MME_ASSIGN_OR_RETURN(const Real half, Atan(tangent));
  if (!left) return 2 * half;
  MME_ASSIGN_OR_RETURN(const int side, SideOfCut(z));
  return side * Pi() - 2 * half;
}

// The factors of sin z and cos z, for z = x + iy.
struct Waves {
  Real sin_x, cos_x, sinh_y, cosh_y;
};

absl::StatusOr<Waves> WavesOf(const ComplexReal& z) {
  MME_ASSIGN_OR_RETURN(const Real sine, Sin(z.real));
  MME_ASSIGN_OR_RETURN(const Real cosine, Cos(z.real));
  MME_ASSIGN_OR_RETURN(const Real up, Exp(z.imag));
  MME_ASSIGN_OR_RETURN(const Real down, Exp(-z.imag));
  return Waves{sine, cosine, (up - down) * 0.5, (up + down) * 0.5};
}

}  // namespace

Real Pi() { return MakeExpression(Operation::kPi); }
Real E() { return MakeExpression(Operation::kExp, 1); }

absl::StatusOr<Real> Divide(const Real& x, const Real& y) {
  return base_internal::InDefaultFloatMode([&]() -> absl::StatusOr<Real> {
    MME_RETURN_IF_ERROR(x.status());
    if (IsZero(y)) return absl::InvalidArgumentError("division by zero");
    if (IsExact(x) && IsExact(y)) {
      if (auto quotient = oracles_internal::ExactQuotient(x, y))
        return *quotient;
    }
    MME_ASSIGN_OR_RETURN(const Interval around,
                         SeparateFromZero(y, "a divisor"));
    return Checked(x * MakeExpression(Operation::kReciprocal, y, 0, &around));
  });
}

absl::StatusOr<Real> Pow(const Real& x, const Real& y) {
  MME_RETURN_IF_ERROR(y.status());
  if (y.is_integer()) {
    MME_ASSIGN_OR_RETURN(const Integer n, PowerCount(y));
    return IntegerPower(x, n);
  }
  if (IsZero(x)) {
    MME_ASSIGN_OR_RETURN(const int sign, y.Sign());
    return IntegerPower(x, sign);
  }
  MME_ASSIGN_OR_RETURN(const int sign, x.Sign());
  if (sign < 0) {
    return absl::InvalidArgumentError(
        "a negative number has real powers only for integer exponents");
  }
  if (const absl::StatusOr<Rational> fraction = y.ToRational();
      fraction.ok() && mpz_fits_slong_p(mpq_denref(Gmp(*fraction)))) {
    MME_ASSIGN_OR_RETURN(const Real root,
                         Root(x, mpz_get_si(mpq_denref(Gmp(*fraction)))));
    return Pow(root, Integer(numerator(*fraction)));
  }
  MME_ASSIGN_OR_RETURN(const Real logarithm, Log(x));
  return Exp(y * logarithm);
}

absl::StatusOr<Real> Root(const Real& x, int64_t n) {
  return base_internal::InDefaultFloatMode([&]() -> absl::StatusOr<Real> {
    if (n < 1) {
      return absl::InvalidArgumentError(
          absl::StrCat("a root's index must be positive, but is ", n));
    }
    if (n == 1 || IsZero(x)) return Checked(x);
    MME_ASSIGN_OR_RETURN(const Interval around,
                         SeparateFromZero(x, "the number under a root"));
    if (around.Sign() < 0) {
      if (n % 2 == 0) {
        return absl::InvalidArgumentError(
            "an even root of a negative number is not real");
      }
      MME_ASSIGN_OR_RETURN(const Real mirrored, Root(-x, n));
      return -mirrored;
    }
    if (IsExact(x)) {
      if (auto root = oracles_internal::ExactRoot(x, n)) return *root;
    }
    return Checked(MakeExpression(Operation::kRoot, x, n, &around));
  });
}

absl::StatusOr<Real> Sqrt(const Real& x) { return Root(x, 2); }

absl::StatusOr<Real> Log(const Real& x) {
  if (IsOne(x)) return Real();
  if (IsZero(x)) return absl::InvalidArgumentError("zero has no logarithm");
  MME_ASSIGN_OR_RETURN(const Interval around,
                       SeparateFromZero(x, "the number under a logarithm"));
  if (around.Sign() < 0) {
    return absl::InvalidArgumentError(
        "the logarithm of a negative number is not real");
  }
  return Checked(MakeExpression(Operation::kLog, x, 0, &around));
}

absl::StatusOr<Real> Exp(const Real& x) {
  return Elementary(Operation::kExp, x, 1);
}
absl::StatusOr<Real> Sin(const Real& x) {
  return Elementary(Operation::kSin, x, 0);
}
absl::StatusOr<Real> Cos(const Real& x) {
  return Elementary(Operation::kCos, x, 1);
}
absl::StatusOr<Real> Atan(const Real& x) {
  return Elementary(Operation::kAtan, x, 0);
}

absl::StatusOr<ComplexReal> Divide(const ComplexReal& z, const ComplexReal& w) {
  if (!IsZero(w.imag)) {
    return Divide(z * ComplexReal{w.real, -w.imag}, ComplexReal{Norm(w), 0});
  }
  MME_ASSIGN_OR_RETURN(Real real, Divide(z.real, w.real));
  if (IsZero(z.imag)) return OnRealAxis(std::move(real));
  MME_ASSIGN_OR_RETURN(Real imag, Divide(z.imag, w.real));
  return ComplexReal{std::move(real), std::move(imag)};
}

absl::StatusOr<ComplexReal> Pow(const ComplexReal& z, const ComplexReal& w) {
  MME_RETURN_IF_ERROR(Checked(z.real, z.imag).status());
  MME_RETURN_IF_ERROR(Checked(w.real, w.imag).status());
  if (IsZero(w.imag) && w.real.is_integer()) {
    MME_ASSIGN_OR_RETURN(const Integer n, PowerCount(w.real));
    return IntegerPower(z, n);
  }
  if (IsZero(z)) {
    MME_ASSIGN_OR_RETURN(const int sign, w.real.Sign());
    if (sign > 0) return z;
    return absl::InvalidArgumentError(
        "a power of zero needs an exponent with a positive real part");
  }
  if (IsZero(w.imag)) {
    if (const Real twice = 2 * w.real; twice.is_integer()) {
      MME_ASSIGN_OR_RETURN(const ComplexReal root, Sqrt(z));
      return Pow(root, ComplexReal{twice, 0});
    }
    if (IsZero(z.imag)) {
      MME_ASSIGN_OR_RETURN(const int sign, z.real.Sign());
      if (sign > 0) return OnRealAxis(Pow(z.real, w.real));
    }
  }
  MME_ASSIGN_OR_RETURN(const ComplexReal logarithm, Log(z));
  return Exp(w * logarithm);
}

// The root u + iv of x + iy has u^2 = (|z| + x) / 2, v^2 = (|z| - x) / 2 and
// 2uv = y. The part whose square does not cancel gives the other.
absl::StatusOr<ComplexReal> Sqrt(const ComplexReal& z) {
  if (IsZero(z.imag)) {
    MME_ASSIGN_OR_RETURN(const int sign, z.real.Sign());
    MME_ASSIGN_OR_RETURN(const Real root, Sqrt(sign < 0 ? -z.real : z.real));
    return sign < 0 ? ComplexReal{0, root} : ComplexReal{root, 0};
  }
  const bool left = LeansLeft(z);
  MME_ASSIGN_OR_RETURN(const Real size, Sqrt(Norm(z)));
  MME_ASSIGN_OR_RETURN(const Real larger,
                       Sqrt((left ? size - z.real : size + z.real) * 0.5));
  MME_ASSIGN_OR_RETURN(const Real smaller, Divide(z.imag, 2 * larger));
  if (!left) return ComplexReal{larger, smaller};
  MME_ASSIGN_OR_RETURN(const int side, SideOfCut(z));
  return Checked(side * smaller, side * larger);
}

absl::StatusOr<ComplexReal> Exp(const ComplexReal& z) {
  MME_ASSIGN_OR_RETURN(const Real size, Exp(z.real));
  MME_ASSIGN_OR_RETURN(const Real cosine, Cos(z.imag));
  MME_ASSIGN_OR_RETURN(const Real sine, Sin(z.imag));
  return Checked(size * cosine, size * sine);
}

absl::StatusOr<ComplexReal> Log(const ComplexReal& z) {
  if (IsZero(z.imag)) {
    MME_ASSIGN_OR_RETURN(const int sign, z.real.Sign());
    MME_ASSIGN_OR_RETURN(const Real real, Log(sign < 0 ? -z.real : z.real));
    return ComplexReal{real, sign < 0 ? Pi() : Real()};
  }
  MME_ASSIGN_OR_RETURN(const Real twice_real, Log(Norm(z)));
  MME_ASSIGN_OR_RETURN(const Real argument, Argument(z));
  return Checked(twice_real * 0.5, argument);
}

absl::StatusOr<ComplexReal> Sin(const ComplexReal& z) {
  MME_ASSIGN_OR_RETURN(const Waves waves, WavesOf(z));
  return Checked(waves.sin_x * waves.cosh_y, waves.cos_x * waves.sinh_y);
}

absl::StatusOr<ComplexReal> Cos(const ComplexReal& z) {
  MME_ASSIGN_OR_RETURN(const Waves waves, WavesOf(z));
  return Checked(waves.cos_x * waves.cosh_y, -(waves.sin_x * waves.sinh_y));
}

}  // namespace mme
