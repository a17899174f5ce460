// Formulas in the six real and complex domains, against exact fractions and
// Arb.

#include <acb.h>
#include <arb.h>
#include <arf.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <random>
#include <type_traits>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/testing/status.h"
#include "formula/evaluate.h"
#include "formula/testing/recipe.h"
#include "numeric/approximate.h"
#include "numeric/reals/program/checks.h"
#include "numeric/reals/testing/arb_check.h"
#include "numeric/reals/testing/real_maker.h"
#include "oracles/functions.h"

namespace mme::numeric_internal::program_checks {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using F = Formula<Real>;
using G = Formula<Complex<Real>>;
using Kind = RealMaker::Kind;

constexpr uint64_t kHuge = uint64_t{1} << 62;

template <typename T = Real>
PointSet<T> At(std::vector<T> coordinates, size_t variables = 1) {
  const size_t count = coordinates.size() / variables;
  return Unwrap(PointSet<T>::List(variables, count, std::move(coordinates)));
}

std::vector<Real> RealParts(const std::vector<Z>& numbers) {
  std::vector<Real> reals;
  for (const Z& z : numbers) reals.push_back(z.real);
  return reals;
}

template <typename Ring>
std::vector<typename Ring::Value> ReadAll(absl::Span<const Z> numbers) {
  std::vector<typename Ring::Value> values;
  for (const Z& z : numbers) values.push_back(Ring::Read(z));
  return values;
}

template <typename Ring>
Truths TruthsOf(const formula_testing::Recipe& recipe,
                const std::vector<Z>& constants, const PointSet<Z>& points,
                bool gradient) {
  const size_t columns = gradient ? recipe.variables + 1 : 1;
  Truths truths(points.size() * recipe.outputs.size() * columns);
  for (size_t i = 0; i < points.size() * columns; ++i) {
    const size_t column = i % columns;
    const auto values = formula_testing::PlainValues(
        Ring(), recipe, ReadAll<Ring>(constants),
        ReadAll<Ring>(points[i / columns]),
        column == 0 ? std::nullopt : std::optional(column - 1));
    for (size_t j = 0; j < values.size(); ++j) {
      if (!values[j]) continue;
      truths[(i - column) * values.size() + j * columns + column] =
          Ring::Write(*values[j]);
    }
  }
  return truths;
}

// Returns the number of poles.
template <typename Ring>
size_t CheckRandomFormula(int trial, std::mt19937_64& random) {
  constexpr bool kIrrational = std::is_same_v<Ring, ArbBalls>;
  const bool complex = trial % 2 == 1;
  RealMaker maker(random(), complex);
  const auto numbers = [&](size_t count) {
    const std::array kinds = {Kind::kDouble, Kind::kDecimal, Kind::kFraction,
                              Kind::kLong, Kind::kAnySize};
    if (kIrrational) return maker.Numbers(count, Kind::kOracle);
    if (random() % 2 == 0) return maker.Numbers(count, kinds[random() % 5]);
    std::vector<Z> few(count);  // These meet poles and zeros.
    for (Z& z : few) {
      z.real = Rational(static_cast<int>(random() % 5) - 1, 3);
      z.imag = Rational(complex ? random() % 2 : 0, 3);
    }
    return few;
  };
  const auto recipe = formula_testing::RandomRecipe(
      {.steps = trial % 7 == 0 ? size_t{100} : 20, .degree = 14}, random);
  SCOPED_TRACE(Describe(recipe));
  const std::vector<Z> constants = numbers(recipe.constants);
  const auto points = Unwrap(
      PointSet<Z>::List(recipe.variables, 3, numbers(3 * recipe.variables)));
  const bool gradient = trial % 3 == 0;
  const Truths truths = TruthsOf<Ring>(recipe, constants, points, gradient);
  const int64_t accuracy = static_cast<int64_t>(random() % 300) - 20;
  const auto check = [&](const auto& numbers_as_given, const auto& where) {
    auto system = ToFormulas(recipe, numbers_as_given);
    if (gradient) system = Unwrap(WithGradient(system));
    for (const char* method : {"program", "auto", "horner"}) {
      SCOPED_TRACE(method);
      if (method[0] == 'h' && (kIrrational || !truths[0])) continue;
      CheckAll(system, where, truths, {.method = method}, accuracy,
               kIrrational);
    }
  };
  if (complex) {
    check(constants, points);
  } else {
    check(RealParts(constants), points.Map([](const Z& z) { return z.real; }));
  }
  return std::ranges::count_if(truths, [](const auto& t) { return !t; });
}

TEST(RealProgramTest, RandomFormulasMatchExactFractions) {
  std::mt19937_64 random(14);
  size_t poles = 0;
  for (int trial = 0; trial < 400 && !HasFailure(); ++trial) {
    poles += CheckRandomFormula<Fractions>(trial, random);
  }
  EXPECT_GT(poles, 40);
}

TEST(RealProgramTest, RandomFormulasOfIrrationalsMatchArb) {
  std::mt19937_64 random(15);
  for (int trial = 0; trial < 16 && !HasFailure(); ++trial) {
    CheckRandomFormula<ArbBalls>(trial, random);
  }
}

TEST(RealProgramTest, CompiledTermsMatchArbAtPointsOfEveryKind) {
  for (int trial = 0; trial < 18; ++trial) {
    RealMaker maker(trial, trial % 2 == 1);
    const auto numbers = [&] { return maker.Numbers(2, maker.AnyKind()); };
    const RealProblem problem = {
        {maker.Sparse(2, 9, 8, maker.AnyKind()),
         maker.Dense({3, 2}, maker.AnyKind())},
        trial % 3 == 0   ? maker.Points(2, 3, maker.AnyKind())
        : trial % 3 == 1 ? Unwrap(PointSet<Z>::Grid({numbers(), numbers()}))
                         : Unwrap(PointSet<Z>::Powers(numbers(), 4, trial / 9)),
        trial % 2 == 1};
    const Options options = {.method = "program"};
    Unwrap(CheckBits(problem, 100, options));
    Unwrap(CheckDigits(problem, 20, options));
    Unwrap(CheckDoubles(problem, options));
  }
}

TEST(RealProgramTest, ManyTermsAreLeftToTheOtherMethods) {
  RealMaker maker(1, /*complex=*/true);
  const auto prepared =
      Unwrap(Prepare(Complexes{}, maker.Dense({30, 30}, Kind::kDouble)));
  const Plan plan =
      Unwrap(prepared.MakePlan(maker.Points(2, 10000, Kind::kDouble)));
  EXPECT_NE(plan.candidates[Unwrap(plan.choice)].method, "program");
  EXPECT_EQ(plan.candidates.back().method, "program");
  // The estimate has not compiled them.
  EXPECT_THAT(plan.candidates.back().cost->detail, HasSubstr("about"));
}

TEST(RealProgramTest, TheBoundHoldsNearAPole) {
  const F x = F::Variable(0);
  for (const int64_t gap : {30, 100, 5000, 70000}) {
    const Rational third(1, 3);
    CheckAll<Real>({1 / (9 * x * x - 6 * x + 1)},
                   At({Rational(third + TwoTo(-gap)), third}),
                   {Q{TwoTo(2 * gap) / 9}, std::nullopt});
  }
  const Real root = Unwrap(Sqrt(Real(2)));
  CheckAll<Real>({(Pow(x, 4) + 1) / (x * x - 1)}, At({root}), {Q{5}}, {}, 300);
  CheckAll<Real>({1 / (x * x - 2 + Dyadic{1, -20000})}, At({root}),
                 {Q{TwoTo(20000)}}, {.method = "program"});
}

TEST(RealProgramTest, ARationalDivisorIsDecidedAmongIrrationals) {
  const F x = F::Variable(0);
  const F y = F::Variable(1);
  const Real third = Rational(1, 3);
  CheckAll<Real>(
      {y / (3 * x - 1), (3 * x - 1) / (y + Pi()), 1 / (x * y - x), x},
      At({0, E(), third, 1}, 2),
      {Q{-ArbBalls::Write(ArbBalls::Read({E()})).real},
       Fractions::Invert(ArbBalls::Write(ArbBalls::Read({-E() - Pi()}))),
       std::nullopt, Q{0}, std::nullopt, Q{0}, std::nullopt, Q{Rational(1, 3)}},
      {.method = "program"});
}

TEST(RealProgramTest, LongFractionsDecideAZeroPastTheSeparationBits) {
  const F difference =
      Pow(F::Variable(0), 3000000) - Pow(F::Variable(1), 3000000);
  const Real third = Rational(1, 3);
  Check(RealDigits{5}, std::vector{difference, Pi() / difference},
        At({third, third}, 2), {Q{0}, std::nullopt}, {.method = "program"},
        /*may_give_up=*/false);
}

TEST(RealProgramTest, WhatCannotBeDecidedIsRefusedAtItsPoint) {
  const F x = F::Variable(0);
  const auto points = At({1, Unwrap(Sqrt(Real(2)))});
  const auto pole = Evaluate(Reals{}, std::vector{x, 1 / (x * x - 2)}, points);
  EXPECT_THAT(pole, FailsWith(kExhausted,
                              "point 2: a divisor in the value of "
                              "formula 2 is within 2^-"));
  EXPECT_THAT(pole, FailsWith(kExhausted, "not known to be rational"));
  EXPECT_THAT(Evaluate(RealDigits{}, (x * x - 2) / x, points),
              FailsWith(kExhausted, "point 2: the value is within 2^-"));
  EXPECT_THAT(Unwrap(Evaluate(Doubles{}, (x * x - 2) / x, points)),
              ElementsAre(-1, 0));
  EXPECT_THAT(Evaluate(Doubles{}, 2 / (x * x) + 0x1p-53, points),
              FailsWith(kExhausted, "of a tie between doubles"));
  EXPECT_THAT(
      Evaluate(Reals{},
               1 / (Pow(x, kHuge >> 20) - Pow(1 / x, -(int64_t{1} << 42))),
               At({Rational(1, 3)})),
      FailsWith(kExhausted, "the input is too long"));
}

TEST(RealProgramTest, InvalidNumbersAreNamed) {
  const F x = F::Variable(0);
  const Options options = {.method = "program"};
  constexpr auto kInvalid = absl::StatusCode::kInvalidArgument;
  EXPECT_THAT(Evaluate(Reals{}, 1 / x, At({1, kInf}), options),
              FailsWith(kInvalid, "point 2: infinity is not"));
  EXPECT_THAT(
      Evaluate(Reals{}, (1 / x).InVariables(2), At({1, kInf}, 2), options),
      FailsWith(kInvalid, "point 1: infinity is not"));
  EXPECT_THAT(Evaluate(Reals{}, kInf / x, At({1}), options),
              FailsWith(kInvalid, "a constant of the formula: infinity"));
}

TEST(RealProgramTest, TiesGoToEvenInEachPart) {
  const G z = G::Variable(0);
  const G w = G::Variable(1);
  const Z divisor = {Rational(1, 3), Rational(2, 7)};
  for (const Rational& tie :
       {Rational(1 + TwoTo(-53)), Rational(1 + 3 * TwoTo(-53)), TwoTo(-1075),
        Rational(3 * TwoTo(-1075)), Rational(TwoTo(1024) - TwoTo(970))}) {
    for (const int side : {-1, 0, 1}) {
      const Rational near = tie * (1 + side * TwoTo(-3000));
      for (const Q& truth : {Q{near, Rational(1, 3)}, Q{0, -near}}) {
        CheckAll<Z>({z / w},
                    At<Z>({Z{truth.real, truth.imag} * divisor, divisor}, 2),
                    {truth});
      }
    }
  }
}

TEST(RealProgramTest, HugeAndTinyValuesAreInfiniteZeroOrRefused) {
  const F x = F::Variable(0);
  F squared = x;
  F escaping = x;
  for (int i = 0; i < 100; ++i) squared *= squared;
  for (int i = 0; i < 5000; ++i) escaping = escaping * escaping + x;
  const F odd = Pow(x, kHuge + 1);
  const Real third = Rational(1, 3);
  EXPECT_THAT(
      Unwrap(Evaluate(Doubles{},
                      std::vector{odd, 1 / odd, squared + 1, 1 / (squared + 2),
                                  -squared * squared - odd * odd},
                      At({-3, -third, -1}))),
      ElementsAre(-kInf, 0, kInf, 0, -kInf, 0, -kInf, 1, 0.5, 0, -1, -1, 2,
                  1.0 / 3, -2));
  EXPECT_THAT(Unwrap(Evaluate(Doubles{}, escaping, At({Pi(), -2}))),
              ElementsAre(kInf, 2));
  Check(Reals{}, std::vector{squared, odd + 1}, At({third}), {Q{0}, Q{1}}, {},
        /*may_give_up=*/false);
  EXPECT_THAT(Evaluate(RealDigits{}, squared, At({third})),
              FailsWith(kExhausted, "may be below 2^-(2^56)"));
  EXPECT_THAT(Evaluate(Reals{}, odd, At({1, 3})),
              FailsWith(kExhausted, "point 2: the value is out of range"));
  EXPECT_THAT(Evaluate(Doubles{}, odd / (odd + 1), At({3})),
              FailsWith(kExhausted, "out of range"));
  EXPECT_THAT(Evaluate(Reals{}, Pow(x + 1, kHuge >> 20), At({1})),
              FailsWith(kExhausted, "bits, and the limit is"));
  const Dyadic power =
      Unwrap(Evaluate(RealDigits{}, Pow(x + 1, kHuge >> 20), At({1})))[0];
  EXPECT_EQ(ToDouble({power.mantissa, power.exponent - (int64_t{1} << 42)}), 1);
}

// Arb's exponents have no limit.
TEST(RealProgramTest, RandomFormulasPastTheRangeMatchArbOrAreRefused) {
  std::mt19937_64 random(16);
  const std::vector<Z> bases = {{-3}, {0.5}, {-0.25}, {2}, {0, 2}, {1, 1}};
  const auto rounded = [](arb_srcptr x) {
    return arf_get_d(arb_midref(x), ARF_RND_NEAR);
  };
  int compared = 0;
  for (int trial = 0; trial < 100; ++trial) {
    auto recipe = formula_testing::RandomRecipe({.steps = 12}, random);
    recipe.outputs.resize(1);
    SCOPED_TRACE(Describe(recipe));
    const auto constants = RealMaker(trial, /*complex=*/false)
                               .Numbers(recipe.constants, Kind::kDouble);
    std::vector<Z> base(recipe.variables);
    for (Z& z : base) z = bases[random() % bases.size()];
    const std::vector<ArbBalls::Value> point = ReadAll<ArbBalls>(base);
    for (const ArbBalls::Value& x : point) {
      acb_pow_ui(x.get(), x.get(), kHuge + 1, ArbBalls::kBits);
    }
    const auto truth = formula_testing::PlainValues(
        ArbBalls(), recipe, ReadAll<ArbBalls>(constants), point)[0];
    if (!truth || acb_rel_accuracy_bits(truth->get()) < 100) continue;
    const auto values = Evaluate(
        ComplexDoubles{}, ToFormulas(recipe, constants),
        Unwrap(PointSet<Z>::Powers(base, 1, kHuge + 1)), {.method = "program"});
    if (!values.ok()) {
      EXPECT_THAT(values, FailsWith(kExhausted, "point 1"));
      continue;
    }
    for (const bool real : {true, false}) {
      arb_srcptr part = real ? acb_realref(*truth) : acb_imagref(*truth);
      if (arb_rel_accuracy_bits(part) < 100) continue;
      EXPECT_EQ(real ? (*values)[0].real() : (*values)[0].imag(),
                rounded(part));
      ++compared;
    }
  }
  EXPECT_GT(compared, 60);
}

TEST(RealProgramTest, HighComplexPowersMatchArb) {
  const Z unit = {Rational(3, 5), Rational(4, 5)};
  const G power = Pow(G::Variable(0), kHuge + 1);
  const ArbBalls::Value truth = ArbBalls::Read(unit);
  acb_pow_ui(truth.get(), truth.get(), kHuge + 1, ArbBalls::kBits);
  const Q direction = ArbBalls::Write(truth);
  CheckAll<Z>({power}, At<Z>({unit}), {direction}, {.method = "program"});
  using C = std::complex<double>;
  EXPECT_THAT(
      Unwrap(Evaluate(ComplexDoubles{}, power,
                      At<Z>({{3, 4}, {0, Pi()}, {0.3, 0.4}}))),
      ElementsAre(C(direction.real.sign() * kInf, direction.imag.sign() * kInf),
                  C(0, kInf), C(0, 0)));
}

// The quotient of two dense polynomials, whose divisor is 0 at x = 1/3.
TEST(RealProgramTest, EachMethodTakesTheParts) {
  const Rational third(1, 3);
  const std::vector<Rational> axis = {
      third, third + TwoTo(-90), third + TwoTo(-4000),
      0,     Rational(-7, 9),    1000};
  std::vector<Real> coefficients;
  for (int k = 0; k < 30; ++k) coefficients.emplace_back(Rational(k, k + 7));
  const F f(Unwrap(Polynomial<Real>::Dense({6, 5}, coefficients)));
  const F x = F::Variable(0);
  const std::vector<F> system = {f / ((3 * x - 1) * (f + 1)), 1 / (x + 2) - f};
  Truths truths;
  for (const Rational& a : axis) {
    for (const int b : {0, 2}) {
      Rational value;
      for (int k = 0; k < 30; ++k) {
        Rational term(k, k + 7);
        for (int i = 0; i < k / 5; ++i) term *= a;
        value += term * Rational(std::pow(b, k % 5));
      }
      truths.emplace_back();
      if (a != third) truths.back() = Q{value / ((3 * a - 1) * (value + 1))};
      truths.push_back(Q{1 / (a + 2) - value});
    }
  }
  const auto grid =
      Unwrap(PointSet<Real>::Grid({{axis.begin(), axis.end()}, {0, 2}}));
  for (const char* method : {"horner", "bilinear", "grid"}) {
    SCOPED_TRACE(method);
    CheckAll(system, grid, truths, {.method = method});
  }
  const Plan plan =
      Unwrap(Unwrap(Prepare(Doubles{}, system, {.method = "bilinear"}))
                 .MakePlan(grid));
  EXPECT_THAT(plan.candidates[Unwrap(plan.choice)].cost->detail,
              HasSubstr("then "));
}

TEST(RealProgramTest, MethodsForOneVariableTakeTheParts) {
  const F x = F::Variable(0);
  const F f = Pow(x, 5) - Rational(1, 32);
  const std::vector<Real> coordinates = {0.5, 0.25, -0.75};
  Truths truths = {std::nullopt};
  for (const double a : {0.25, -0.75}) {
    truths.push_back(Q{Rational(a + 3) / Rational(std::pow(a, 5) - 0.03125)});
  }
  for (const char* method : {"patches", "ghhks"}) {
    SCOPED_TRACE(method);
    CheckAll<Real>({(x + 3) / f}, At(coordinates), truths, {.method = method});
  }
}

TEST(RealProgramTest, ThreadsAndOtherPointsChangeNoValue) {
  const F x = F::Variable(0);
  const F f = 1 / (Pow(x, 30) - Pi());
  std::vector<Real> coordinates;
  for (int i = 0; i < 3000; ++i) coordinates.emplace_back(Rational(i, 1000));
  double share = 0;
  const auto values = Unwrap(
      Evaluate(Reals{}, f, At(coordinates),
               {.method = "program", .threads = 3, .progress = [&](double s) {
                  share = s;
                }}));
  EXPECT_EQ(share, 1);
  for (size_t i = 0; i < values.size(); i += 97) {
    const auto alone = Unwrap(Evaluate(Reals{}, f, At({coordinates[i]}),
                                       {.method = "program", .threads = 1}));
    EXPECT_EQ(ToRational(alone[0]), ToRational(values[i]));
  }
}

TEST(RealProgramTest, OneLongPointIsCancelled) {
  const F x = F::Variable(0);
  F f = x;
  for (int i = 0; i < 2000; ++i) f = 1 / (f + x);
  std::atomic<int> polls = 0;
  const Options options = {.method = "program",
                           .cancelled = [&] { return ++polls > 100; }};
  EXPECT_THAT(Evaluate(Reals{20000}, f, At({Rational(1, 3)}), options),
              FailsWith(absl::StatusCode::kCancelled, "cancelled"));
  EXPECT_EQ(polls, 101);
}

TEST(RealProgramTest, ValuesPastTheMemoryAreRefused) {
  const F f = Pow(F::Variable(0) + 1, 100000);
  const Options options = {.method = "program", .max_memory = 4 << 20};
  const Real x = Rational(7, 3);
  Unwrap(Evaluate(Reals{}, f, At({x}), options));
  EXPECT_THAT(Evaluate(Reals{}, Pow(f, 100), At({x}), options),
              FailsWith(kExhausted, "of memory"));
  EXPECT_THAT(Evaluate(Reals{}, f, At(std::vector<Real>(500, x)), options),
              FailsWith(kExhausted, "of memory"));
}

}  // namespace
}  // namespace mme::numeric_internal::program_checks
