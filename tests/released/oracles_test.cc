// @mme//oracles as released in 1.0.0.

#include <cmath>
#include <cstdint>
#include <utility>

#include "gtest/gtest.h"
#include "oracles/functions.h"
#include "oracles/powering.h"
#include "oracles/real.h"

namespace {

using Real = mme::Real;
using Complex = mme::Complex<Real>;

void ExpectNear(const absl::StatusOr<Real>& x, double expected) {
  EXPECT_NEAR(x.value().Approximate(40).value().convert_to<double>(),
              std::ldexp(expected, 40), 2);
}

void ExpectNear(const absl::StatusOr<Complex>& z, double real, double imag) {
  ExpectNear(z.value().real, real);
  ExpectNear(z.value().imag, imag);
}

TEST(ReleasedOracles, ExactNumbers) {
  for (const Real& x :
       {Real(-2.5), Real(-2.5F), Real(mme::Rational(-5, 2)),
        Real(mme::Dyadic{-5, -1}), Real::FromDecimal(mme::Integer(-25), -1),
        Real::FromDecimal(true, 25, -1)}) {
    EXPECT_TRUE(x.status().ok() && x.is_rational() && !x.is_integer());
    EXPECT_EQ(x.ToRational().value(), mme::Rational(-5, 2));
    EXPECT_EQ(x.Sign().value(), -1);
    EXPECT_NEAR(x.ToDouble(), -2.5, 1e-14);
    EXPECT_NEAR(x.Log2Bound(), std::log2(2.5), 1e-3);
    mme::Integer b;
    EXPECT_TRUE(x.Approximate(3, b).ok());
    EXPECT_EQ(b, -20);
  }
  Real x = -(Real(2) * uint64_t{5} + mme::Integer(1) - Real());
  x += 1;
  x -= 2;
  x *= 3;
  const Real moved = std::move(x);
  x = moved;
  EXPECT_EQ(x.ToInteger().value(), -36);
  EXPECT_TRUE(mme::IsZero(x - moved));
  EXPECT_EQ(Real(std::nan("")).status().code(),
            absl::StatusCode::kInvalidArgument);
  for (const Real::Compact c :
       {x.compact().value_or(Real::Compact{}), Real::Compact{36, 0, 2, true},
        Real::Compact{
            .magnitude = 36, .exponent = 0, .radix = 2, .negative = true}}) {
    EXPECT_TRUE(c.magnitude == 36 && c.exponent == 0 && c.radix == 2 &&
                c.negative);
  }
  static_assert(mme::kMaxRealBits >= 1 << 28 &&
                mme::kSeparationBits >= 1 << 16);
}

TEST(ReleasedOracles, Functions) {
  const Real::Oracle third = [](int64_t k) -> absl::StatusOr<mme::Integer> {
    return mme::Integer((mme::Integer(1) << k) / 3);
  };
  ExpectNear(Real::FromOracle(third), 1.0 / 3);
  ExpectNear(mme::Pi(), std::acos(-1));
  ExpectNear(mme::E(), std::exp(1));
  ExpectNear(mme::Divide(1, 4), 0.25);
  ExpectNear(mme::Pow(2, 0.5), std::sqrt(2));
  ExpectNear(mme::Root(-8, 3), -2);
  ExpectNear(mme::Sqrt(2), std::sqrt(2));
  ExpectNear(mme::Exp(2), std::exp(2));
  ExpectNear(mme::Log(2), std::log(2));
  ExpectNear(mme::Sin(2), std::sin(2));
  ExpectNear(mme::Cos(2), std::cos(2));
  ExpectNear(mme::Atan(2), std::atan(2));

  const Complex i{0, 1};
  ExpectNear(mme::Divide(Complex{1, 0}, i), 0, -1);
  ExpectNear(mme::Pow(i, Complex{2, 0}), -1, 0);
  ExpectNear(mme::Sqrt(Complex{-4, 0}), 0, 2);
  ExpectNear(mme::Exp(i), std::cos(1), std::sin(1));
  ExpectNear(mme::Log(i), 0, std::acos(0));
  ExpectNear(mme::Sin(i), 0, std::sinh(1));
  ExpectNear(mme::Cos(i), std::cosh(1), 0);
}

TEST(ReleasedOracles, Powering) {
  const Complex half_i{0, 0.5};
  EXPECT_EQ(mme::ApproximatePower(0.5, 3, 10).value(), 128);
  EXPECT_EQ(mme::ApproximatePower(half_i, 3, 10).value().imag, -128);
  ExpectNear(mme::PowerOracle(0.5, 3), 0.125);
  ExpectNear(mme::PowerOracle(half_i, 3), 0, -0.125);
}

}  // namespace
