// Formulas and compiled terms in every kind of finite ring, against GMP and NTL
// on every vector path.

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "base/testing/status.h"
#include "ffmme/ffmme.h"
#include "ffmme/program/reference.h"
#include "ffmme/testing/problem.h"
#include "formula/testing/recipe.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme {
namespace {

using ffmme_testing::PlainRing;
using ffmme_testing::ProblemMaker;
using formula_testing::Recipe;
using formula_testing::Step;
using ::testing::ElementsAre;
using Row = std::vector<Integer>;
using WordFormula = Formula<uint64_t>;

Integer TwoTo(int exponent) { return Integer(1) << exponent; }

uint64_t AsWord(const Integer& n) { return static_cast<uint64_t>(n); }

Integer SizeOf(const PlainRing& ring) {
  return pow(ring.r, static_cast<unsigned>(ring.v.size() - 1));
}

PlainRing PlainOf(Modular ring) { return {ring.modulus}; }
PlainRing PlainOf(const BigModular& ring) { return {ring.modulus}; }
PlainRing PlainOf(const Extension& ring) {
  return {ring.characteristic(),
          {ring.modulus().begin(), ring.modulus().end()}};
}

struct Trial {
  Recipe recipe;
  Row constants;
  std::vector<Row> points;
  bool gradient = false;
  size_t count = 70;  // The batch is so many draws from the points.
};

template <typename Domain>
void ExpectRight(const Domain& ring, const Trial& trial) {
  using T = typename Domain::Value;
  const PlainRing plain = PlainOf(ring);
  std::vector<std::vector<std::optional<Integer>>> rows;
  for (const Row& point : trial.points) {
    rows.push_back(
        PlainRow(plain, trial.recipe, trial.constants, point, trial.gradient));
  }
  std::mt19937_64 random(trial.count);
  std::vector<T> coordinates;
  PartialValues<std::vector<T>> expected;
  for (size_t i = 0; i < trial.count; ++i) {
    const size_t drawn = random() % rows.size();
    for (const Integer& x : trial.points[drawn]) coordinates.emplace_back(x);
    for (const std::optional<Integer>& value : rows[drawn]) {
      if (!value) expected.missing.push_back(expected.values.size());
      expected.values.emplace_back(value.value_or(0));
    }
  }
  const auto points = Unwrap(PointSet<T>::List(
      trial.recipe.variables, trial.count, std::move(coordinates)));
  std::vector<Formula<T>> system = ToFormulas(
      trial.recipe,
      std::vector<T>(trial.constants.begin(), trial.constants.end()));
  if (trial.gradient) system = Unwrap(WithGradient(system));
  for (const SimdPath path : SupportedSimdPaths()) {
    SCOPED_TRACE(SimdPathName(path));
    const auto found = Unwrap(
        Unwrap(Prepare(ring, system, {.method = "program", .max_simd = path}))
            .EvaluateWhereDefined(points));
    ASSERT_EQ(found.missing, expected.missing) << Describe(trial.recipe);
    ASSERT_EQ(found.values, expected.values) << Describe(trial.recipe);
  }
}

// Uniform, extreme, or around the limit of a short constant, with either sign.
Row Elements(const PlainRing& ring, size_t count, ProblemMaker& maker) {
  Row elements;
  while (elements.size() < count) {
    const Integer small = (TwoTo(37 + maker.Below(3)) - 1) % ring.r;
    const uint64_t kind = maker.Below(6);
    elements.push_back(kind == 0   ? small
                       : kind == 1 ? Integer((ring.r - small) % ring.r)
                                   : maker.Element());
  }
  return elements;
}

// Sums of 70 terms of each kind, on variables and on unreduced products.
Recipe LongestSums() {
  constexpr size_t kTerms = 70;
  Recipe recipe = {
      .variables = 2 * kTerms, .constants = 1, .steps = {}, .outputs = {}};
  const auto step = [&](Step::Kind kind, size_t a, size_t b = 0) {
    recipe.steps.push_back({kind, a, b});
    return recipe.steps.size() - 1;
  };
  for (size_t i = 0; i < 2 * kTerms; ++i) step(Step::kVariable, i);
  const size_t c = step(Step::kConstant, 0);
  for (const Step::Kind sign : {Step::kAdd, Step::kSubtract}) {
    // Products that two sums share would be reduced, so the signs pair others.
    const size_t offset = sign == Step::kAdd ? kTerms : kTerms - 1;
    size_t sums[] = {c, c, c};
    for (size_t i = 0; i < kTerms; ++i) {
      sums[0] = step(sign, sums[0], step(Step::kMultiply, i, i + offset));
      sums[1] = step(sign, sums[1], step(Step::kMultiply, c, i));
      sums[2] = step(sign, sums[2], i);
    }
    for (const size_t sum : sums) {
      recipe.outputs.push_back(sum);
      recipe.outputs.push_back(step(Step::kMultiply, sum, sum));
    }
  }
  return recipe;
}

template <typename Domain>
void ExpectRightIn(const Domain& ring, int recipes) {
  const PlainRing plain = PlainOf(ring);
  SCOPED_TRACE(SizeOf(plain).str());
  std::mt19937_64 random(BitLength(SizeOf(plain)));
  ProblemMaker maker(SizeOf(plain), random());
  for (int i = 0; i < recipes; ++i) {
    Trial trial = {.recipe = formula_testing::RandomRecipe({}, random),
                   .constants = {},
                   .points = {},
                   .gradient = i % 2 == 1,
                   .count = i % 4 == 3 ? 1 + random() % 3 : 5 + random() % 99};
    trial.constants = Elements(plain, trial.recipe.constants, maker);
    for (int k = 0; k < 5; ++k) {
      trial.points.push_back(Elements(plain, trial.recipe.variables, maker));
    }
    ExpectRight(ring, trial);
  }

  const Integer largest = SizeOf(plain) - 1;
  const Recipe sums = LongestSums();
  Row halves(sums.variables / 2, 0);  // 0 has the largest negative.
  halves.resize(sums.variables, largest);
  for (const Integer& c :
       Row{largest, largest / 3, (TwoTo(38) - 1) % plain.r}) {
    ExpectRight(ring, {.recipe = sums,
                       .constants = {c},
                       .points = {Row(sums.variables, largest), halves},
                       .count = 9});
  }

  const ffmme_testing::Problem terms = {
      {maker.Sparse(5, 60, 7), Polynomial<Integer>(5), maker.Simplex(5, 2)},
      maker.List(5, 11)};
  EXPECT_EQ(Check(ring, terms, {.method = "program"}), absl::OkStatus());
}

TEST(ProgramTest, IsRightModuloWordsOfEveryWidth) {
  std::vector<uint64_t> moduli = {
      2,         3, 4, 101, 1000000, (uint64_t{1} << 50) - 27, UINT64_MAX - 58,
      UINT64_MAX};
  for (int bits : {31, 32, 46, 47, 50, 51, 53, 54, 63}) {
    moduli.push_back((uint64_t{1} << bits) - 1);
    moduli.push_back(uint64_t{1} << (bits - 1));
    moduli.push_back((uint64_t{1} << (bits - 1)) + 1);
  }
  for (uint64_t modulus : moduli) ExpectRightIn(Modular{modulus}, 12);
}

TEST(ProgramTest, IsRightModuloNumbersOfEveryWidth) {
  for (int bits : {3, 64, 65, 83, 84, 98, 99, 102, 103, 105, 106, 135, 136, 154,
                   255, 258, 1000}) {
    Integer prime;
    mpz_nextprime(Gmp(prime), Gmp(TwoTo(bits - 1)));
    for (const Integer& modulus : Row{TwoTo(bits) - 1, prime}) {
      ExpectRightIn(BigModular{modulus}, 4);
    }
  }
  ExpectRightIn(BigModular{TwoTo(200)}, 8);
  ExpectRightIn(BigModular{TwoTo(3378) - 1}, 2);  // Sums need carries.
}

TEST(ProgramTest, IsRightInFields) {
  for (const auto& [p, degree] :
       std::vector<std::pair<Integer, size_t>>{{2, 1},
                                               {2, 8},
                                               {2, 63},
                                               {2, 64},
                                               {2, 65},
                                               {2, 129},
                                               {3, 5},
                                               {101, 1},
                                               {TwoTo(31) - 1, 4},
                                               {TwoTo(50) - 27, 3},
                                               {TwoTo(51) - 129, 2},
                                               {TwoTo(64) - 59, 2},
                                               {TwoTo(127) - 1, 3}}) {
    ExpectRightIn(Unwrap(Extension::OfDegree(p, degree)), degree > 8 ? 2 : 8);
  }
}

TEST(ProgramTest, IsRightInRingsThatAreNoFields) {
  for (const auto& [r, v] :
       std::vector<std::pair<Integer, Row>>{{2, {1, 0, 0, 0, 0, 0, 1}},
                                            {2, {0, 0, 1}},
                                            {7, {6, 0, 0, 1}},
                                            {360, {7, 11, 0, 1}},
                                            {TwoTo(64), {1, 1, 1}},
                                            {TwoTo(50) - 1, {1, 1, 1, 1}},
                                            {TwoTo(102) - 1, {1, 1, 1}}}) {
    ExpectRightIn(Unwrap(Extension::Ring(r, v)), 12);
  }
}

TEST(ProgramTest, InvertsEveryElementOfSmallRings) {
  const Recipe inverse = {
      .variables = 1,
      .constants = 0,
      .steps = {{Step::kVariable}, {Step::kPower, 0, 0, -1}},
      .outputs = {1}};
  for (const auto& [r, v] : std::vector<std::pair<Integer, Row>>{
           {2, {1, 0, 1, 0, 0, 0, 1}}, {12, {1, 2, 3, 1}}, {30, {7, 0, 1}}}) {
    const Extension ring = Unwrap(Extension::Ring(r, v));
    Trial trial = {
        inverse, {}, {}, false, 4 * static_cast<size_t>(ring.size())};
    for (Integer x = 0; x < ring.size(); ++x) trial.points.push_back({x});
    ExpectRight(ring, trial);
  }
}

TEST(ProgramTest, TakesElementsTooLongForTheLanes) {
  const BigModular ring{TwoTo(52000) + 1};
  const auto x = Formula<Integer>::Variable(0);
  const auto points = Unwrap(PointSet<Integer>::FromRows(1, {{2}, {0}, {-1}}));
  const auto found =
      Unwrap(Unwrap(Prepare(ring, 3 * x - 1 / x)).EvaluateWhereDefined(points));
  EXPECT_THAT(found.missing, ElementsAre(1));
  EXPECT_EQ(found.values, (Row{TwoTo(51999) + 6, 0, ring.modulus - 2}));
}

TEST(ProgramTest, APoleCostsOnlyItsOwnValueOnAnyNumberOfThreads) {
  const uint64_t p = UINT64_MAX - 58;
  const auto x = WordFormula::Variable(0);
  std::vector<uint64_t> axis;
  while (axis.size() < 50001) axis.push_back(axis.size());
  const auto points = Unwrap(PointSet<uint64_t>::Grid({axis}));
  const std::vector system = {(x * x - 1) / (x - 1), x * x / x,
                              (x - 50000) / (x - 50000)};
  for (int threads : {1, 3}) {
    const auto prepared =
        Unwrap(Prepare(Modular{p}, system, {.threads = threads}));
    std::vector<uint64_t> expected;
    for (uint64_t i : axis) expected.insert(expected.end(), {i + 1, i, 1});
    expected[3] = expected.back() = 0;
    const auto found = Unwrap(prepared.EvaluateWhereDefined(points));
    EXPECT_THAT(found.missing, ElementsAre(1, 3, 150002));
    EXPECT_EQ(found.values, expected);
    EXPECT_THAT(prepared.Evaluate(points),
                FailsWith(absl::StatusCode::kInvalidArgument, "point 1"));
  }
}

// x -> 1 / (x^2 + 1), which has no pole modulo a prime that is 3 modulo 4.
TEST(ProgramTest, ALongProgramRunsInPartsThatMayBeCancelled) {
  const Modular ring{(uint64_t{1} << 31) - 1};
  const PlainRing plain = PlainOf(ring);
  WordFormula f = WordFormula::Variable(0);
  Integer expected = 5;
  for (int i = 0; i < 10000; ++i) {
    f = 1 / (f * f + 1);
    expected = plain.Invert((expected * expected + 1) % plain.r).value_or(0);
  }
  const auto points =
      Unwrap(PointSet<uint64_t>::List(1, 16, std::vector<uint64_t>(16, 5)));
  std::atomic<int> polls = 0;
  std::atomic<int> most_polls = 1 << 30;
  const auto prepared =
      Unwrap(Prepare(ring, f, {.method = "program", .cancelled = [&] {
                                 return ++polls > most_polls;
                               }}));
  EXPECT_EQ(Unwrap(prepared.Evaluate(points)),
            std::vector(16, static_cast<uint64_t>(expected)));
  polls = 0;
  most_polls = 4;
  EXPECT_THAT(prepared.Evaluate(points),
              FailsWith(absl::StatusCode::kCancelled, "cancelled"));
}

TEST(ProgramTest, ThePlannerCompilesLinearFormsButNotLargeDenseTerms) {
  const Modular ring{(uint64_t{1} << 50) - 27};
  ProblemMaker maker(ring.modulus, /*seed=*/1);
  const auto choice = [&](const Polynomial<Integer>& f) {
    const auto points = Unwrap(PointSet<uint64_t>::List(
        f.variables(), 1 << 15, std::vector<uint64_t>(f.variables() << 15)));
    const Plan plan =
        Unwrap(Unwrap(Prepare(ring, f.Map(AsWord))).MakePlan(points));
    return plan.candidates[Unwrap(plan.choice)].method;
  };
  EXPECT_EQ(choice(maker.Simplex(8, 1)), "program");
  EXPECT_EQ(choice(maker.Dense({32, 32, 32})), "bilinear");
}

// Nesting in three variables leaves a product of two tabled monomials a term.
TEST(ProgramTest, SparseTermsShareTheirMonomials) {
  ProblemMaker maker(1000003, /*seed=*/1);
  const WordFormula f(maker.Sparse(8, 10000, 15).Map(AsWord));
  EXPECT_LT(Unwrap(CountOperations(std::vector{f})), 30000);
}

}  // namespace
}  // namespace mme
