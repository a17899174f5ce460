// The first pass, the domains on top of it, and PreparedDoubles, against exact
// fractions.

#include "numeric/doubles.h"

#include <mpfr.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <random>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "base/simd_path.h"
#include "base/testing/status.h"
#include "formula/evaluate.h"
#include "formula/testing/recipe.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "numeric/doubles/chains.h"
#include "numeric/doubles/double_program.h"
#include "numeric/doubles/pair.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/program/real_circuit.h"
#include "oracles/functions.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using absl::StatusCode;
using base_internal::Context;
using formula_testing::Recipe;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsNan;
using C = std::complex<double>;
using F = Formula<Real>;
using Exact = std::vector<std::optional<GaussianRational>>;

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

// By MPFR, with a last bit that tells whether any was cut off. Zero is +0.
double Nearest(const Rational& q) {
  mpfr_t x;
  mpfr_init2(x, 100);
  const bool is_cut = mpfr_set_q(x, Gmp(q), MPFR_RNDZ) != 0;
  mpfr_prec_round(x, 101, MPFR_RNDN);
  if (is_cut) (q > 0 ? mpfr_nextabove : mpfr_nextbelow)(x);
  const double nearest = mpfr_get_d(x, MPFR_RNDN);
  mpfr_clear(x);
  return nearest + 0.0;
}

bool IsSame(double x, double y) {
  return std::bit_cast<uint64_t>(x) == std::bit_cast<uint64_t>(y);
}

struct GaussianRationals {
  using Value = GaussianRational;
  static Value FromInteger(int n) { return {n}; }
  static Value Add(const Value& a, const Value& b) { return a + b; }
  static Value Multiply(const Value& a, const Value& b) { return a * b; }
  static std::optional<Value> Invert(const Value& a) {
    const Rational norm = a.real * a.real + a.imag * a.imag;
    if (norm == 0) return std::nullopt;
    return Value{a.real / norm, -a.imag / norm};
  }
};

GaussianRational ExactOf(const Real& x) { return {Unwrap(x.ToRational())}; }
GaussianRational ExactOf(const Complex<Real>& z) {
  return {Unwrap(z.real.ToRational()), Unwrap(z.imag.ToRational())};
}
template <typename T>
std::vector<GaussianRational> ExactOf(absl::Span<const T> numbers) {
  std::vector<GaussianRational> exact;
  for (const T& x : numbers) exact.push_back(ExactOf(x));
  return exact;
}

double Uniform(std::mt19937_64& random) {
  return std::uniform_real_distribution(-1.0, 1.0)(random);
}

enum class Kind : uint8_t { kDouble, kDecimal, kFraction, kShort, kWide };

Real Draw(Kind kind, std::mt19937_64& random) {
  const auto small = static_cast<int>(random() % 9) - 4;
  switch (kind) {
    case Kind::kDouble:
      return Uniform(random);
    case Kind::kDecimal:
      return Real::FromDecimal(small < 0, random() >> 8, -17);
    case Kind::kFraction:
      return Rational(static_cast<int>(random() % 2001) - 1000, 997);
    case Kind::kShort:  // For ties, zeros and poles.
      return random() % 4 == 0 ? 1 + small * 0x1p-26 : small;
    case Kind::kWide:
      break;
  }
  return std::ldexp(Uniform(random), static_cast<int>(random() % 1200) - 650);
}

template <typename T>
std::vector<T> Draw(Kind kind, size_t count, std::mt19937_64& random) {
  std::vector<T> numbers(count);
  for (T& x : numbers) {
    if constexpr (std::is_same_v<T, Real>) {
      x = Draw(kind, random);
    } else {
      x = {Draw(kind, random), Draw(kind, random)};
    }
  }
  return numbers;
}

// Checks the first pass alone, and then the domain, on every path. Returns the
// most points that the first pass left open.
template <typename T>
size_t Check(const std::vector<Formula<T>>& system, const PointSet<T>& points,
             const Exact& exact) {
  using Domain =
      std::conditional_t<std::is_same_v<T, Real>, Doubles, ComplexDoubles>;
  const RealCircuit circuit(
      Unwrap(formula_internal::Access::CircuitOf(system)));
  const size_t parts = circuit.parts();
  std::vector<double> nearest;
  std::vector<size_t> poles;
  for (size_t k = 0; k < exact.size(); ++k) {
    if (!exact[k]) poles.push_back(k);
    nearest.push_back(exact[k] ? Nearest(exact[k]->real) : kNan);
    if (parts == 2)
      nearest.push_back(exact[k] ? Nearest(exact[k]->imag) : kNan);
  }
  size_t most_open = 0;
  for (const SimdPath path : SupportedSimdPaths()) {
    SCOPED_TRACE(SimdPathName(path));
    const Options options = {.method = "program", .max_simd = path};
    const Context context = Unwrap(Context::Create(options));
    std::vector<double> first(nearest.size());
    std::vector<size_t> open;
    Unwrap(Unwrap(DoubleProgram::Create(circuit, DoubleProgram::Numbers::kPairs,
                                        context))
               .Evaluate(RealPoints(points), context, first.data(), open));
    most_open = std::max(most_open, open.size());
    const auto whole = Unwrap(Unwrap(Prepare(Domain{}, system, options))
                                  .EvaluateWhereDefined(points));
    EXPECT_EQ(whole.missing, poles);
    const auto* values = reinterpret_cast<const double*>(whole.values.data());
    for (size_t k = 0; k < nearest.size(); ++k) {
      const size_t point = k / parts / system.size();
      const bool is_right = std::isnan(first[k])
                                ? std::ranges::binary_search(open, point)
                                : IsSame(first[k], nearest[k]);
      if (is_right && (!exact[k / parts] || IsSame(values[k], nearest[k]))) {
        continue;
      }
      ADD_FAILURE() << std::hexfloat << "entry " << k << " is " << nearest[k]
                    << ", not " << first[k] << " and then " << values[k];
      break;
    }
  }
  return most_open;
}

// For a polynomial in one variable, from its lowest coefficient on.
template <typename T = Real>
size_t CheckTerms(const std::vector<T>& coefficients,
                  const std::vector<T>& xs) {
  const auto cs = ExactOf<T>(coefficients);
  Exact exact;
  for (const GaussianRational& x : ExactOf<T>(xs)) {
    GaussianRational value;
    for (size_t k = cs.size(); k-- > 0;) value = value * x + cs[k];
    exact.emplace_back(value);
  }
  const auto f = Unwrap(Polynomial<T>::Dense({cs.size()}, coefficients));
  return Check<T>({Formula<T>(f)}, Unwrap(PointSet<T>::List(1, xs.size(), xs)),
                  exact);
}

TEST(PairTest, IsWithinItsBound) {
  std::mt19937_64 random(1);
  std::vector<Real> numbers = {0, UINT64_MAX, 0x1p-1074, 0x1.8p1023,
                               Real(Rational(1, Integer(1) << 200) + 1)};
  for (int i = 0; i < 2000; ++i) {
    numbers.push_back(Draw(static_cast<Kind>(i % 5), random));
    const int tens = i % 2 == 0 ? 50 : 280;
    numbers.push_back(
        Real::FromDecimal(i % 3 == 0, random() >> random() % 64,
                          static_cast<int>(random() % (2 * tens)) - tens -
                              (i % 7 == 0 ? 80 : 0)));
  }
  for (const Real& x : numbers) {
    const Pair pair = ToPair(x);
    const Rational size(std::max(std::abs(pair.high), kLeastSize));
    const Rational error =
        abs(ExactOf(x).real - Rational(pair.high) - Rational(pair.low));
    ASSERT_LE(error * Rational(0x1p102), size) << pair.high;
    ASSERT_LE(Rational(std::abs(pair.low) * 0x1p53), size) << pair.high;
    ASSERT_TRUE(pair.low != 0 || error == 0) << pair.high;
  }
  EXPECT_EQ(ToPair(Real::FromDecimal(true, 125, -2)).low, 0);
  EXPECT_EQ(ToPair(Pi()).low, 0x1.1a62633145c07p-53);
  EXPECT_EQ(ToPair((Pi() + 0x1p300) - 0x1p300).low, 0x1.1a62633145c07p-53);
  EXPECT_EQ(ToPair(Real::FromDecimal(true, 1, 400)).high, -kInfinity);
  EXPECT_THAT(ToPair(kNan).high, IsNan());
}

TEST(ChainsTest, KeepsEachRowOfDenseTermsInRegisters) {
  const auto f =
      Unwrap(Polynomial<Real>::Dense({11}, std::vector<Real>(11, 3)));
  const auto circuit =
      Unwrap(formula_internal::Access::CircuitOf<Real>({F(f)}));
  const ChainedProgram chained = FindChains(
      *Unwrap(circuit.compiler().GetProgram(formula_internal::Scheme::kNested,
                                            Unwrap(Context::Create({})))),
      1);
  EXPECT_EQ(chained.instructions.size(), 3);
  ASSERT_EQ(chained.chains.size(), 1);
  EXPECT_EQ(chained.chains[0].degree, 10);
}

template <typename T>
void CheckOrdinaryPoints() {
  std::mt19937_64 random(2);
  for (const Kind kind : {Kind::kDouble, Kind::kDecimal, Kind::kFraction}) {
    for (const size_t terms : {1, 2, 3, 11, 40}) {
      EXPECT_EQ(CheckTerms(Draw<T>(kind, terms, random),
                           Draw<T>(kind, terms < 40 ? 53 : 13, random)),
                0);
    }
  }
}

TEST(FirstPassTest, SettlesOrdinaryPoints) {
  CheckOrdinaryPoints<Real>();
  CheckOrdinaryPoints<Complex<Real>>();
}

TEST(FirstPassTest, LeavesOpenWhatIsTooNearAMultipleRoot) {
  std::vector<Real> xs = {1};
  for (int k = 1; k < 52; ++k) {
    xs.insert(xs.end(), {1 + std::ldexp(0.7, -k), 1 - std::ldexp(0.9, -k)});
  }
  const size_t open = CheckTerms({-1, 5, -10, 10, -5, 1}, xs);
  EXPECT_GT(open, 40);
  EXPECT_LT(open, xs.size() - 8);
}

TEST(FirstPassTest, SettlesExactTiesAndZeros) {
  EXPECT_EQ(CheckTerms({1, 1}, {0x1p-53, 0x3p-53, -0x1p-54, -0x3p-54, -1}), 0);
  EXPECT_EQ(CheckTerms({0, 0, 1}, {0, (1 << 27) - 1, (1 << 27) - 3}), 0);
  EXPECT_EQ(CheckTerms({6, -5, 1}, {2, 3, Real::FromDecimal(false, 25, -1)}),
            0);
}

TEST(FirstPassTest, IsRightNearTies) {
  for (int k = 54; k < 260; k += 3) {
    const double tiny = std::ldexp(1, -k);
    CheckTerms({1, 0x1p-53, tiny}, {1, -1, 3, -3, -0.5});
    CheckTerms({1, 0x1p-53, -tiny}, {1, -1, 3, -3, -0.5});
    const Real near = Rational(0x1p-53) + Rational(tiny) / 3;
    CheckTerms({1, 1}, {near, 0x1p-52 - near});
    CheckTerms({1 + near, 1}, {0, -0x1p-52});
  }
}

TEST(FirstPassTest, IsRightThroughUnderflowAndOverflow) {
  constexpr double kMax = std::numeric_limits<double>::max();
  CheckTerms({0, 0, 1}, {0x1.8p-537, 0x1.4p-530, -0x1p-538, 1e-160, 1e-300});
  CheckTerms({0, -0.5}, {0x1p-1074, 0x3p-1074, -0x5p-1074, 0x1.1p-1022});
  CheckTerms({0, 0, 0, 0, 1e300}, {1e-90, 1e-120, 1e-155});
  CheckTerms({0, 0, 0, 1e-320}, {1e10, 1e110, 1e200, 1e300});
  CheckTerms({-kMax, kMax}, {1.5, 2, 2.5, -0x1p-54, -0x1p-55, -0x1p-53});
  CheckTerms({1, Real::FromDecimal(false, 1, 400)},
             {0, Real::FromDecimal(false, 3, -400), 1e-300});
  const F x = F::Variable(0);
  const std::vector<Real> xs = {1e200, 1e-200, 3e102, 0x1p-1074, 7};
  Exact exact;
  for (const Real& each : xs) exact.emplace_back(ExactOf(each));
  EXPECT_EQ(Check<Real>({Pow(x, 4) / Pow(x, 3)},
                        Unwrap(PointSet<Real>::List(1, xs.size(), xs)), exact),
            4);
}

template <typename T>
void CheckRecipes(int trials) {
  std::mt19937_64 random(3);
  size_t ordinary = 0;
  size_t settled = 0;
  for (int trial = 0; trial < trials; ++trial) {
    const auto kind = static_cast<Kind>(trial % 5);
    const bool gradient = trial % 4 == 0;
    const Recipe recipe = formula_testing::RandomRecipe(
        {.divides = trial % 3 > 0, .degree = kind == Kind::kWide ? 8.0 : 20.0},
        random);
    SCOPED_TRACE(formula_testing::Describe(recipe));
    const auto constants = Draw<T>(kind, recipe.constants, random);
    auto system = formula_testing::ToFormulas(recipe, constants);
    if (gradient) system = Unwrap(WithGradient(system));
    const size_t count = 1 + random() % (gradient ? 5 : 36);
    const auto points = Unwrap(
        PointSet<T>::List(recipe.variables, count,
                          Draw<T>(kind, count * recipe.variables, random)));
    Exact exact;
    for (size_t i = 0; i < count; ++i) {
      const auto values = [&](std::optional<size_t> derivative) {
        return formula_testing::PlainValues(GaussianRationals(), recipe,
                                            ExactOf<T>(constants),
                                            ExactOf(points[i]), derivative);
      };
      std::vector<Exact> columns = {values(std::nullopt)};
      for (size_t v = 0; gradient && v < recipe.variables; ++v) {
        columns.push_back(values(v));
      }
      for (size_t j = 0; j < recipe.outputs.size(); ++j) {
        for (const Exact& column : columns) exact.push_back(column[j]);
      }
    }
    const size_t open = Check(system, points, exact);
    const auto is_ordinary = [](const std::optional<GaussianRational>& z) {
      return z && z->real != 0 && (std::is_same_v<T, Real> || z->imag != 0);
    };
    if (kind <= Kind::kFraction && std::ranges::all_of(exact, is_ordinary)) {
      ordinary += count;
      settled += count - open;
    }
  }
  EXPECT_GT(ordinary, trials);
  EXPECT_GT(settled, ordinary * 95 / 100);
}

TEST(FirstPassTest, IsRightOnRealRecipes) { CheckRecipes<Real>(300); }
TEST(FirstPassTest, IsRightOnComplexRecipes) {
  CheckRecipes<Complex<Real>>(120);
}

TEST(DoublesDomainTest, ChoosesPairsAndAgreesWithHorner) {
  std::mt19937_64 random(4);
  const auto f = Unwrap(
      Polynomial<Real>::Dense({4, 3}, Draw<Real>(Kind::kFraction, 12, random)));
  // Some points overflow.
  auto xs = Draw<Real>(Kind::kDecimal, 30'000, random);
  for (size_t i = 0; i < xs.size(); i += 997) xs[i] = 1e160;
  const auto list = Unwrap(PointSet<Real>::List(2, xs.size() / 2, xs));
  const Plan plan = Unwrap(Unwrap(Prepare(Doubles{}, f)).MakePlan(list));
  EXPECT_THAT(Unwrap(plan.candidates[Unwrap(plan.choice)].cost).detail,
              HasSubstr("in pairs of doubles"));
  const auto grid = Unwrap(PointSet<Real>::Grid(
      {{xs.begin(), xs.begin() + 9}, Draw<Real>(Kind::kFraction, 7, random)}));
  const auto powers = Unwrap(PointSet<Real>::Powers({xs[1], xs[2]}, 9));
  for (const PointSet<Real>& points : {list, grid, powers}) {
    const auto expected =
        Unwrap(Evaluate(Doubles{}, f, points, {.method = "horner"}));
    for (const char* method : {"auto", "program"}) {
      EXPECT_EQ(Unwrap(Evaluate(Doubles{}, f, points,
                                {.method = method, .threads = 3})),
                expected);
    }
  }
  xs[2 * 777] = kNan;
  for (const char* method : {"auto", "program"}) {
    EXPECT_THAT(Evaluate(Doubles{}, f,
                         Unwrap(PointSet<Real>::List(2, xs.size() / 2, xs)),
                         {.method = method}),
                FailsWith(StatusCode::kInvalidArgument, "point 778"));
  }
}

template <typename T>
std::vector<T> ValuesOf(const PreparedDoubles<T>& f,
                        const std::vector<T>& rows) {
  std::vector<T> values(rows.size() / f.variables() * f.formulas());
  Unwrap(f.Evaluate(rows, absl::MakeSpan(values)));
  return values;
}

std::vector<DoublesOptions> EveryWay() {
  std::vector<DoublesOptions> ways = {{.options = {.method = "horner"}}};
  for (const SimdPath path : SupportedSimdPaths()) {
    for (const bool fast : {false, true}) {
      ways.push_back({fast, {.threads = 3, .max_simd = path}});
    }
  }
  return ways;
}

TEST(PreparedDoublesTest, GivesNanAtPolesAndForCoordinatesThatAreNotFinite) {
  const F x = F::Variable(0);
  const Formula<Complex<Real>> z = Formula<Complex<Real>>::Variable(0);
  for (const DoublesOptions& options : EveryWay()) {
    const auto f = Unwrap(PreparedDoubles<double>::Create(
        {1 / (1 / (x - 1)), F(7).InVariables(2)}, options));
    EXPECT_THAT(ValuesOf(f, {3, 0, 1, 0, kNan, 0, 3, -kInfinity, 5, 0}),
                ElementsAre(2, 7, IsNan(), 7, IsNan(), IsNan(), IsNan(),
                            IsNan(), 4, 7));
    const auto g = Unwrap(PreparedDoubles<C>::Create({1 / z}, options));
    const auto values = ValuesOf(g, {C(1, 1), C(0, 0x1p600), 0, C(1, kNan)});
    EXPECT_EQ(values[0], C(0.5, -0.5));
    EXPECT_EQ(values[1], C(0, -0x1p-600));
    for (const C value : {values[2], values[3]}) {
      EXPECT_TRUE(std::isnan(value.real()) && std::isnan(value.imag()));
    }
  }
}

TEST(PreparedDoublesTest, TakesRowsAndColumnsOfAnyLengthFromManyThreads) {
  std::mt19937_64 random(5);
  std::vector<double> rows(2 * 60'001);
  for (double& x : rows) x = Uniform(random);
  for (size_t i = 0; i < rows.size(); i += 1001) rows[i] = 1e-310;
  const auto f = Unwrap(Polynomial<double>::Dense(
      {3, 3}, {0, 0, 0, 0.1, 0.7, -0.3, 0.9, -0.2, 0.6}));
  const auto expected =
      Unwrap(EvaluateDoubles(f, rows, {.method = "bilinear"}));
  EXPECT_EQ(Unwrap(EvaluateDoubles(f, rows)), expected);
  for (const DoublesOptions& options : EveryWay()) {
    const auto prepared =
        Unwrap(PreparedDoubles<double>::FromPolynomials({f}, options));
    const std::vector<double> whole = ValuesOf(prepared, rows);
    EXPECT_EQ(whole == expected, !options.fast);
    // One variable is contiguous, and the other is stored backward.
    const auto check = [&](size_t count) {
      std::vector<double> xs(count);
      std::vector<double> ys(3 * count);
      for (size_t i = 0; i < count; ++i) {
        xs[i] = rows[2 * i];
        ys[3 * (count - i) - 1] = rows[2 * i + 1];
      }
      std::vector<double> values(count + 1, 9);
      Unwrap(prepared.EvaluateColumns({{xs.data()}, {&ys.back(), -3}},
                                      absl::MakeSpan(values).first(count)));
      EXPECT_EQ(values[count], 9);
      EXPECT_TRUE(std::equal(values.begin(), values.end() - 1, whole.begin()));
    };
    std::thread other(check, 3000);
    for (size_t count = 1; count < 70; ++count) check(count);
    other.join();
  }
}

TEST(PreparedDoublesTest, RunsProgramsWithManySlots) {
  std::vector<F> factors;
  F sum;
  for (int k = 1; k <= 900; ++k) {
    factors.push_back(F::Variable(0) + k);
    sum += factors.back() * factors.back();
  }
  F total;
  for (const F& factor : factors) total += factor * sum;
  for (DoublesOptions options : EveryWay()) {
    options.options.method = "program";
    const auto f = Unwrap(PreparedDoubles<double>::Create({total}, options));
    EXPECT_THAT(ValuesOf(f, std::vector<double>(41, 0)),
                ::testing::Each(900.0 * 901 * 1801 / 6 * 900 * 901 / 2));
  }
}

TEST(PreparedDoublesTest, FastKeepsItsBound) {
  std::mt19937_64 random(6);
  constexpr size_t kTerms = 12;
  std::vector<C> cs(kTerms);
  std::vector<C> zs(37);
  for (C& c : cs) c = {Uniform(random), Uniform(random)};
  for (C& z : zs) z = {2 * Uniform(random), Uniform(random)};
  const auto f = Unwrap(Polynomial<C>::Dense({kTerms}, cs));
  const auto real = f.Map([](C c) { return c.real(); });
  for (const SimdPath path : SupportedSimdPaths()) {
    const DoublesOptions fast = {.fast = true, .options = {.max_simd = path}};
    const auto values =
        ValuesOf(Unwrap(PreparedDoubles<C>::FromPolynomials({f}, fast)), zs);
    const auto g =
        Unwrap(PreparedDoubles<double>::FromPolynomials({real}, fast));
    for (size_t i = 0; i < zs.size(); ++i) {
      const double x = zs[i].real();
      double sizes = 0;
      double real_sizes = 0;
      for (size_t k = kTerms; k-- > 0;) {
        sizes = sizes * std::abs(zs[i]) + std::abs(cs[k]);
        real_sizes = real_sizes * std::abs(x) + std::abs(cs[k].real());
      }
      const double unit = (2 * kTerms - 1) * 0x1p-53;
      EXPECT_LE(std::abs(values[i] - Unwrap(EvaluateDoubles(f, {zs[i]}))[0]),
                3 * unit * sizes);
      EXPECT_NEAR(ValuesOf(g, {x})[0], Unwrap(EvaluateDoubles(real, {x}))[0],
                  unit * real_sizes);
    }
  }
}

TEST(PreparedDoublesTest, NamesWhatIsWrong) {
  using Prepared = PreparedDoubles<double>;
  const F x = F::Variable(0);
  const auto f = Unwrap(Prepared::Create({x, x * F::Variable(1)}));
  std::vector<double> room(6);
  const auto values = absl::MakeSpan(room);
  const double one = 1;
  EXPECT_THAT(f.Evaluate({1, 2}, values),
              FailsWith(StatusCode::kInvalidArgument, "do not match"));
  EXPECT_THAT(f.Evaluate(room, values),
              FailsWith(StatusCode::kInvalidArgument, "overlaps"));
  EXPECT_THAT(f.EvaluateColumns({{&one, 0}}, values),
              FailsWith(StatusCode::kInvalidArgument, "1 columns"));
  EXPECT_THAT(f.EvaluateColumns({{&one, 0}, {&one, 0}}, values.first(3)),
              FailsWith(StatusCode::kInvalidArgument, "whole points"));
  Unwrap(f.Evaluate({}, {}));
  EXPECT_THAT(
      Prepared::Create({x}, {.fast = true, .options = {.method = "horner"}}),
      FailsWith(StatusCode::kFailedPrecondition, "no method 'horner'"));
  EXPECT_THAT(Prepared::Create({x + kNan}, {.fast = true}),
              FailsWith(StatusCode::kInvalidArgument, "a constant"));
  EXPECT_THAT(
      Unwrap(Prepared::Create({x + kNan})).Evaluate({1}, values.first(1)),
      FailsWith(StatusCode::kInvalidArgument, "a constant"));
  const auto cancelled = Unwrap(Prepared::Create(
      {x}, {.options = {.cancelled = [&] { return room[0] == 5; }}}));
  room[0] = 5;
  EXPECT_THAT(cancelled.Evaluate({1}, values.last(1)),
              FailsWith(StatusCode::kCancelled, "cancelled"));
}

}  // namespace
}  // namespace mme::numeric_internal
