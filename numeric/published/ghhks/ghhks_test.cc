#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/errors.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "base/simd_path.h"
#include "base/testing/status.h"
#include "ffmme/ffmme.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "numeric/exact/testing.h"
#include "numeric/numeric.h"
#include "numeric/published/ghhks/integers.h"
#include "numeric/published/ghhks/unit_box.h"
#include "oracles/functions.h"
#include "oracles/real.h"

namespace mme::numeric_internal::ghhks {
namespace {

const Options kGhhks = {.method = "ghhks"};

base_internal::Context PlainContext() {
  return Unwrap(base_internal::Context::Create({}));
}

Rational TwoTo(int64_t exponent) { return ToRational(Dyadic{1, exponent}); }

Real RealOf(const Rational& q) { return q; }
Complex<Real> ComplexOf(const GaussianRational& z) { return {z.real, z.imag}; }

// For s = 4 the primes are 2, 3, 5 and 7, as 30 does not pass 2^5.
TEST(Algorithm4Test, WorksModuloTheFirstPrimes) {
  const auto f = Unwrap(Polynomial<Integer>::FromTerms(1, {{1, {1}}}));
  const auto points =
      Unwrap(PointSet<Integer>::List(1, 5, {-16, 105, 106, -104, 210 * 9 + 1}));
  EXPECT_EQ(Unwrap(EvaluateIntegers(f, points, 4, PlainContext())),
            (std::vector<Integer>{-16, 105, -104, -104, 1}));
  const auto small = Unwrap(PointSet<Integer>::List(1, 2, {-2, 2}));
  EXPECT_EQ(Unwrap(EvaluateIntegers(f, small, 1, PlainContext())),
            (std::vector<Integer>{-2, 2}));
}

// z^2 + 1 is a square modulo 2, irreducible modulo 3, and splits modulo 5.
TEST(Section7Test, MultipliesGaussianIntegers) {
  using Gaussian = Complex<Integer>;
  const auto f =
      Unwrap(Polynomial<Gaussian>::Dense({3}, {{1, 0}, {0, 0}, {0, 1}}));
  const auto points = Unwrap(PointSet<Gaussian>::List(1, 2, {{1, 2}, {-3, 1}}));
  EXPECT_TRUE(Unwrap(EvaluateIntegers(f, points, 4, PlainContext())) ==
              (std::vector<Gaussian>{{-3, -3}, {7, 8}}));
}

TEST(Algorithm5Test, HasThePapersParameters) {
  const Support cube = Unwrap(Support::Dense({32, 32, 32}));
  const Parameters plain = ChooseParameters(cube, 53, false);
  EXPECT_FALSE(plain.split.has_value());
  EXPECT_EQ(plain.k1, 53 + 15 + 2);
  EXPECT_EQ(plain.k2, 53 + 15 + 9 + 2);  // 4 m d = 384
  EXPECT_EQ(plain.s, 3 * 79 * 32 * 3);

  const Parameters forced = ChooseParameters(cube, 53, true);
  EXPECT_EQ(forced.split->base, 5u);
  EXPECT_EQ(forced.split->digits, 3u);
  EXPECT_EQ(forced.m, 9);

  // The guard is m < log log d, and the digits must pass d, not just reach it.
  EXPECT_FALSE(
      ChooseParameters(Unwrap(Support::Dense({16, 16})), 9, false).split);
  EXPECT_TRUE(
      ChooseParameters(Unwrap(Support::Dense({17, 16})), 9, false).split);
  EXPECT_EQ(
      ChooseParameters(Unwrap(Support::Dense({16})), 9, false).split->digits,
      3u);
}

TEST(Algorithm5Test, ClearsDenominatorsByDegree) {
  const auto f = Unwrap(Polynomial<Real>::Dense({2}, {0.5, Rational(-1, 3)}));
  const Parameters p = ChooseParameters(f.support(), 1, false);
  ASSERT_EQ(p.k1, 4);
  ASSERT_EQ(p.k2, 7);
  EXPECT_THAT(Unwrap(ClearedPolynomial(f, p)).coefficients(),
              testing::ElementsAre(8 << 14, -(5 << 7)));
}

TEST(Algorithm5Test, RoundsToTheNearest) {
  const auto f = Unwrap(Polynomial<Real>::Dense({2}, {0, 1}));
  const auto points =
      Unwrap(PointSet<Real>::List(1, 4, {0.24, -0.26, 0.01, -0.99}));
  EXPECT_EQ(Unwrap(EvaluateInUnitBox(f, points, 2, PlainContext())),
            (std::vector<Integer>{1, -1, 0, -4}));
}

// Rounds through the thread counts, the vector paths and the Kronecker step.
Options OptionsOf(size_t round) {
  const std::vector<SimdPath> paths = SupportedSimdPaths();
  return {
      .method = "ghhks",
      .field_method = std::vector{"auto", "horner", "bilinear"}[round / 2 % 3],
      .threads = static_cast<int>(1 + round % 2),
      .max_simd = paths[round % paths.size()],
      .force_kronecker = round % 5 == 1};
}

template <typename Number>
Polynomial<Number> PolynomialOf(size_t round, ExactMaker<Number>& maker) {
  const size_t variables = round % 3;
  return round % 2 == 0 ? maker.Dense(std::vector<uint64_t>(variables, 3), 4)
                        : maker.Sparse(variables, round % 5, 5, 4);
}

template <typename Number>
class ExactGhhksTest : public testing::Test {};
using NumberTypes = testing::Types<Integer, Rational, GaussianRational>;
TYPED_TEST_SUITE(ExactGhhksTest, NumberTypes);

TYPED_TEST(ExactGhhksTest, GivesThePlainValues) {
  ExactMaker<TypeParam> maker(1);
  for (size_t round = 0; round < 15; ++round) {
    std::vector system = {PolynomialOf(round, maker)};
    if (round % 4 == 0) system.push_back(maker.Sparse(round % 3, 2, 2, 9));
    const auto points = maker.Points(round % 3, round % 7, 3);
    const auto values =
        Evaluate(Exact<TypeParam>{}, system, points, OptionsOf(round));
    ASSERT_TRUE(values.ok()) << round << ": " << values.status();
    ASSERT_TRUE(*values == PlainValues(system, points)) << round;
  }
}

TYPED_TEST(ExactGhhksTest, ReportsEveryFalsePromise) {
  const auto number = FromInteger<TypeParam>;
  const auto f =
      Unwrap(Polynomial<TypeParam>::FromTerms(1, {{number(1), {3}}}));
  for (int x = -9; x < 30; x += 2) {
    const auto points =
        Unwrap(PointSet<TypeParam>::List(1, 2, {number(1), number(x)}));
    const auto values = Evaluate(Exact<TypeParam>{7}, f, points, kGhhks);
    if (x >= -5 && x <= 5) {
      ASSERT_TRUE(Unwrap(values)[1] == number(x * x * x)) << x;
    } else {
      ASSERT_THAT(values, FailsWith(absl::StatusCode::kOutOfRange,
                                    "--output-bits is false"))
          << x;
      EXPECT_EQ(GetPointFault(values.status())->point, 1u);
    }
  }
}

// Reconstruction alone would take 1/3 + 2^-200 for 1/3.
TEST(Algorithm7Test, ANearMissIsNotTakenForTheValue) {
  const auto f = Unwrap(Polynomial<Rational>::Dense({2}, {Rational(1, 3), 1}));
  const auto at = [](const Rational& x) {
    return Unwrap(PointSet<Rational>::List(1, 1, {x}));
  };
  EXPECT_EQ(Unwrap(Evaluate(Rationals{8}, f, at(0), kGhhks))[0],
            Rational(1, 3));
  EXPECT_THAT(
      Evaluate(Rationals{8}, f, at(TwoTo(-200)), kGhhks),
      FailsWith(absl::StatusCode::kOutOfRange, "--output-bits is false"));
}

TEST(GhhksTest, RunsOverEveryFieldMethodThatApplies) {
  const auto f = Unwrap(Polynomial<Integer>::Dense({2, 2}, {1, -2, 3, 4}));
  const auto points = Unwrap(PointSet<Integer>::List(2, 2, {2, -3, 0, 5}));
  for (const std::string& name : MethodNames(Modular{2})) {
    const auto values = Evaluate(Integers{}, f, points,
                                 {.method = "ghhks", .field_method = name});
    if (absl::IsFailedPrecondition(values.status()) && name != "horner" &&
        name != "prime-powers") {
      continue;
    }
    ASSERT_TRUE(values.ok()) << name << ": " << values.status();
    EXPECT_EQ(*values, (std::vector<Integer>{-11, -9})) << name;
  }
  EXPECT_THAT(
      Evaluate(Integers{}, f, points, {.method = "ghhks", .field_method = "x"}),
      FailsWith(absl::StatusCode::kFailedPrecondition, "no method 'x'"));
}

// From a fraction or a complex number down to tables of small prime fields.
TEST(GhhksTest, RunsThePapersWholeChain) {
  const Options chain = {.method = "ghhks", .field_method = "prime-powers"};
  const auto f = Unwrap(Polynomial<Rational>::Dense({2}, {Rational(1, 2), -1}));
  const auto points = Unwrap(PointSet<Rational>::List(1, 1, {Rational(2, 3)}));
  const Plan plan =
      Unwrap(Unwrap(Prepare(Rationals{}, f, chain)).MakePlan(points));
  EXPECT_THAT(plan.candidates[Unwrap(plan.choice)].cost->detail,
              testing::ContainsRegex("method ghhks.*method prime-powers"));
  EXPECT_EQ(Unwrap(Evaluate(Rationals{}, f, points, chain))[0],
            Rational(-1, 6));

  const auto g = Unwrap(
      Polynomial<Complex<Real>>::FromTerms(1, {{ComplexOf({0, 1}), {1}}}));
  const auto at = Unwrap(PointSet<Complex<Real>>::List(
      1, 1, {ComplexOf({Rational(1, 2), Rational(1, 4)})}));
  const auto values = Unwrap(Evaluate(Complexes{4}, g, at, chain));
  EXPECT_EQ(ToDouble(values[0].real), -0.25);
  EXPECT_EQ(ToDouble(values[0].imag), 0.5);
}

void ExpectClose(const Polynomial<Rational>& f,
                 const PointSet<Rational>& points, int64_t bits,
                 const Options& options) {
  const auto values =
      Unwrap(Evaluate(Reals{bits}, f.Map(RealOf), points.Map(RealOf), options));
  const std::vector<Rational> truth = PlainValues({f}, points);
  for (size_t i = 0; i < truth.size(); ++i) {
    ASSERT_LT(abs(ToRational(values[i]) - truth[i]), TwoTo(-bits));
  }
}

void ExpectClose(const Polynomial<GaussianRational>& f,
                 const PointSet<GaussianRational>& points, int64_t bits,
                 const Options& options) {
  const auto values = Unwrap(Evaluate(Complexes{bits}, f.Map(ComplexOf),
                                      points.Map(ComplexOf), options));
  const std::vector<GaussianRational> truth = PlainValues({f}, points);
  for (size_t i = 0; i < truth.size(); ++i) {
    const Rational real = ToRational(values[i].real) - truth[i].real;
    const Rational imag = ToRational(values[i].imag) - truth[i].imag;
    ASSERT_LT(real * real + imag * imag, TwoTo(-2 * bits));
  }
}

TEST(ApproximateGhhksTest, StaysWithinTheBoundForNumbersOfAnySize) {
  ExactMaker<Rational> reals(2);
  ExactMaker<GaussianRational> complexes(3);
  for (size_t round = 0; round < 20; ++round) {
    SCOPED_TRACE(round);
    const int64_t bits = std::vector{-3, 1, 20, 100}[round % 4];
    ExpectClose(PolynomialOf(round, reals),
                reals.Points(round % 3, round % 7, 9), bits, OptionsOf(round));
    ExpectClose(PolynomialOf(round, complexes),
                complexes.Points(round % 3, round % 7, 9), bits,
                OptionsOf(round));
  }
  const auto f = reals.Dense({3, 2}, 5);
  ExpectClose(f, Unwrap(PointSet<Rational>::Grid({{1, -70, 2}, {3, 900}})), 30,
              kGhhks);
  ExpectClose(f, Unwrap(PointSet<Rational>::Powers({3, Rational(1, 3)}, 6)), 30,
              kGhhks);
}

TEST(ApproximateGhhksTest, AllOnesNearTheEdgeOfTheBox) {
  const Rational edge = 1 - Rational(1, 3000001);
  const GaussianRational on_circle{Rational(3, 5), Rational(-4, 5)};
  for (size_t round = 0; round < 2; ++round) {
    const std::vector<uint64_t> lengths = {6, 7};
    ExpectClose(
        Unwrap(
            Polynomial<Rational>::Dense(lengths, std::vector<Rational>(42, 1))),
        Unwrap(PointSet<Rational>::Grid({{1, -1, edge}, {1, edge, -edge}})), 16,
        OptionsOf(round));
    ExpectClose(Unwrap(Polynomial<GaussianRational>::Dense(
                    lengths, std::vector<GaussianRational>(42, on_circle))),
                Unwrap(PointSet<GaussianRational>::Grid(
                    {{{edge, 0}, on_circle}, {{0, 1}, {edge, 0}, on_circle}})),
                16, OptionsOf(round));
  }
}

// (1 - 2^-30)^(2^30) is within 2^-31 of 1/e. Only the split makes it fit.
TEST(ApproximateGhhksTest, TheKroneckerStepTakesOraclesToHugePowers) {
  const auto f =
      Unwrap(Polynomial<Real>::FromTerms(1, {{1, {uint64_t{1} << 30}}}));
  const auto points =
      Unwrap(PointSet<Real>::List(1, 3, {1 - 0x1p-30, -1, Pi() * 0.25}));
  const auto values = Unwrap(Evaluate(Reals{30}, f, points, kGhhks));
  EXPECT_NEAR(ToDouble(values[0]), 0.36787944117144233, 0x1p-29);
  EXPECT_EQ(ToDouble(values[1]), 1);
  EXPECT_EQ(ToDouble(values[2]), 0);
  EXPECT_THAT(
      Evaluate(Reals{30}, f, Unwrap(PointSet<Real>::List(1, 1, {3})), kGhhks),
      FailsWith(absl::StatusCode::kResourceExhausted, "its limit is 2^30"));
}

// Even the estimate splits the terms, which takes many times their memory.
TEST(ApproximateGhhksTest, TheKroneckerStepKeepsToTheBudget) {
  const auto f =
      Unwrap(Polynomial<Real>::Dense({20000}, std::vector<Real>(20000, 1)));
  const absl::Status status =
      Evaluate(Reals{30}, f, Unwrap(PointSet<Real>::List(1, 1, {0.5})),
               {.method = "ghhks", .max_memory = 1 << 20})
          .status();
  EXPECT_THAT(status, FailsWith(absl::StatusCode::kResourceExhausted,
                                "the Kronecker step"));
}

// The split has five digits in base 15. Nested powers would ask for the
// coordinate 1 + 4 + ... + 4^4 = 341 times.
TEST(Algorithm5Test, PowersOfACoordinateAskItFewTimes) {
  int asked = 0;
  const Real half = Real::FromOracle([&](int64_t k) -> absl::StatusOr<Integer> {
    ++asked;
    return Integer((Integer(1) << k) / 2);
  });
  const auto f = Unwrap(Polynomial<Real>::FromTerms(1, {{1, {60000}}}));
  EXPECT_EQ(
      Unwrap(EvaluateInUnitBox(f, Unwrap(PointSet<Real>::List(1, 1, {half})), 4,
                               PlainContext())),
      std::vector<Integer>{0});
  EXPECT_LT(asked, 64);
}

}  // namespace
}  // namespace mme::numeric_internal::ghhks
