#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <random>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/errors.h"
#include "base/internal/messages.h"
#include "base/kronecker.h"
#include "base/number.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/testing/status.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Words = Polynomial<uint64_t>;

std::vector<std::vector<uint64_t>> ExponentsOf(const Support& support) {
  std::vector<std::vector<uint64_t>> all;
  std::vector<Power> scratch;
  support.ForEachTerm([&](size_t term, Monomial monomial) {
    EXPECT_EQ(monomial, support.MonomialOf(term, scratch));
    all.emplace_back(support.variables());
    for (const Power& p : monomial) all.back()[p.variable] = p.exponent;
  });
  return all;
}

TEST(SupportTest, DenseTermsComeInTheOrderOfACArray) {
  const Support support = Unwrap(Support::Dense({2, 1, 2}));
  const std::vector<std::vector<uint64_t>> expected = {
      {0, 0, 0}, {0, 0, 1}, {1, 0, 0}, {1, 0, 1}};
  EXPECT_EQ(ExponentsOf(support), expected);
  EXPECT_EQ(support.total_degree(), 2);
  EXPECT_EQ(Unwrap(Support::Dense({})).terms(), 1);
  EXPECT_EQ(Unwrap(Support::Dense({3, 0})).terms(), 0);
  EXPECT_THAT(
      Support::Dense({kMaxExponent, 4}),
      FailsWith(absl::StatusCode::kResourceExhausted, "too many terms"));
}

TEST(PolynomialTest, SortsMergesAndDropsZeros) {
  const auto f = Unwrap(Polynomial<int>::FromTerms(
      2, {{1, {1, 0}}, {2, {0, 5}}, {3, {1, 0}}, {4, {9, 9}}, {-4, {9, 9}}}));
  const std::vector<std::vector<uint64_t>> expected = {{0, 5}, {1, 0}};
  EXPECT_EQ(ExponentsOf(f.support()), expected);
  EXPECT_THAT(f.coefficients(), ElementsAre(2, 4));
  EXPECT_THAT(f.support().degrees(), ElementsAre(1, 5));
}

TEST(PolynomialTest, TheBuilderAgreesWithAMap) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<Term<uint64_t>> terms(random() % 30);
    std::map<std::vector<uint64_t>, uint64_t> sums;
    for (auto& [coefficient, exponents] : terms) {
      coefficient = 1 + random() % 9;
      exponents = {random() % 2, random() % 3, random() % (1 + trial % 3)};
      sums[exponents] += coefficient;
    }
    if (trial % 2 == 0) {
      std::ranges::sort(terms, {}, &Term<uint64_t>::exponents);
    }
    const Words f = Unwrap(Words::FromTerms(3, terms));
    std::vector<std::pair<std::vector<uint64_t>, uint64_t>> built;
    for (const std::vector<uint64_t>& exponents : ExponentsOf(f.support())) {
      built.emplace_back(exponents, f.coefficients()[built.size()]);
    }
    EXPECT_EQ(built, decltype(built)(sums.begin(), sums.end()));
    size_t box = 1;
    for (const uint64_t degree : f.support().degrees()) box *= degree + 1;
    EXPECT_EQ(f.support().is_dense(), f.terms() == box);
  }
}

TEST(PolynomialTest, AFullBoxBecomesDense) {
  EXPECT_EQ(Unwrap(Words::FromTerms(1, {{5, {1}}, {4, {0}}})),
            Unwrap(Words::Dense({2}, {4, 5})));
}

TEST(PolynomialTest, RefusesBadTerms) {
  EXPECT_THAT(
      Words::FromTerms(2, {{1, {0, 0}}, {1, {1}}}),
      FailsWith(absl::StatusCode::kInvalidArgument, "term 2 has 1 exponents"));
  EXPECT_THAT(Words::FromTerms(1, {{1, {kMaxExponent + 1}}}),
              FailsWith(absl::StatusCode::kResourceExhausted,
                        "exponent above the limit"));
  EXPECT_THAT(
      Words::FromTerms(1, {{~0ULL, {1}}, {2, {1}}}),
      FailsWith(absl::StatusCode::kInvalidArgument, "overflow when added"));
  EXPECT_THAT(Words::Dense({2, 2}, {1, 2, 3}),
              FailsWith(absl::StatusCode::kInvalidArgument,
                        "3 coefficients for 4 terms"));
  PolynomialBuilder<int> builder(1);
  builder.Add(1, {{0, kMaxExponent}, {0, kMaxExponent}});
  EXPECT_THAT(std::move(builder).Build(),
              FailsWith(absl::StatusCode::kResourceExhausted,
                        "exponent above the limit"));
}

TEST(PointSetTest, ARaggedRowIsNamed) {
  const absl::Status status =
      PointSet<int>::FromRows(2, {{1, 2}, {3}}).status();
  EXPECT_THAT(status, FailsWith(absl::StatusCode::kInvalidArgument,
                                "point 2: it has 1 coordinates"));
  EXPECT_EQ(GetPointFault(status).value_or(PointFault{}).point, 1);
  EXPECT_THAT(AtPoint(6, status).ToString(), HasSubstr(": point 7: it has"));
}

TEST(PointSetTest, AGridKnowsWhereItsValuesAreUsed) {
  const auto grid = Unwrap(PointSet<int>::Grid({{1, 2, 3}, {10, 20}}));
  EXPECT_EQ(grid.size(), 6);
  EXPECT_THAT(grid.axis(1), ElementsAre(10, 20));
  EXPECT_EQ(grid.layout().FirstPointOf(2), 4);
  EXPECT_EQ(grid.layout().FirstPointOf(4), 1);
  EXPECT_THAT(
      PointLayout::Grid({1ULL << 40, 1ULL << 40}),
      FailsWith(absl::StatusCode::kResourceExhausted, "too many points"));
}

uint64_t WrappingPower(uint64_t base, uint64_t exponent) {
  return exponent == 0 ? 1 : base * WrappingPower(base, exponent - 1);
}

uint64_t WrappingValue(const Words& f, absl::Span<const uint64_t> point) {
  uint64_t sum = 0;
  f.support().ForEachTerm([&](size_t term, Monomial monomial) {
    uint64_t product = f.coefficients()[term];
    for (const Power& p : monomial) {
      product *= WrappingPower(point[p.variable], p.exponent);
    }
    sum += product;
  });
  return sum;
}

TEST(KroneckerTest, SplittingKeepsValuesAndMergingUndoesIt) {
  std::mt19937_64 random(1);
  std::vector<uint64_t> coefficients(size_t{27} * 11);
  for (uint64_t& c : coefficients) c = random() | 1;
  const Words f = Unwrap(Words::Dense({27, 11}, coefficients));
  const auto points =
      Unwrap(PointSet<uint64_t>::List(2, 1, {random(), random()}));
  const KroneckerMap map{.base = 3, .digits = 3};

  const Words split = Unwrap(SplitVariables(f, map));
  EXPECT_THAT(split.support().degrees(), ElementsAre(2, 2, 2, 2, 2, 1));
  EXPECT_EQ(
      WrappingValue(split, Unwrap(SplitPoints(points, map, WrappingPower))[0]),
      WrappingValue(f, points[0]));
  EXPECT_EQ(Unwrap(MergeVariables(split, map)), f);
  EXPECT_THAT(
      SplitVariables(f, {.base = 2, .digits = 4}),
      FailsWith(absl::StatusCode::kInvalidArgument, "more than 4 digits"));
  EXPECT_THAT(
      MergeVariables(f, {.base = 26, .digits = 2}),
      FailsWith(absl::StatusCode::kInvalidArgument, "not below the base 26"));
}

TEST(NumberTest, BitLengthStepsAtEachPowerOfTwo) {
  for (int64_t bits = 0; bits < 200; ++bits) {
    const Integer power = Integer(1) << bits;
    EXPECT_EQ(BitLength(power - 1), bits);
    EXPECT_EQ(BitLength(1 - power), bits);
    EXPECT_EQ(BitLength(power), bits + 1);
    EXPECT_EQ(BitLength(-power), bits + 1);
  }
}

TEST(NumberTest, DyadicsRoundToTheNearestEvenDouble) {
  const Integer top = Integer(1) << 53;
  EXPECT_EQ(ToDouble({top + 1, 0}), 0x1p53);
  EXPECT_EQ(ToDouble({-top - 3, 0}), -0x1p53 - 4);
  EXPECT_EQ(ToDouble({((top + 1) << 100) + 1, -100}), 0x1p53 + 2);
  EXPECT_EQ(ToDouble({1, -1075}), 0);
  EXPECT_EQ(ToDouble({3, -1076}), std::numeric_limits<double>::denorm_min());
  EXPECT_TRUE(std::isinf(ToDouble({1, 1024})));
  EXPECT_EQ(ToRational({-6, -3}), Rational(-3, 4));
  EXPECT_DOUBLE_EQ(Log2(top * 3), 53 + std::log2(3));
}

}  // namespace
}  // namespace mme
