// The working methods of the exact domains, against values term by term.

#include "numeric/exact.h"

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "base/errors.h"
#include "base/number.h"
#include "base/simd_path.h"
#include "base/testing/status.h"
#include "crt/primes.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "numeric/exact/testing.h"

namespace mme::numeric_internal {
namespace {

using ::testing::HasSubstr;

const Options kByPrimes = {.method = "bilinear"};
const Options kByHorner = {.method = "horner"};

// Every working method that applies must give the plain values, and the first
// five always apply.
template <typename Number>
void ExpectRight(const std::vector<Polynomial<Number>>& system,
                 const PointSet<Number>& points, Options options = {},
                 int64_t output_bits = 0) {
  const std::vector<Number> expected = PlainValues(system, points);
  const std::pair<const char*, const char*> choices[] = {
      {"auto", "auto"},   {"horner", "auto"},        {"bilinear", "auto"},
      {"auto", "horner"}, {"program", "auto"},       {"tree", "auto"},
      {"grid", "auto"},   {"auto", "nusken-ziegler"}};
  for (const auto& choice : choices) {
    options.method = choice.first;
    options.field_method = choice.second;
    const auto values =
        Evaluate(Exact<Number>{output_bits}, system, points, options);
    if (&choice >= choices + 5 && absl::IsFailedPrecondition(values.status())) {
      continue;
    }
    ASSERT_TRUE(values.ok()) << options.method << ": " << values.status();
    ASSERT_TRUE(*values == expected)
        << options.method << " over " << options.field_method;
  }
}

template <typename Number>
std::string DetailOfChoice(const Exact<Number>& domain,
                           const Polynomial<Number>& f,
                           const PointSet<Number>& points,
                           const Options& options) {
  const Plan plan =
      Unwrap(Unwrap(Prepare(domain, f, options)).MakePlan(points));
  return plan.candidates[Unwrap(plan.choice)].cost->detail;
}

template <typename Number>
class ExactTest : public testing::Test {};
using NumberTypes = testing::Types<Integer, Rational, GaussianRational>;
TYPED_TEST_SUITE(ExactTest, NumberTypes);

TYPED_TEST(ExactTest, RandomSystemsOnEveryPath) {
  ExactMaker<TypeParam> maker(1);
  const std::vector<SimdPath> paths = SupportedSimdPaths();
  for (size_t round = 0; round < 45; ++round) {
    SCOPED_TRACE(round);
    const size_t variables = round % 5;
    const size_t bits = std::vector{1, 3, 20, 64, 130}[maker.Below(5)];
    std::vector<uint64_t> lengths;
    while (lengths.size() < variables) {
      lengths.push_back(1 + maker.Below(12 / variables));
    }
    std::vector system = {
        round % 2 == 0 ? maker.Dense(lengths, bits)
                       : maker.Sparse(variables, maker.Below(12), 14, bits)};
    if (round % 4 == 3) system.push_back(maker.Sparse(variables, 3, 4, 70));
    const size_t count = std::vector{0, 1, 2, 5, 17, 35}[maker.Below(6)];
    ExpectRight(system, maker.Points(variables, count, 1 + maker.Below(66)),
                {.threads = static_cast<int>(1 + round % 2),
                 .max_simd = paths[round % paths.size()]});
  }
}

TYPED_TEST(ExactTest, GridsAndPowers) {
  using Points = PointSet<TypeParam>;
  ExactMaker<TypeParam> maker(2);
  for (size_t variables = 1; variables <= 3; ++variables) {
    const std::vector system = {
        maker.Dense(std::vector<uint64_t>(variables, 3), 30),
        maker.Sparse(variables, 5, 6, 8)};
    std::vector<std::vector<TypeParam>> axes;
    while (axes.size() < variables) {
      axes.push_back(maker.AnyNumbers(2 + axes.size(), 40));
    }
    ExpectRight(system, Unwrap(Points::Grid(axes)));
    for (uint64_t first : {0, 7}) {
      ExpectRight(system, Unwrap(Points::Powers(maker.AnyNumbers(variables, 5),
                                                9, first)));
    }
  }
}

TYPED_TEST(ExactTest, HornerDefersProductsOfLongNumbers) {
  ExactMaker<TypeParam> maker(3);
  for (const auto& [f, bits] : {std::pair(maker.Dense({150}, 5), 40),
                                std::pair(maker.Dense({7, 6}, 5), 600),
                                std::pair(maker.Sparse(1, 30, 3000, 9), 4),
                                std::pair(maker.Sparse(3, 15, 40, 9), 200)}) {
    const auto points = maker.Points(f.variables(), 2, bits);
    EXPECT_TRUE(Unwrap(Evaluate(Exact<TypeParam>{}, f, points, kByHorner)) ==
                PlainValues({f}, points));
  }
}

TYPED_TEST(ExactTest, PreparedSidesServeManyCalls) {
  ExactMaker<TypeParam> maker(4);
  const Exact<TypeParam> domain;
  const auto f = maker.Dense({3, 4}, 20);
  const auto points = maker.Points(2, 19, 20);
  const auto prepared_f = Unwrap(Prepare(domain, f, kByPrimes));
  const auto prepared_points = Unwrap(Prepare(domain, points, kByPrimes));
  for (size_t bits : {30, 5, 90, 30, 31}) {
    const auto batch = maker.Points(2, 5, bits);
    EXPECT_TRUE(Unwrap(prepared_f.Evaluate(batch)) == PlainValues({f}, batch));
    const auto g = maker.Dense({2, 3}, bits);
    EXPECT_TRUE(Unwrap(prepared_points.Evaluate(g)) ==
                PlainValues({g}, points));
  }
}

// (x - y) g + h at points with x = y is far below its bound.
TYPED_TEST(ExactTest, PromisesAreUsedAndChecked) {
  using Number = TypeParam;
  ExactMaker<Number> maker(5);
  const Number c = maker.AnyNumbers(3, 10)[2];
  const auto f = Unwrap(Polynomial<Number>::FromTerms(
      2, {{c, {200, 1}}, {-c, {1, 200}}, {c, {1, 0}}}));
  std::vector<std::vector<Number>> rows;
  for (const Number& x : maker.AnyNumbers(9, 20)) rows.push_back({x, x});
  const auto kept = Unwrap(PointSet<Number>::FromRows(2, rows));
  ExpectRight({f}, kept, {}, /*output_bits=*/130);
  EXPECT_THAT(DetailOfChoice(Exact<Number>{49}, f, kept, kByPrimes),
              testing::ContainsRegex("^[1-3] prime"));

  rows[4] = rows[7] = {FromInteger<Number>(1000), FromInteger<Number>(3)};
  for (const Options& options : {kByHorner, kByPrimes}) {
    const absl::Status status =
        Evaluate(Exact<Number>{130}, f,
                 Unwrap(PointSet<Number>::FromRows(2, rows)), options)
            .status();
    ASSERT_THAT(status, FailsWith(absl::StatusCode::kOutOfRange,
                                  "--output-bits is false"));
    EXPECT_EQ(GetPointFault(status)->point, 4u);
  }
}

Integer ProductOfWordPrimes(size_t count) {
  Integer product = 1;
  for (uint64_t p : WordPrimes(count)) product *= p;
  return product;
}

TEST(PromiseTest, AValueThatLooksSmallModuloTheUsualPrimesIsCaught) {
  const auto f = Unwrap(Polynomial<Integer>::FromTerms(1, {{1, {1}}}));
  const auto points =
      Unwrap(PointSet<Integer>::FromRows(1, {{ProductOfWordPrimes(100) + 5}}));
  EXPECT_THAT(
      Evaluate(Integers{8}, f, points, kByPrimes),
      FailsWith(absl::StatusCode::kOutOfRange, "--output-bits is false"));
}

TEST(PromiseTest, TheBoundIsStrict) {
  const auto f = Unwrap(Polynomial<Rational>::FromTerms(1, {{1, {1}}}));
  const auto at = [](const Rational& x) {
    return Unwrap(PointSet<Rational>::FromRows(1, {{x}}));
  };
  EXPECT_EQ(Unwrap(Evaluate(Rationals{8}, f, at(Rational(-255, 254))))[0],
            Rational(-255, 254));
  for (const Rational& x : {Rational(-256), Rational(1, 256)}) {
    EXPECT_THAT(Evaluate(Rationals{8}, f, at(x)),
                FailsWith(absl::StatusCode::kOutOfRange, "more than 8 bits"));
  }
  EXPECT_THAT(
      Evaluate(Rationals{-1}, f, at(1)),
      FailsWith(absl::StatusCode::kInvalidArgument, "cannot be negative"));
}

TEST(PromiseTest, AllowsTermsThatNoMemoryHolds) {
  const uint64_t huge = uint64_t{1} << 40;
  const auto f = Unwrap(Polynomial<Integer>::FromTerms(
      2, {{1, {huge, 0}}, {-1, {0, huge}}, {7, {0, 0}}}));
  const auto points = Unwrap(PointSet<Integer>::FromRows(2, {{1, 0}, {3, -3}}));
  EXPECT_EQ(Unwrap(Evaluate(Integers{8}, f, points)),
            (std::vector<Integer>{8, 7}));
  const absl::Status status = Evaluate(Integers{}, f, points).status();
  ASSERT_THAT(status, FailsWith(absl::StatusCode::kResourceExhausted,
                                "the exact value is too large"));
  EXPECT_EQ(GetPointFault(status)->point, 1u);
}

TEST(ReductionTest, SkipsPrimesThatDivideADenominator) {
  const Rational unlucky(1, ProductOfWordPrimes(9));
  const auto f = Unwrap(Polynomial<Rational>::FromTerms(
      2, {{Rational(3, WordPrimes(12)[11]), {2, 0}}, {1, {0, 0}}}));
  ExpectRight({f},
              Unwrap(PointSet<Rational>::FromRows(
                  2, {{unlucky, 1}, {2, Rational(1, WordPrimes(10)[9])}})));
}

TEST(ReductionTest, ValuesThatMeetTheirBound) {
  for (size_t bits = 44; bits < 54; ++bits) {
    const Integer ones = (Integer(1) << bits) - 1;
    const auto f =
        Unwrap(Polynomial<Integer>::Dense({3}, {-ones, -ones, -ones}));
    ExpectRight({f}, Unwrap(PointSet<Integer>::FromRows(1, {{1}})));
    ExpectRight({f}, Unwrap(PointSet<Integer>::FromRows(1, {{ones}})));
  }
}

TEST(ReductionTest, OneLongPointGetsAGroupOfItsOwn) {
  ExactMaker<Integer> maker(6);
  const auto f = maker.Dense({12, 12}, 8);
  std::vector<Integer> coordinates = maker.AnyNumbers(2 * 300, 3);
  coordinates[77] = pow(Integer(3), 2000);
  const auto points = Unwrap(PointSet<Integer>::List(2, 300, coordinates));
  EXPECT_THAT(DetailOfChoice(Integers{}, f, points, kByPrimes),
              HasSubstr("2 groups"));
  EXPECT_THAT(DetailOfChoice(Integers{}, f, points, {}),
              HasSubstr("(1 by horner)"));
  const auto expected = Unwrap(Evaluate(Integers{}, f, points, kByHorner));
  EXPECT_TRUE(Unwrap(Evaluate(Integers{}, f, points)) == expected);
  EXPECT_TRUE(Unwrap(Evaluate(Integers{}, f, points, kByPrimes)) == expected);
}

TEST(ExactLimitsTest, DistinctPrimeDenominatorsAreNotCleared) {
  std::vector<Rational> coefficients;
  for (uint64_t p : PrimesBelow(25000)) coefficients.emplace_back(1, p);
  const auto f =
      Unwrap(Polynomial<Rational>::Dense({coefficients.size()}, coefficients));
  const auto points =
      Unwrap(PointSet<Rational>::FromRows(1, {{Rational(-2, 3)}}));
  const auto expected = PlainValues({f}, points);
  for (Options options : {kByHorner, kByPrimes}) {
    options.max_memory = 10 << 20;  // Cleared, they take 12 MiB.
    options.threads = 1;
    const auto values = Unwrap(Evaluate(Rationals{}, f, points, options));
    EXPECT_TRUE(values == expected);
  }
}

TEST(ExactLimitsTest, UnitsTakeAnyExponent) {
  const GaussianRational one{1, 0};
  const GaussianRational i{0, 1};
  const auto f = Unwrap(Polynomial<GaussianRational>::FromTerms(
      2, {{one, {kMaxExponent, kMaxExponent}}, {i, {kMaxExponent - 1, 0}}}));
  ExpectRight({f}, Unwrap(PointSet<GaussianRational>::FromRows(
                       2, {{i, -one}, {-one, -i}, {i + -i, i}})));
}

TEST(ExactLimitsTest, JobsThatCannotFitAreRefused) {
  const auto f = Unwrap(Polynomial<Integer>::FromTerms(1, {{1, {100000000}}}));
  for (Options options : {Options(), kByHorner, kByPrimes}) {
    options.max_memory = 16 << 20;
    EXPECT_THAT(
        Evaluate(Integers{}, f, Unwrap(PointSet<Integer>::FromRows(1, {{3}})),
                 options),
        FailsWith(absl::StatusCode::kResourceExhausted, "--max-memory"));
  }
  const auto one = Unwrap(Polynomial<Integer>::FromTerms(1, {{1, {0}}}));
  EXPECT_THAT(Evaluate(Integers{}, one,
                       Unwrap(PointSet<Integer>::Powers({3}, 2, 1ull << 50)),
                       kByHorner),
              FailsWith(absl::StatusCode::kResourceExhausted, "too large"));
}

TEST(ExactLimitsTest, OnePointCanBeCancelled) {
  const auto f = ExactMaker<Integer>(7).Dense({20000}, 60);
  const auto points = Unwrap(PointSet<Integer>::FromRows(1, {{1234567890123}}));
  for (Options options : {kByHorner, kByPrimes}) {
    std::atomic<int> polls = 0;
    options.cancelled = [&] { return ++polls > 3; };
    EXPECT_THAT(Evaluate(Integers{}, f, points, options),
                FailsWith(absl::StatusCode::kCancelled, "cancelled"));
  }
}

TEST(ExactOptionsTest, AFieldMethodRunsOrSaysWhyNot) {
  const auto f = Unwrap(Polynomial<Integer>::FromTerms(1, {{1, {2}}}));
  const auto points = Unwrap(PointSet<Integer>::FromRows(1, {{3}}));
  EXPECT_THAT(
      DetailOfChoice(Integers{}, f, points, {.field_method = "bilinear"}),
      HasSubstr("field method bilinear"));
  EXPECT_THAT(
      Evaluate(Integers{}, f, points, {.field_method = "x"}),
      FailsWith(absl::StatusCode::kFailedPrecondition, "no method 'x'"));
  EXPECT_THAT(Evaluate(Integers{}, f, points,
                       {.method = "bilinear", .field_method = "horner"}),
              FailsWith(absl::StatusCode::kFailedPrecondition,
                        "--field-method asks for horner"));
}

}  // namespace
}  // namespace mme::numeric_internal
