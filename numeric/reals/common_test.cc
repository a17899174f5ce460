// The steps that the methods share, against exact fractions.

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

#include "base/internal/context.h"
#include "base/internal/system.h"
#include "base/number.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/testing/status.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/floating.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using ::testing::ElementsAre;

Rational PowerOfTwo(int64_t k) { return ToRational({1, k}); }

Rational ReciprocalOf(const Scale& scale) {
  return ToRational({scale.multiplier, scale.exponent});
}

RealSystem SystemOf(const Polynomial<Real>& f) {
  return RealSystem(base_internal::System<Real>(f));
}

std::vector<PointGroup> GroupsOf(const RealSystem& system,
                                 const PointSet<Real>& points) {
  return Unwrap(
      GroupBySize(system, RealPoints(points), 53,
                  Unwrap(base_internal::Context::Create({.threads = 2})),
                  [](size_t count, double precision) {
                    return static_cast<double>(count + 10) * precision;
                  }));
}

TEST(ConvertTest, IntegersSurviveLimbs) {
  for (const int bits : {51, 52}) {
    for (size_t count = 1; count < 20; ++count) {
      for (size_t top = 0; top < count * bits + 9; top += 13) {
        const Integer power = Integer(1) << top;
        for (const Integer& n : {power, Integer(power - 1), Integer(-power),
                                 Integer(-power / 3)}) {
          std::vector<uint64_t> limbs(2 * count);
          IntegerToLimbs(Gmp(n), {limbs.data(), count, 2, bits});
          Integer back;
          LimbsToInteger(limbs.data(), count, 2, back, bits);
          ASSERT_EQ(back, n);
        }
      }
    }
  }
}

TEST(ConvertTest, CoordinatesErrByLessThanTwo) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 3000; ++round) {
    const uint64_t digits = random() >> (random() % 64);
    const auto exponent = -static_cast<int64_t>(random() % 32);
    const Real x = round % 2 == 0
                       ? Real::FromDecimal(round % 4 == 0, digits, exponent)
                       : Real(Dyadic{-Integer(digits), 3 * exponent});
    const Scale scale =
        round % 3 == 0 ? Scale{random() >> 11, -53} : Scale{1, -(round % 70)};
    const auto shift = static_cast<int64_t>(random() % 500);
    uint64_t limbs[11];
    Integer n;
    Unwrap(ScaleCoordinate(x, scale, shift, {limbs, 11}, n));
    LimbsToInteger(limbs, 11, 1, n);
    ASSERT_LT(
        abs(Unwrap(x.ToRational()) * ReciprocalOf(scale) * PowerOfTwo(shift) -
            n),
        2);
  }
}

TEST(ConvertTest, ScaledCoefficientsErrByLessThanTwo) {
  const auto f = Unwrap(Polynomial<Real>::Dense(
      {9, 7}, std::vector<Real>(63, Real(Rational(-5, 7)))));
  const RealSystem system = SystemOf(f);
  const std::vector<Scale> scales = {{(uint64_t{1} << 53) / 3 * 2, -54},
                                     {1, 2}};
  CoefficientScaler scaler(system, 0, scales, 100, 120);
  for (size_t i = 0; i < 63; ++i) {
    const size_t term = i * 20 % 63;
    Rational exact = Rational(-5, 7) * PowerOfTwo(100);
    for (size_t e = 0; e < term / 7; ++e) exact /= ReciprocalOf(scales[0]);
    for (size_t e = 0; e < term % 7; ++e) exact /= ReciprocalOf(scales[1]);
    Integer n;
    Unwrap(scaler.Get(term, 0, n));
    EXPECT_LT(abs(exact - n), 2) << term;
  }
}

TEST(InputsTest, TheScanSkipsNoLargerCoefficient) {
  std::mt19937_64 random(1);
  const auto number = [&]() -> Real {
    const Integer size = random() % 70;
    if (random() % 4 == 0) return Rational(-size, 7);
    return Dyadic{size, static_cast<int64_t>(random() % 5) - 4};
  };
  const auto check = [](const auto& f) {
    const RealSystem system(base_internal::System{f});
    const RealArray array = system.coefficients(0);
    double largest = -kInfinity;
    for (size_t i = 0; i < array.size(); ++i) {
      largest = std::max(largest, array.CoarseLog2Bound(i));
    }
    EXPECT_EQ(Unwrap(system.Log2LargestCoefficient()), largest);
  };
  for (int round = 0; round < 500; ++round) {
    check(Unwrap(Polynomial<Real>::Dense({3}, {number(), number(), number()})));
    check(Unwrap(Polynomial<Complex<Real>>::Dense(
        {2}, {{number(), number()}, {number(), number()}})));
  }
}

TEST(FloatingTest, KeepsItsAccuracy) {
  std::mt19937_64 random(2);
  const auto next = [&] {
    const auto mantissa = static_cast<int64_t>(random());
    return Dyadic{mantissa, static_cast<int64_t>(random() % 80)};
  };
  const auto exact = [](const Complex<Dyadic>& z) {
    return GaussianRational{ToRational(z.real), ToRational(z.imag)};
  };
  const auto norm = [](const GaussianRational& z) -> Rational {
    return z.real * z.real + z.imag * z.imag;
  };
  Floating floating(20);
  for (int round = 0; round < 500; ++round) {
    const Complex<Dyadic> a = {next(), next()};
    const Complex<Dyadic> b = {next(), next()};
    Complex<Dyadic> product = a;
    floating.Multiply(product, b);
    ASSERT_LT(norm(exact(product) - exact(a) * exact(b)) * PowerOfTwo(40),
              norm(exact(a)) * norm(exact(b)));
    Complex<Dyadic> sum = a;
    floating.Add(sum, b);
    ASSERT_LT(norm(exact(sum) - exact(a) - exact(b)) * PowerOfTwo(40),
              norm(exact(a)) + norm(exact(b)));
  }
}

TEST(ScalingTest, SetsALargePointApart) {
  const RealSystem system =
      SystemOf(Unwrap(Polynomial<Real>::Dense({50}, std::vector<Real>(50, 1))));
  std::vector<Real> coordinates(100, -1);
  coordinates[42] = 1e30;
  const std::vector<PointGroup> groups =
      GroupsOf(system, Unwrap(PointSet<Real>::List(1, 100, coordinates)));
  ASSERT_EQ(groups.size(), 2);
  EXPECT_THAT(groups[0].members, ElementsAre(42));
  const Rational scaled = Rational(1e30) * ReciprocalOf(groups[0].scales[0]);
  EXPECT_LE(scaled, 1);
  EXPECT_GE(scaled, Rational(1, 2));
  EXPECT_EQ(groups[1].size, 99);
  EXPECT_TRUE(groups[1].scales[0].is_one());
}

TEST(ScalingTest, JoinsTheClassesOfSeveralChunks) {
  const RealSystem system =
      SystemOf(Unwrap(Polynomial<Real>::Dense({50}, std::vector<Real>(50, 1))));
  std::vector<Real> coordinates(140'000, -1);
  coordinates[42] = 1e30;
  coordinates[139'000] = 1.5e30;
  const std::vector<PointGroup> groups =
      GroupsOf(system, Unwrap(PointSet<Real>::List(1, 140'000, coordinates)));
  ASSERT_EQ(groups.size(), 2);
  EXPECT_THAT(groups[0].members, ElementsAre(42, 139'000));
  EXPECT_LE(Rational(1.5e30) * ReciprocalOf(groups[0].scales[0]), 1);
  EXPECT_EQ(groups[1].size, 139'998);
  EXPECT_EQ(groups[1].members.size(), 139'998);
}

TEST(ScalingTest, APointJustOutsideCostsFewBits) {
  const RealSystem system =
      SystemOf(Unwrap(Polynomial<Real>::FromTerms(1, {{1, {1000}}})));
  const std::vector<PointGroup> groups =
      GroupsOf(system, Unwrap(PointSet<Real>::List(1, 1, {1.01})));
  // 1.01^1000 is 2^14.36.
  EXPECT_THAT(Unwrap(TermExponent(system, groups[0].scales, 53)),
              testing::AllOf(testing::Ge(15), testing::Le(20)));
}

}  // namespace
}  // namespace mme::numeric_internal
