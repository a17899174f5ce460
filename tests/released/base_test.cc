// @mme//base as released in 1.0.0.

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "base/complex.h"
#include "base/errors.h"
#include "base/evaluate.h"
#include "base/kronecker.h"
#include "base/number.h"
#include "base/options.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/simd_path.h"
#include "base/support.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace {

using ::testing::ElementsAre;

TEST(ReleasedBase, Numbers) {
  const mme::Complex<int> z{1, 2};
  const mme::Complex<int> w{.real = 3, .imag = -1};
  EXPECT_TRUE((z * w + z - -w == mme::Complex<int>{9, 6}));
  EXPECT_TRUE(mme::IsZero(0) && mme::IsZero(z - z) && !mme::IsZero(z));

  mme::Integer n("18446744073709551617");
  mme::Rational q(22, 7);
  const mme::GaussianRational g{q, 1};
  mpz_add_ui(mme::Gmp(n), mme::Gmp(std::as_const(n)), 1);
  mpq_neg(mme::Gmp(q), mme::Gmp(g.real));
  EXPECT_EQ(q * 7, -22);
  EXPECT_THAT(mme::DigitsOf(n), ElementsAre(2, 1));
  EXPECT_EQ(mme::BitLength(n) + mme::BitLength(mme::Gmp(n)), 130);
  EXPECT_NEAR(mme::Log2(n) + mme::Log2(mme::Gmp(n)), 128, 1e-9);
  EXPECT_EQ(mme::ToRational(mme::Dyadic{3, -2}), mme::Rational(3, 4));
  EXPECT_EQ(mme::ToDouble({.mantissa = 1, .exponent = -3}), 0.125);
  static_assert(mme::kMaxNumberBits >= int64_t{1} << 34);
  static_assert(mme::kMaxExponent >= uint64_t{1} << 63);
  static_assert(mme::kMaxVariables >= size_t{1} << 24);
}

TEST(ReleasedBase, Supports) {
  mme::SupportBuilder builder(2);
  builder.Reserve(2, 3);
  builder.Add({mme::Power{0, 2}, mme::Power{.variable = 1, .exponent = 1}});
  builder.AddExponents({0, 3});
  const mme::SupportBuilder::Result built = std::move(builder).Build().value();
  EXPECT_THAT(built.term_of, ElementsAre(1, 0));
  const mme::Support& support = built.support;
  EXPECT_EQ(support.variables(), 2);
  EXPECT_EQ(support.terms(), 2);
  EXPECT_THAT(support.degrees(), ElementsAre(2, 3));
  EXPECT_EQ(support.total_degree(), 3);
  EXPECT_FALSE(support.is_dense());
  std::vector<mme::Power> scratch;
  EXPECT_TRUE((support.MonomialOf(0, scratch)[0] == mme::Power{1, 3}));
  uint64_t sum = 0;
  support.ForEachTerm([&](size_t term, mme::Monomial monomial) {
    for (auto [variable, exponent] : monomial)
      sum += term + variable + exponent;
  });
  EXPECT_EQ(sum, 10);
  EXPECT_TRUE(mme::Support::Dense({2, 3}).value().is_dense());
  EXPECT_TRUE(mme::Support() == mme::Support(0));
  EXPECT_EQ((mme::SupportBuilder::Result{support, {7}}.term_of[0]), 7);
  EXPECT_TRUE(
      (mme::SupportBuilder::Result{.support = support, .term_of = {}}.support ==
       support));
}

TEST(ReleasedBase, Polynomials) {
  using Poly = mme::Polynomial<int>;
  const Poly f = Poly::FromTerms(2, {mme::Term<int>{3, {2, 1}},
                                     {.coefficient = 7, .exponents = {0, 0}}})
                     .value();
  EXPECT_EQ(f.variables(), 2);
  EXPECT_EQ(f.terms(), 2);
  EXPECT_THAT(f.coefficients(), ElementsAre(7, 3));
  EXPECT_TRUE(Poly::Create(f.support(), {7, 3}).value() == f);
  EXPECT_TRUE(Poly::Dense({3, 2}, {7, 0, 0, 0, 0, 3}).value().WithoutZeros() ==
              f);
  EXPECT_THAT(f.Map([](int c) { return c / 2.0; }).coefficients(),
              ElementsAre(3.5, 1.5));
  EXPECT_EQ(Poly().variables() + Poly(3).variables(), 3);

  mme::PolynomialBuilder<int> sums(1);
  sums.Reserve(2, 2);
  sums.Add(2, {{0, 5}});
  sums.AddExponents(3, {5});
  mme::PolynomialBuilder<int> products = sums;
  EXPECT_EQ(std::move(sums).Build().value().coefficients()[0], 5);
  const auto multiply = [](int a, int b) { return a * b; };
  EXPECT_EQ(std::move(products).Build(multiply).value().coefficients()[0], 6);
  const auto to_one = [](mme::Monomial, std::vector<mme::Power>&) {};
  EXPECT_EQ(mme::MapMonomials(f, 0, to_one).value().coefficients()[0], 10);
}

TEST(ReleasedBase, PointSets) {
  using Set = mme::PointSet<int>;
  const Set list = Set::FromRows(2, {{1, 2}, {3, 4}}).value();
  EXPECT_EQ(list.kind(), mme::PointKind::kList);
  EXPECT_EQ(list.variables() * list.size(), 4);
  EXPECT_THAT(list[1], ElementsAre(3, 4));
  EXPECT_THAT(list.Map([](int x) { return -x; })[0], ElementsAre(-1, -2));
  EXPECT_THAT(Set::List(1, 2, {5, 6}).value().coordinates(), ElementsAre(5, 6));
  EXPECT_THAT(Set::Grid({{1, 2, 3}, {8, 9}}).value().axis(1),
              ElementsAre(8, 9));
  EXPECT_EQ(Set::Powers({2}, 9).value().kind(), mme::PointKind::kPowers);
  EXPECT_EQ(Set::Powers({2}, 9, 4).value().layout().first_power(), 4);
  EXPECT_EQ(Set().size() + mme::PointLayout().size(), 0);

  const mme::PointLayout grid = mme::PointLayout::Grid({3, 2}).value();
  EXPECT_EQ(grid.kind(), mme::PointKind::kGrid);
  EXPECT_EQ(grid.variables(), 2);
  EXPECT_EQ(grid.stored(), 5);
  EXPECT_EQ(grid.axis_start(1), 3);
  EXPECT_EQ(grid.VariableOf(4), 1);
  EXPECT_EQ(grid.FirstPointOf(2), 4);
  EXPECT_EQ(Set::Create(grid, {1, 2, 3, 8, 9}).value().size(), 6);
  EXPECT_EQ(mme::PointLayout::List(2, 5).value().stored(), 10);
  EXPECT_EQ(mme::PointLayout::Powers(2, 5, 1).value().stored(), 2);
}

TEST(ReleasedBase, KroneckerMaps) {
  const auto f = mme::Polynomial<int>::FromTerms(1, {{1, {11}}}).value();
  const auto g = mme::SplitVariables(f, {.base = 3, .digits = 3}).value();
  EXPECT_THAT(g.support().degrees(), ElementsAre(2, 0, 1));
  EXPECT_TRUE(mme::MergeVariables(g, mme::KroneckerMap{3, 3}).value() == f);
  const auto three = mme::PointSet<int>::FromRows(1, {{3}}).value();
  const auto square = [](int x, uint64_t /*two*/) { return x * x; };
  EXPECT_THAT(mme::SplitPoints(three, {2, 3}, square).value()[0],
              ElementsAre(3, 9, 81));
}

TEST(ReleasedBase, Errors) {
  const absl::Status status =
      mme::PointSet<int>::FromRows(1, {{1}, {2, 3}}).status();
  EXPECT_EQ(status.code(), absl::StatusCode::kInvalidArgument);
  EXPECT_EQ(mme::GetPointFault(status).value_or(mme::PointFault{}).point, 1);
  EXPECT_EQ((mme::PointFault{1, "a"}.cause), "a");
  EXPECT_EQ((mme::PointFault{.point = 1, .cause = "a"}.point), 1);
}

TEST(ReleasedBase, Options) {
  const auto never = [] { return false; };
  const mme::Options by_place{
      "tree",        "grid", 2, 3,   mme::SimdPath::kAvx2,
      [](double) {}, never,  4, true};
  const mme::Options by_name{.method = "tree",
                             .field_method = "grid",
                             .threads = 2,
                             .max_memory = 3,
                             .max_simd = mme::SimdPath::kAvx2,
                             .progress = [](double) {},
                             .cancelled = never,
                             .depth = 4,
                             .force_kronecker = true};
  for (const mme::Options& o : {by_place, by_name}) {
    EXPECT_EQ(o.method + o.field_method, "treegrid");
    EXPECT_TRUE(o.threads == 2 && o.max_memory == 3 && o.depth == 4);
    EXPECT_TRUE(o.progress && o.cancelled && o.force_kronecker);
    EXPECT_STREQ(mme::SimdPathName(o.max_simd), "avx2");
  }
  EXPECT_EQ(mme::Options().method + mme::Options().field_method, "autoauto");
  EXPECT_EQ(mme::SupportedSimdPaths().front(), mme::SimdPath::kPortable);
  EXPECT_EQ(mme::SupportedSimdPaths().back(), mme::BestSimdPath());
  static_assert(mme::SimdPath::kAvx2 < mme::SimdPath::kAvx512);
}

TEST(ReleasedBase, Plans) {
  const mme::Plan by_place{
      {mme::Candidate{"a", false, mme::Cost{1, 2, 4, "b"}}}, 0};
  const mme::Cost cost{
      .setup_seconds = 1, .seconds = 2, .bytes = 4, .detail = "b"};
  const mme::Plan by_name{
      .candidates = {{.method = "a", .automatic = false, .cost = cost}},
      .choice = 0};
  for (const mme::Plan& plan : {by_place, by_name}) {
    const mme::Candidate& chosen = plan.candidates[plan.choice.value()];
    EXPECT_EQ(chosen.method + chosen.cost->detail, "ab");
    EXPECT_TRUE(chosen.cost->total_seconds() == 3 && chosen.cost->bytes == 4);
    EXPECT_TRUE(chosen.cost->setup_seconds == 1 && !chosen.automatic);
  }
}

}  // namespace
