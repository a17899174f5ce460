// Significant digits and correctly rounded doubles.

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numbers>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/errors.h"
#include "base/number.h"
#include "base/testing/status.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "numeric/approximate.h"
#include "numeric/doubles.h"
#include "numeric/reals/testing/arb_check.h"
#include "numeric/reals/testing/real_maker.h"
#include "oracles/functions.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using ::testing::ElementsAre;
using Kind = RealMaker::Kind;
using Z = Complex<Real>;

constexpr double kInfinite = std::numeric_limits<double>::infinity();

class RelativeTest : public testing::TestWithParam<const char*> {
 protected:
  template <typename Domain>
  auto At(const Domain& domain, std::vector<Term<Real>> terms,
          std::vector<std::vector<Real>> rows) {
    const size_t variables = rows[0].size();
    return Evaluate(
        domain, Unwrap(Polynomial<Real>::FromTerms(variables, terms)),
        Unwrap(PointSet<Real>::FromRows(variables, rows)), options_);
  }

  const Options options_{.method = GetParam()};
};

INSTANTIATE_TEST_SUITE_P(Methods, RelativeTest,
                         testing::Values("auto", "horner", "bilinear",
                                         "program"));

TEST_P(RelativeTest, RandomSystems) {
  for (int round = 0; round < 40; ++round) {
    SCOPED_TRACE(round);
    const bool complex = round % 2 == 1;
    RealMaker make(round, complex);
    const size_t variables = 1 + make.Below(2);
    const Kind kind = make.AnyKind();
    RealProblem problem{.system = {make.Sparse(variables, 4, 20, kind),
                                   make.Sparse(variables, 4, 2, kind)},
                        .points = make.Points(variables, 11, make.AnyKind()),
                        .complex = complex};
    if (round % 5 == 0) {
      problem.points = Unwrap(
          PointSet<Z>::Powers(make.Numbers(variables, Kind::kFraction), 40));
    }
    EXPECT_EQ(CheckDigits(problem, 1 + make.Below(60), options_),
              absl::OkStatus());
    EXPECT_EQ(CheckDoubles(problem, options_), absl::OkStatus());
  }
}

// (x - 1/3)^30, expanded, at its root and ever closer to it.
TEST_P(RelativeTest, Cancellation) {
  std::vector<Real> coefficients = {1};
  for (int k = 0; k < 30; ++k) {
    coefficients.insert(coefficients.begin(), 0);
    for (int i = 0; i <= k; ++i) {
      coefficients[i] -= coefficients[i + 1] * Rational(1, 3);
    }
  }
  std::vector<Real> points = {Rational(1, 3)};
  for (int k = 0; k < 12; ++k) {
    points.push_back(points[0] + std::ldexp(1, -k * k));
  }
  const RealProblem problem{
      {Unwrap(Polynomial<Z>::Dense({31}, OnRealLine(coefficients)))},
      Unwrap(PointSet<Z>::List(1, points.size(), OnRealLine(points)))};
  EXPECT_EQ(CheckDigits(problem, 25, options_), absl::OkStatus());
  EXPECT_EQ(CheckDoubles(problem, options_), absl::OkStatus());
}

TEST_P(RelativeTest, DecidesZerosExactly) {
  const Real third = Rational(1, 3);
  const Real tenth = Real::FromDecimal(1, -1);
  const Real near = tenth + Real::FromDecimal(1, -900);
  const auto values =
      Unwrap(At(RealDigits{10}, {{1, {50, 0}}, {-1, {0, 50}}},
                {{third, -third}, {tenth, tenth}, {near, tenth}}));
  EXPECT_EQ(values[0].mantissa, 0);
  EXPECT_EQ(values[1].mantissa, 0);
  EXPECT_GT(values[2].mantissa, 0);
  EXPECT_EQ(Unwrap(At(RealDigits{10}, {{Pi(), {1}}}, {{0}})).at(0).mantissa, 0);
  EXPECT_EQ(Unwrap(At(RealDigits{10}, {}, {{Pi()}})).at(0).mantissa, 0);
}

TEST_P(RelativeTest, StopsAtAnIrrationalZero) {
  const absl::Status status =
      At(RealDigits{10}, {{1, {2}}, {-2, {0}}}, {{Pi()}, {Unwrap(Sqrt(2))}})
          .status();
  EXPECT_THAT(status,
              FailsWith(absl::StatusCode::kResourceExhausted, "is within 2^-"));
  EXPECT_EQ(GetPointFault(status)->point, 1);
}

// About 1e-400, though a first look shows only that it is below 2^-100.
Real Tiny() { return Unwrap(Exp(Real::FromDecimal(1, -400))) - 1; }

double Log10(const Dyadic& x) {
  return (Log2(x.mantissa) + static_cast<double>(x.exponent)) * std::log10(2);
}

TEST_P(RelativeTest, ASmallCoordinateIsNoCancellation) {
  const Real half = Pi() * Dyadic{1, 900} + 0.5 - Pi() * Dyadic{1, 900};
  for (const uint64_t n : {1, 100, 1'000'000}) {
    const auto values =
        Unwrap(At(RealDigits{9}, {{1, {n}}}, {{Tiny()}, {1}, {half}}));
    EXPECT_NEAR(Log10(values[0]), -400.0 * n, 1e-6);
    EXPECT_NEAR(Log10(values[1]), 0, 1e-6);
    EXPECT_NEAR(Log10(values[2]), -std::log10(2) * n, 1e-6);
  }
  const Real huge = Real::FromDecimal(3, 40'000);
  EXPECT_THAT(Unwrap(At(Doubles{}, {{huge, {100}}}, {{Tiny()}})),
              ElementsAre(3));
}

TEST_P(RelativeTest, ASmallComplexCoordinateOfAnyPointSet) {
  const Z z = {0, Tiny()};
  const auto f = Unwrap(Polynomial<Z>::FromTerms(
      1, {{Z{Real::FromDecimal(3, 40'400), 0}, {101}}}));
  for (const auto& points :
       {Unwrap(PointSet<Z>::List(1, 1, {z})), Unwrap(PointSet<Z>::Grid({{z}})),
        Unwrap(PointSet<Z>::Powers({z}, 1, 1))}) {
    const auto digits = Unwrap(Evaluate(ComplexDigits{9}, f, points, options_));
    EXPECT_NEAR(ToDouble(digits[0].real), 0, 1e-8);
    EXPECT_NEAR(ToDouble(digits[0].imag), 3, 1e-8);
    EXPECT_THAT(Unwrap(Evaluate(ComplexDoubles{}, f, points, options_)),
                ElementsAre(std::complex<double>(0, 3)));
  }
}

TEST_P(RelativeTest, StopsWhereSmallTermsCancelOrACoordinateIsZero) {
  const auto undecided =
      FailsWith(absl::StatusCode::kResourceExhausted, "is within 2^-");
  EXPECT_THAT(
      At(RealDigits{5}, {{1, {100, 0}}, {-1, {0, 100}}}, {{Tiny(), Tiny()}}),
      undecided);
  const Real zero = Unwrap(Sqrt(2)) * Unwrap(Sqrt(2)) - 2;
  EXPECT_THAT(At(RealDigits{5}, {{1, {100}}}, {{zero}}), undecided);
  EXPECT_THAT(At(Doubles{}, {{1, {1}}}, {{zero + 1 + 0x1p-53}}), undecided);
}

TEST_P(RelativeTest, ADoubleIsDecidedBesideFarLargerNumbers) {
  const auto f = Unwrap(Polynomial<Z>::FromTerms(1, {{Z{1, 0}, {1}}}));
  const auto points =
      Unwrap(PointSet<Z>::List(1, 1, {{Real::FromDecimal(1, 60'000), Pi()}}));
  EXPECT_THAT(Unwrap(Evaluate(ComplexDoubles{}, f, points, options_)),
              ElementsAre(std::complex<double>(kInfinite, std::numbers::pi)));
}

TEST_P(RelativeTest, ValuesOfAnySize) {
  const auto f =
      Unwrap(Polynomial<Z>::FromTerms(1, {{Z{3, 0}, {1'000'000'000'000}}}));
  const auto points =
      Unwrap(PointSet<Z>::List(1, 4, OnRealLine({0.5, 3, -1, 0.999})));
  EXPECT_EQ(CheckDigits({{f}, points}, 20, options_), absl::OkStatus());
  const auto tiny = Unwrap(At(
      RealDigits{5}, {{1, {1'000'000'000'000, 0}}, {1, {0, 1}}}, {{0.5, 0}}));
  EXPECT_NEAR(Log2(tiny.at(0).mantissa) + tiny.at(0).exponent, -1e12, 1e-3);
  EXPECT_THAT(
      Unwrap(At(Doubles{}, {{-1, {1'000'000'000'001}}}, {{0.5}, {3}, {-1}})),
      ElementsAre(0, -kInfinite, 1));
}

TEST_P(RelativeTest, RoundsTiesToEven) {
  const double most = std::numeric_limits<double>::max();
  const Real third = Rational(1, 3);
  const Real hair = Dyadic{1, -900};
  EXPECT_THAT(Unwrap(At(Doubles{}, {{1, {1, 0}}, {1, {0, 1}}},
                        {{1, 0x1p-53},
                         {1, 0x3p-53},
                         {1, hair + 0x1p-53},
                         {1, -0x1p-54},
                         {1, -hair - 0x1p-54},
                         {third + 1, 0x1p-53 - third},
                         {0, Dyadic{3, -1075}},
                         {0, Dyadic{1, -1075}},
                         {most, 0x1p970},
                         {most, 0x1p970 - hair}})),
              ElementsAre(1, 1 + 0x1p-51, 1 + 0x1p-52, 1, 1 - 0x1p-53, 1,
                          0x1p-1073, 0, kInfinite, most));
}

// The coordinate tells how many bits were asked of it.
TEST_P(RelativeTest, RefinesOnlyThePointsThatNeedIt) {
  int64_t most_asked = 0;
  const Real watched = Real::FromOracle([&](int64_t k) {
    most_asked = std::max(most_asked, k);
    return Integer((Integer(1) << k) / 3);
  });
  const Real near_one = 1 + Real(Dyadic{1, -5000});
  Unwrap(At(RealDigits{10}, {{1, {1}}, {-1, {0}}}, {{watched}, {near_one}}));
  EXPECT_LT(most_asked, 400);
}

TEST(DoublesTest, RealInputHasNoImaginaryPart) {
  const auto f = Unwrap(Polynomial<Z>::Dense({2}, OnRealLine({0, Pi()})));
  const auto points = Unwrap(PointSet<Z>::List(1, 1, OnRealLine({2})));
  EXPECT_THAT(Unwrap(Evaluate(ComplexDoubles{}, f, points)),
              ElementsAre(2 * std::numbers::pi));
}

TEST(DoublesTest, AnUnderflowDoesNotBurdenItsSystem) {
  const std::vector system = {
      Unwrap(Polynomial<Real>::FromTerms(1, {{1, {1'000'000'000'000}}})),
      Unwrap(Polynomial<Real>::FromTerms(1, {{3, {1}}}))};
  const auto values = Unwrap(
      Evaluate(Doubles{}, system, Unwrap(PointSet<Real>::List(1, 1, {0.5}))));
  EXPECT_THAT(values, ElementsAre(0, 1.5));
}

TEST(DoublesTest, AValueThatRoundsToZeroHasNoSign) {
  const auto f = Unwrap(Polynomial<double>::FromTerms(1, {{-1, {1075}}}));
  for (const char* method : {"horner", "bilinear"}) {
    const auto values =
        Unwrap(EvaluateDoubles(f, {0.5, 0.4999, 0.25}, {.method = method}));
    for (const double x : values) EXPECT_TRUE(x == 0 && !std::signbit(x)) << x;
  }
}

TEST(DoublesTest, EvaluatesPlainArrays) {
  // (x - y)^2, which plain doubles get wrong.
  const auto f = Unwrap(Polynomial<double>::FromTerms(
      2, {{1, {2, 0}}, {-2, {1, 1}}, {1, {0, 2}}}));
  EXPECT_THAT(Unwrap(EvaluateDoubles(f, {1 + 0x1p-40, 1, 0.1, 0.1, 5, 2})),
              ElementsAre(0x1p-80, 0, 9));
  EXPECT_THAT(EvaluateDoubles(f, {1, 2, 3}),
              FailsWith(absl::StatusCode::kInvalidArgument,
                        "do not make whole points"));
  const absl::Status status = EvaluateDoubles(f, {1, 2, 3, kInfinite}).status();
  ASSERT_THAT(status, FailsWith(absl::StatusCode::kInvalidArgument, "infinit"));
  EXPECT_EQ(GetPointFault(status)->point, 1);

  using C = std::complex<double>;
  const auto g =
      Unwrap(PrepareDoubles(Unwrap(Polynomial<C>::Dense({3}, {1, 0, 1}))));
  EXPECT_THAT(Unwrap(EvaluateDoubles(g, {C(0, 1), C(1, 2), C(0x1p-30, 1)})),
              ElementsAre(C(0, 0), C(-2, 4), C(0x1p-60, 0x1p-29)));
}

}  // namespace
}  // namespace mme::numeric_internal
