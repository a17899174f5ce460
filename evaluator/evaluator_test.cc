#include <cstddef>
#include <cstdint>
#include <thread>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/testing/status.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "mme.h"

namespace mme {
namespace {

using ::testing::ElementsAre;
using ::testing::Pointee;

auto IsRefused(const char* cause) {
  return FailsWith(absl::StatusCode::kInvalidArgument, cause);
}

// 3 x^2 y + 7
Polynomial<Real> Cubic() {
  return Unwrap(Polynomial<Real>::FromTerms(2, {{3, {2, 1}}, {7, {0, 0}}}));
}

Points At(const Real& x, const Real& y) {
  return Unwrap(PointSet<Real>::FromRows(2, {{x, y}}));
}

Points AtComplex(const Complex<Real>& x, const Complex<Real>& y) {
  return Unwrap(PointSet<Complex<Real>>::FromRows(2, {{x, y}}));
}

TEST(EvaluatorTest, TakesFormulasWhereverItTakesPolynomials) {
  const auto x = Formula<Real>::Variable(0);
  const Formula<Real> f = Formula<Real>(Cubic()) / (x + 1);
  EXPECT_THAT(Unwrap(Evaluate(Exactly{}, f, At(1, 2))).As<Rational>(),
              Pointee(ElementsAre(Rational(13, 2))));
  EXPECT_THAT(Unwrap(Evaluate(Exactly{}, f * 0 + x, At(-2, 0))).real(0), -2);
  const FixedPoints fixed = Unwrap(FixedPoints::Create(Modulo{7}, At(1, 2)));
  EXPECT_THAT(Unwrap(fixed.Evaluate(std::vector{f, x})).As<uint64_t>(),
              Pointee(ElementsAre(3, 1)));
  EXPECT_THAT(fixed.Evaluate(f / (x + 6)), IsRefused("has a pole"));
  EXPECT_THAT(Evaluator::Create(Exactly{}, Pow(x + Pi(), 2)),
              IsRefused("a constant: "));
}

TEST(EvaluatorTest, APoleNamesItsPointAndLeavesTheOthers) {
  const auto x = Formula<Real>::Variable(0);
  const Points points = Unwrap(PointSet<Real>::List(1, 3, {2, 1, 3}));
  const Evaluator f =
      Unwrap(Evaluator::Create(NearestDoubles{}, (x * x - 1) / (x - 1)));
  EXPECT_THAT(f.Evaluate(points), IsRefused("point 2: the formula has a pole"));
  const PartialValues<Values> partial = Unwrap(f.EvaluateWhereDefined(points));
  EXPECT_THAT(partial.values.As<double>(), Pointee(ElementsAre(3, 0, 4)));
  EXPECT_THAT(partial.missing, ElementsAre(1));
}

TEST(EvaluatorTest, PicksTheSmallestExactDomainForEachBatch) {
  const Evaluator f = Unwrap(Evaluator::Create(Exactly{}, Cubic()));
  EXPECT_THAT(Unwrap(f.Evaluate(At(1, 2))).As<Integer>(),
              Pointee(ElementsAre(13)));
  EXPECT_THAT(Unwrap(f.Evaluate(At(0.5, 3))).As<Rational>(),
              Pointee(ElementsAre(Rational(37, 4))));
  EXPECT_THAT(
      Unwrap(f.Evaluate(AtComplex({1, 1}, {2, 0}))).As<GaussianRational>(),
      Pointee(ElementsAre(GaussianRational{7, 12})));
  EXPECT_THAT(Unwrap(f.Evaluate(AtComplex({1, 0}, {2, 0}))).As<Integer>(),
              Pointee(ElementsAre(13)));
}

TEST(EvaluatorTest, ReducesFractionsAndDecimals) {
  const Points point = At(Rational(-1, 3), Real::FromDecimal(25, -2));
  // The value is 85/12.
  EXPECT_THAT(Unwrap(Evaluate(Modulo{101}, Cubic(), point)).As<uint64_t>(),
              Pointee(ElementsAre(66)));
  const Integer p = (Integer(1) << 127) - 1;
  const Values big = Unwrap(Evaluate(Modulo{p}, Cubic(), point));
  EXPECT_EQ(big.As<Integer>()->at(0) * 12 % p, 85);
  // 0.5 is 5/10, and still has a residue modulo 5.
  EXPECT_EQ(
      Unwrap(Evaluate(Modulo{5}, Cubic(), At(1, Real::FromDecimal(5, -1))))
          .real(0),
      1);
}

TEST(EvaluatorTest, ApproximatesIrrationalInput) {
  const Points point = At(Unwrap(Sqrt(Real(2))), 1);
  const Rational close =
      Unwrap(Evaluate(WithinBits{80}, Cubic(), point)).real(0);
  EXPECT_LT(abs(close - 13) * (Integer(1) << 80), 1);
  EXPECT_THAT(Evaluate(Exactly{}, Cubic(), point), IsRefused("--bits"));
}

TEST(EvaluatorTest, NamesThePointOrTheTermAtFault) {
  const Real half = 0.5;
  const auto in_grid =
      Evaluate(Modulo{10}, Cubic(),
               Unwrap(PointSet<Real>::Grid({{1, half}, {1, 2, 3}})));
  EXPECT_THAT(in_grid,
              IsRefused("coordinate 1: the denominator 2 has no inverse"));
  EXPECT_EQ(GetPointFault(in_grid.status())->point, 3);
  EXPECT_THAT(Evaluator::Create(Modulo{10}, Unwrap(Polynomial<Real>::FromTerms(
                                                2, {{half, {4, 1}}}))),
              IsRefused("exponents (4,1)"));
  EXPECT_THAT(Evaluate(Modulo{7}, Cubic(), AtComplex({0, 1}, {1, 0})),
              IsRefused("not real"));
}

TEST(EvaluatorTest, RefusesWrongRequestsAndShapes) {
  for (const int modulus : {-5, 0, 1}) {
    EXPECT_THAT(Evaluator::Create(Modulo{modulus}, Cubic()),
                IsRefused("at least 2"));
  }
  EXPECT_THAT(Evaluator::Create(Exactly{}, Polynomials()),
              IsRefused("polynomial"));
  EXPECT_THAT(
      Evaluate(Exactly{}, Cubic(), Unwrap(PointSet<Real>::FromRows(1, {{1}}))),
      IsRefused("1 coordinates, but the polynomial has 2 variables"));
  EXPECT_THAT(
      Evaluator::Create(Unwrap(Extension::Field(2, {1, 1, 1})), Cubic()),
      IsRefused("codes no element"));
}

TEST(EvaluatorTest, ChecksTheBudgetBeforeExpandingNumbers) {
  const Real huge = Real::FromDecimal(1, 50'000'000);
  EXPECT_THAT(
      Evaluate(Exactly{}, Cubic(), At(huge, huge), {.max_memory = 1 << 20}),
      FailsWith(absl::StatusCode::kResourceExhausted,
                "writing out the numbers"));
}

TEST(EvaluatorTest, BatchesCoverThePointsInOrder) {
  const std::vector<Real> axis = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
  const Evaluator whole = Unwrap(Evaluator::Create(Exactly{}, Cubic()));
  const Evaluator tight =
      Unwrap(Evaluator::Create(Exactly{}, Cubic(), {.max_memory = 4000}));
  for (const Points points :
       {Unwrap(PointSet<Real>::Grid({axis, axis})),
        Unwrap(PointSet<Real>::Powers({2, 3}, 40)),
        Unwrap(PointSet<Real>::List(2, 50, std::vector<Real>(100, 4)))}) {
    const Values expected = Unwrap(whole.Evaluate(points));
    size_t done = 0;
    while (done < expected.size()) {
      const Points batch = Unwrap(tight.NextBatch(points, done));
      EXPECT_EQ(LayoutOf(batch).kind(), LayoutOf(points).kind());
      const Values values = Unwrap(whole.Evaluate(batch));
      ASSERT_LE(values.size(), tight.batch_size());
      for (size_t i = 0; i < values.size(); ++i) {
        ASSERT_EQ(values.real(i), expected.real(done++));
      }
    }
    EXPECT_LT(tight.batch_size(), expected.size());
    EXPECT_THAT(tight.NextBatch(points, done), IsRefused("there is no index"));
  }
}

TEST(EvaluatorTest, LargeValuesMakeSmallBatches) {
  const Evaluator f = Unwrap(Evaluator::Create(
      Exactly{}, Unwrap(Polynomial<Real>::FromTerms(1, {{1, {1'000'000}}}))));
  const auto batch_of = [&](int x) {
    const auto points =
        Unwrap(PointSet<Real>::List(1, 1000, std::vector<Real>(1000, x)));
    return LayoutOf(Unwrap(f.NextBatch(points, 0))).size();
  };
  EXPECT_EQ(batch_of(1), 1000);
  EXPECT_LT(batch_of(1000), 100);
}

TEST(EvaluatorTest, ThreadsShareOnePreparedSide) {
  const Evaluator f = Unwrap(Evaluator::Create(Exactly{}, Cubic()));
  const FixedPoints points = Unwrap(FixedPoints::Create(Exactly{}, At(2, 1)));
  std::vector<std::jthread> threads;
  for (int k = 1; k <= 4; ++k) {
    threads.emplace_back([&, k] {
      const Rational y(1, k);
      EXPECT_EQ(Unwrap(f.Evaluate(At(2, y))).real(0), 12 * y + 7);
      EXPECT_EQ(Unwrap(points.Evaluate(Unwrap(
                           Polynomial<Real>::FromTerms(2, {{y, {3, 5}}}))))
                    .real(0),
                8 * y);
    });
  }
}

TEST(MethodsTest, EveryMethodIsDescribed) {
  const std::vector<MethodInfo> methods = AllMethods();
  EXPECT_EQ(methods.at(0).name, "horner");
  for (const MethodInfo& method : methods) {
    EXPECT_FALSE(method.summary.empty() || method.source.empty())
        << method.name << " needs a line in evaluator/methods.cc";
  }
}

}  // namespace
}  // namespace mme
