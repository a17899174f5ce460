// Formulas over the exact domains, against their steps one by one on GMP.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "base/errors.h"
#include "base/testing/status.h"
#include "crt/primes.h"
#include "formula/evaluate.h"
#include "formula/testing/recipe.h"
#include "numeric/exact.h"
#include "numeric/exact/program/bound.h"
#include "numeric/exact/program/circuit.h"
#include "numeric/exact/program/heights.h"
#include "numeric/exact/testing.h"

namespace mme::numeric_internal {
namespace {

using ::testing::ElementsAre;
using Q = Formula<Rational>;
using Z = Formula<Integer>;

// Another field method rules the primes out.
const Options kOnGmp = {.method = "program", .field_method = "horner"};
const Options kOnPrimes = {.method = "program", .field_method = "program"};

template <typename Number>
using Maybe = std::vector<std::optional<Number>>;

template <typename Number>
struct PlainRing {
  using Value = Number;

  static Value FromInteger(int n) {
    return numeric_internal::FromInteger<Number>(n);
  }
  static Value Add(const Value& a, const Value& b) { return a + b; }
  static Value Multiply(const Value& a, const Value& b) { return a * b; }
  static std::optional<Value> Invert(const Value& a) {
    if (IsZero(a)) return std::nullopt;
    if constexpr (std::same_as<Number, Integer>) {
      return abs(a) == 1 ? std::optional(a) : std::nullopt;
    } else if constexpr (std::same_as<Number, Rational>) {
      return Rational(1 / a);
    } else {
      const Rational norm = a.real * a.real + a.imag * a.imag;
      return Value{a.real / norm, -a.imag / norm};
    }
  }
};

template <typename Number>
Maybe<Number> WhereDefined(const std::vector<Formula<Number>>& system,
                           const PointSet<Number>& points,
                           const Options& options) {
  const auto partial = Unwrap(Unwrap(Prepare(Exact<Number>{}, system, options))
                                  .EvaluateWhereDefined(points));
  Maybe<Number> values(partial.values.begin(), partial.values.end());
  for (const size_t i : partial.missing) values[i].reset();
  return values;
}

template <typename Number>
PointSet<Number> OnLine(const std::vector<Number>& xs) {
  return Unwrap(PointSet<Number>::List(1, xs.size(), xs));
}

template <typename Number>
SizeBound BoundAt(const std::vector<Formula<Number>>& system,
                  const PointSet<Number>& points) {
  return BoundSizes(
      ExactCircuit(Unwrap(formula_internal::Access::CircuitOf(system))),
      HeightsOf(ViewOf(base_internal::Batch<Number>(points))));
}

template <typename Number>
void ExpectWithin(const SizeBound& bound, const Maybe<Number>& values) {
  for (const std::optional<Number>& value : values) {
    if (!value) continue;
    const Numbers view(absl::MakeConstSpan(&*value, 1));
    for (size_t part = 0; part < view.parts(); ++part) {
      ASSERT_LE(Log2(view.numerator(0, part)), bound.numerator);
      ASSERT_LE(Log2(view.denominator(0, part)), bound.denominator);
    }
  }
}

template <typename Number>
void ExpectRight(const std::vector<Formula<Number>>& system,
                 const PointSet<Number>& points, const Maybe<Number>& expected,
                 int threads = 1) {
  ExpectWithin(BoundAt(system, points), expected);
  std::vector<Options> ways = {Options(), kOnGmp};
  for (const SimdPath path :
       {SimdPath::kPortable, SimdPath::kAvx2, SimdPath::kAvx512}) {
    if (path <= BestSimdPath()) ways.emplace_back(kOnPrimes).max_simd = path;
  }
  for (Options& options : ways) {
    options.threads = threads;
    ASSERT_TRUE(WhereDefined(system, points, options) == expected)
        << options.method << " over " << options.field_method << " on "
        << SimdPathName(options.max_simd);
  }
}

template <typename F>
F Squarings(F f, int count) {
  for (int i = 0; i < count; ++i) f = f * f;
  return f;
}

template <typename Number>
class ExactProgramTest : public testing::Test {};
using NumberTypes = testing::Types<Integer, Rational, GaussianRational>;
TYPED_TEST_SUITE(ExactProgramTest, NumberTypes);

TYPED_TEST(ExactProgramTest, RandomFormulasAndGradientsMatchTheirSteps) {
  using Number = TypeParam;
  std::mt19937_64 random(14);
  ExactMaker<Number> maker(14);
  size_t poles = 0;
  for (int trial = 0; trial < 150; ++trial) {
    const auto recipe = formula_testing::RandomRecipe(
        {.steps = trial % 4 == 0 ? size_t{80} : 20,
         .divides = trial % 5 > 1,
         .degree = 24},
        random);
    SCOPED_TRACE(Describe(recipe));
    const size_t bits =
        std::vector<size_t>{1, 2, 5, 30, 64, 70, 200}[trial % 7];
    const auto constants = maker.AnyNumbers(5, trial % 3 == 0 ? bits : 3);
    const auto points =
        maker.Points(recipe.variables, trial % 30 == 1 ? 40 : 3, bits);
    const size_t columns = trial % 2 == 0 ? recipe.variables + 1 : 1;
    Maybe<Number> expected(points.size() * recipe.outputs.size() * columns);
    for (size_t i = 0; i < points.size() * columns; ++i) {
      const size_t column = i % columns;
      const auto values = formula_testing::PlainValues(
          PlainRing<Number>(), recipe, constants, points[i / columns],
          column == 0 ? std::nullopt : std::optional(column - 1));
      for (size_t j = 0; j < values.size(); ++j) {
        expected[(i - column) * values.size() + j * columns + column] =
            values[j];
        poles += !values[j];
      }
    }
    auto system = ToFormulas(recipe, constants);
    if (columns > 1) system = Unwrap(WithGradient(system));
    ExpectRight(system, points, expected, 1 + trial % 3);
  }
  EXPECT_GT(poles, 30);
}

TYPED_TEST(ExactProgramTest, TermsInAFormulaOnListsGridsAndPowers) {
  using Number = TypeParam;
  using F = Formula<Number>;
  ExactMaker<Number> maker(15);
  for (int trial = 0; trial < 18; ++trial) {
    const size_t variables = trial % 6 == 0 ? 20 : 2;
    const size_t bits = 1 + maker.Below(40);
    const auto f = maker.Sparse(variables, 12, 6, bits);
    const auto g = maker.Sparse(variables, 5, 3, bits);
    const auto points =
        trial % 3 == 0 ? maker.Points(variables, 4, bits)
        : trial % 3 == 1
            ? Unwrap(PointSet<Number>::Grid(
                  {maker.AnyNumbers(3, bits), maker.AnyNumbers(2, 3)}))
            : Unwrap(PointSet<Number>::Powers(maker.AnyNumbers(2, 4), 3, 2));
    const std::vector<Number> parts = PlainValues<Number>({f, g}, points);
    Maybe<Number> expected;
    for (size_t i = 0; i < parts.size(); i += 2) {
      expected.emplace_back(parts[i] * parts[i + 1]);
      expected.push_back(PlainRing<Number>::Invert(parts[i + 1]));
      if (expected.back()) *expected.back() = *expected.back() * parts[i];
    }
    const std::vector<F> system = {F(f) * F(g), F(f) / F(g)};
    ExpectRight(system, points, expected);
    EXPECT_TRUE(WhereDefined(system, points, {.method = "bilinear"}) ==
                expected);
    const auto gradient = Unwrap(WithGradient<Number>({F(f), F(g)}));
    ExpectRight(gradient, points,
                WhereDefined(gradient, points, {.method = "horner"}));
  }
}

TEST(ExactFormulaTest, ValuesAtTheEdgeOfTwoWords) {
  const Z x = Z::Variable(0);
  for (const int bits : {60, 63, 64, 120, 126, 127, 128}) {
    const Integer n = (Integer(1) << bits) - 1;
    ExpectRight<Integer>({-x, x + 1}, OnLine<Integer>({n, -n}),
                         {-n, n + 1, n, 1 - n});
  }
}

TEST(ExactFormulaTest, SumsOfProductsAtTheEdgeOfOneWord) {
  const Z x = Z::Variable(0);
  const Z y = Z::Variable(1);
  std::vector<Integer> axis;
  for (const int bits : {1, 62, 63, 64}) {
    const Integer n = Integer(1) << bits;
    axis.insert(axis.end(), {n, n - 1, -n, 1 - n});
  }
  Maybe<Integer> expected;
  for (const Integer& a : axis) {
    for (const Integer& b : axis) {
      expected.emplace_back(a * a + b * b - a * b + 3 * a);
    }
  }
  ExpectRight<Integer>({x * x + y * y - x * y + 3 * x},
                       Unwrap(PointSet<Integer>::Grid({axis, axis})), expected);
}

TEST(ExactFormulaTest, APoleNamesItsPoint) {
  const Q x = Q::Variable(0);
  EXPECT_THAT(
      Evaluate(Rationals{}, (x * x - 1) / (x - 1), OnLine<Rational>({2, 1})),
      FailsWith(absl::StatusCode::kInvalidArgument,
                "point 2: the formula has a pole"));
  // What follows a pole is not computed.
  EXPECT_THAT(WhereDefined<Rational>({Squarings(1 / x + 3, 50), x},
                                     OnLine<Rational>({0}), kOnGmp),
              ElementsAre(std::nullopt, Rational(0)));
  ExpectRight<Integer>({6 / Z::Variable(0)}, OnLine<Integer>({-1, 2, 0}),
                       {-6, std::nullopt, std::nullopt});
}

TEST(ExactFormulaTest, APrimeThatDividesADenominatorIsNoPole) {
  const Q x = Q::Variable(0);
  const std::vector<uint64_t> primes = WordPrimes(3);
  const Rational p = primes[0];
  const Rational c(1, primes[1]);
  const Rational y(1, primes[2]);
  ExpectRight<Rational>({c / x}, OnLine<Rational>({p, 0, y, 2}),
                        {c / p, std::nullopt, c / y, c / 2});
}

TEST(ExactFormulaTest, APromiseIsHeldToTheValuesAlone) {
  const Q x = Q::Variable(0);
  const Q f = (Pow(x, 200) + x) / (Pow(x, 199) + 1);
  const auto points = OnLine<Rational>({Rational(2, 255), 256});
  for (const Options& options :
       {kOnGmp, kOnPrimes, Options{.method = "horner"}}) {
    EXPECT_THAT(Unwrap(Evaluate(Rationals{9}, f, points, options)),
                ElementsAre(Rational(2, 255), 256));
    EXPECT_THAT(Evaluate(Rationals{8}, f, points, options),
                FailsWith(absl::StatusCode::kOutOfRange, "point 2"));
  }
}

TEST(SizeBoundTest, SumsDoNotMultiplyTheirDenominators) {
  const Q x = Q::Variable(0);
  Q powers;
  Q quotients;
  for (int k = 1; k <= 1000; ++k) {
    powers += Rational(k, 10) * Pow(x, k);
    quotients += (x + k) / (x + 1) * x;
  }
  const auto point = OnLine<Rational>({Rational(255, 256)});
  EXPECT_LT(BoundAt<Rational>({powers}, point).peak, 8100);
  const auto prepared = Unwrap(Prepare(Rationals{}, quotients, kOnGmp));
  const Plan plan = Unwrap(prepared.MakePlan(point));
  EXPECT_THAT(plan.candidates[Unwrap(plan.choice)].cost->detail,
              testing::ContainsRegex("up to [0-9][0-9] bits"));
}

TEST(SizeBoundTest, DecimalsShareADenominator) {
  constexpr size_t kVariables = 12;
  ExactMaker<Rational> maker(16);
  const auto f = maker.Sparse(kVariables, 40, 5, 1);
  std::vector<Rational> decimals;
  for (size_t i = 0; i < 3 * kVariables; ++i) {
    decimals.emplace_back(maker.AnyInteger(14), 1000);
  }
  const auto points = Unwrap(PointSet<Rational>::List(kVariables, 3, decimals));
  Q sum;
  for (size_t v = 0; v < kVariables; ++v) sum += Pow(Q::Variable(v), 5);
  Maybe<Rational> expected;
  for (const Rational& value : PlainValues<Rational>({f}, points)) {
    Rational total = value;
    for (const Rational& x : points[expected.size()]) total += PlainPower(x, 5);
    expected.emplace_back(total);
  }
  ExpectRight<Rational>({Q(f) + sum}, points, expected);
  EXPECT_LT(BoundAt<Rational>({Q(f) + sum}, points).denominator, 55);
}

TEST(SizeBoundTest, ManyDivisorsAreTakenAsOne) {
  const Rational at(-22, 7);
  Q sum;
  Q fraction = 1;
  Rational plain_sum = 0;
  Rational plain_fraction = 1;
  for (int k = 1; k <= 200; ++k) {
    sum += 1 / (Q::Variable(0) + k);
    plain_sum += 1 / Rational(at + k);
    fraction = Q::Variable(0) + k / fraction;
    plain_fraction = at + k / plain_fraction;
  }
  const auto point = OnLine<Rational>({at});
  ExpectRight<Rational>({sum, fraction}, point, {plain_sum, plain_fraction});
  EXPECT_LT(BoundAt<Rational>({sum, fraction}, point).peak, 3000);
}

TEST(SizeBoundTest, UnitsTakeAnyExponent) {
  const auto z = Formula<GaussianRational>::Variable(0);
  const auto units = OnLine<GaussianRational>({{-1, 0}, {0, 0}, {0, 1}});
  EXPECT_EQ(BoundAt<GaussianRational>({Squarings(z, 2000)}, units).peak, 0);
  ExpectRight<GaussianRational>({Pow(z, UINT64_MAX)}, units,
                                {{{-1, 0}}, {{0, 0}}, {{0, -1}}});
  // Here the bound does not see that the base is a unit.
  const Q x = Q::Variable(0);
  ExpectRight<Rational>({Squarings(3 * x - 2, 2000)},
                        OnLine<Rational>({Rational(1, 3), Rational(2, 3), 1}),
                        {1, 0, 1});
}

// det(1 / (x + i + j)), whose bound is far past every limit.
TEST(ExactFormulaTest, AnEliminationIsNotRefusedForItsBound) {
  constexpr int kSize = 30;
  const Rational at(7, 3);
  std::vector<std::vector<Q>> a(kSize);
  Rational cauchy = 1;
  for (int i = 0; i < kSize; ++i) {
    for (int j = 0; j < kSize; ++j) {
      a[i].push_back(1 / (Q::Variable(0) + (i + j)));
      cauchy *= (i < j ? (j - i) * (j - i) : 1) / Rational(at + (i + j));
    }
  }
  Q determinant = 1;
  for (int k = 0; k < kSize; ++k) {
    determinant *= a[k][k];
    for (int i = k + 1; i < kSize; ++i) {
      for (int j = k + 1; j < kSize; ++j) {
        a[i][j] -= a[i][k] / a[k][k] * a[k][j];
      }
    }
  }
  const auto points = OnLine<Rational>({at, -1, at});
  EXPECT_GT(BoundAt<Rational>({determinant}, points).peak, kMaxNumberBits);
  ExpectRight<Rational>({determinant}, points, {cauchy, std::nullopt, cauchy});
}

TEST(ExactFormulaTest, AValueThatIsTooLargeIsRefusedAtItsPoint) {
  const Z x = Z::Variable(0);
  const auto points = OnLine<Integer>({1, 0, 3, -1});
  const auto refusal = [](const char* cause) {
    return FailsWith(absl::StatusCode::kResourceExhausted, cause);
  };
  for (const int count : {40, 2000}) {
    EXPECT_THAT(Evaluate(Integers{}, Squarings(x, count), points),
                refusal("point 3: the exact value is too large"));
  }
  const auto tight =
      Evaluate(Integers{}, Squarings(x, 28), points, {.max_memory = 64 << 20});
  EXPECT_THAT(tight, refusal("--max-memory"));
  EXPECT_EQ(GetPointFault(tight.status())->point, 2);
  EXPECT_THAT(Evaluate(Integers{}, Squarings(x, 30), points, kOnGmp),
              refusal("the limit is 2^30"));
  Z orbit = x;
  for (int i = 0; i < 30; ++i) orbit = orbit * orbit + x;
  EXPECT_THAT(Evaluate(Integers{}, orbit, OnLine<Integer>({-2, 3})),
              refusal("point 2: the exact value is too large"));
  EXPECT_THAT(Unwrap(Evaluate(Integers{}, orbit, OnLine<Integer>({-2, -1}))),
              ElementsAre(2, -1));
  EXPECT_THAT(
      Evaluate(Integers{}, x + Pow(Z(3), uint64_t{1} << 40), points, kOnGmp),
      refusal("point 1: the exact value is too large"));
  EXPECT_THAT(Evaluate(Rationals{}, Squarings(Q::Variable(0) + 0, 40),
                       OnLine<Rational>({Rational(1, 3)})),
              refusal("point 1: the exact value is too large"));
  EXPECT_THAT(Evaluate(Integers{}, Squarings(x, 18),
                       OnLine(std::vector<Integer>(10000, 3)),
                       {.method = "program", .max_memory = 16 << 20}),
              refusal("the values would need"));
}

TEST(ExactFormulaTest, NewtonStepsAreRefusedOnlyWhereTheyGrow) {
  Q root = Q::Variable(0);
  for (int i = 0; i < 60; ++i) root = (root + 4 / root) / 2;
  ExpectRight<Rational>({root}, OnLine<Rational>({2, 0, -2}),
                        {2, std::nullopt, -2});
  EXPECT_THAT(Evaluate(Rationals{}, root, OnLine<Rational>({2, 3})),
              FailsWith(absl::StatusCode::kResourceExhausted,
                        "point 2: the exact value is too large"));
}

TEST(ExactFormulaTest, ALongValueIsJudgedByItsOwnBound) {
  const Z f = Squarings(Z::Variable(0), 50) + Squarings(Z::Variable(1), 22);
  const auto points = Unwrap(PointSet<Integer>::Grid({{1, 2}, {2}}));
  EXPECT_THAT(Evaluate(Integers{}, f, points, kOnGmp),
              FailsWith(absl::StatusCode::kResourceExhausted, "point 2"));
}

TEST(ExactFormulaTest, ManyPointsOfALongProgramGoToThePrimes) {
  const Q x = Q::Variable(0);
  Q sum;
  for (int k = 1; k <= 300; ++k) sum += (x + k) * (x - k) * (x + 2 * k);
  std::vector<Rational> xs;
  Maybe<Rational> expected;
  for (int i = 0; i < 600; ++i) {
    const Rational& a = xs.emplace_back(16 + i % 3, 19);
    // By the sums of the first 300 powers.
    const Rational top = (300 * a + 90300) * a * a - 9045050 * a - 4077045000;
    expected.push_back(a == Rational(17, 19)
                           ? std::nullopt
                           : std::optional<Rational>(top / (19 * a - 17)));
  }
  const Q f = sum / (19 * x - 17);
  const Options options = {.method = "program", .threads = 3};
  const Plan plan =
      Unwrap(Unwrap(Prepare(Rationals{}, f, options)).MakePlan(OnLine(xs)));
  EXPECT_THAT(plan.candidates[Unwrap(plan.choice)].cost->detail,
              testing::HasSubstr("primes"));
  EXPECT_TRUE(WhereDefined<Rational>({f}, OnLine(xs), options) == expected);
}

TEST(ExactFormulaTest, ThePlanNamesTheRoute) {
  const Z x = Z::Variable(0);
  Z f = x;
  for (int i = 0; i < 100; ++i) f = f * (x + i) + 1;
  const auto detail = [](const Z& g, size_t points, const Options& options) {
    const Plan plan =
        Unwrap(Unwrap(Prepare(Integers{}, g, options))
                   .MakePlan(OnLine(std::vector<Integer>(points, 3))));
    return plan.candidates[Unwrap(plan.choice)].cost->detail;
  };
  const Options free = {.method = "program"};
  EXPECT_THAT(detail(x * x + 1, 1, free), testing::HasSubstr("on words"));
  EXPECT_THAT(detail(f, 1, free), testing::HasSubstr("on GMP"));
  EXPECT_THAT(detail(f, 1000, kOnGmp), testing::HasSubstr("on GMP"));
  EXPECT_THAT(detail(f, 1, kOnPrimes), testing::HasSubstr("primes"));
  EXPECT_THAT(detail(Squarings(x, 40), 1, free), testing::HasSubstr("trial"));
}

TEST(ExactFormulaTest, OnePointCanBeCancelled) {
  const Z x = Z::Variable(0);
  Z f = x;
  for (int i = 0; i < 5000; ++i) f = f * x + 1;
  std::atomic<int> polls = 0;
  EXPECT_THAT(Evaluate(Integers{}, f, OnLine<Integer>({Integer(1) << 500}),
                       {.method = "program",
                        .cancelled = [&] { return ++polls > 20; }}),
              FailsWith(absl::StatusCode::kCancelled, "cancelled"));
}

}  // namespace
}  // namespace mme::numeric_internal
