// Input that differs a little from an easy one takes the same steps: the
// groups, the bits and the memory, with the values held against Arb.

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/planner.h"
#include "base/internal/system.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/testing/status.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "numeric/approximate.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/horner/horner.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/refine/goals.h"
#include "numeric/reals/refine/refiner.h"
#include "numeric/reals/refine/term_bounds.h"
#include "numeric/reals/testing/arb_check.h"
#include "numeric/reals/testing/real_maker.h"
#include "oracles/functions.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;
using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::Not;
using Kind = RealMaker::Kind;
using Z = Complex<Real>;

Real RealPart(const Z& z) { return z.real; }

Polynomial<Z> Ones(const std::vector<uint64_t>& lengths) {
  return RealMaker(0, false).Dense(lengths, Kind::kDouble).Map([](const Z&) {
    return Z{1, 0};
  });
}

Polynomial<Z> Sum(size_t variables, const std::vector<Term<Z>>& terms) {
  return Unwrap(Polynomial<Z>::FromTerms(variables, terms));
}

PointSet<Z> ListOf(size_t variables, const std::vector<Z>& coordinates) {
  return Unwrap(PointSet<Z>::List(variables, coordinates.size() / variables,
                                  coordinates));
}

// For the real parts of one polynomial.
template <typename Domain>
Plan PlanOf(const Domain& domain, const RealProblem& problem,
            const Options& options = {}) {
  const auto prepared =
      Unwrap(Prepare(domain, problem.system[0].Map(RealPart), options));
  return Unwrap(prepared.MakePlan(problem.points.Map(RealPart)));
}

Cost CostOf(const Plan& plan, const std::string& method) {
  return Unwrap(
      std::ranges::find(plan.candidates, method, &Candidate::method)->cost);
}

std::string ChoiceOf(const Plan& plan) {
  return plan.candidates[Unwrap(plan.choice)].method;
}

TEST(OutlierTest, IsLeftToHornerUnlessAMethodIsNamed) {
  RealMaker make(1, false);
  std::vector<Z> x = make.Numbers(300, Kind::kDouble);
  x[7] = {100, 0};
  x[200] = {-1e9, 0};
  RealProblem problem{{Ones({400})}, ListOf(1, x)};
  const Plan plan = PlanOf(Reals{}, problem);
  EXPECT_NE(ChoiceOf(plan), "horner");
  EXPECT_THAT(CostOf(plan, "bilinear").detail, EndsWith("2 points by horner"));
  EXPECT_THAT(
      CostOf(PlanOf(Reals{}, problem, {.method = "bilinear"}), "bilinear")
          .detail,
      Not(HasSubstr("horner")));
  problem.system.push_back(make.Dense({300}, Kind::kDouble));
  EXPECT_EQ(CheckBits(problem, 53, {}), absl::OkStatus());
}

TEST(OutlierTest, LeavesPatchesToTheOthers) {
  std::vector<Z> x = RealMaker(2, false).Numbers(20'000, Kind::kDouble);
  const RealProblem easy{{Ones({2000})}, ListOf(1, x)};
  x[777] = {100, 0};
  const RealProblem hard{easy.system, ListOf(1, x)};
  const Plan plan = PlanOf(Reals{}, hard);
  ASSERT_EQ(ChoiceOf(plan), "patches");
  EXPECT_THAT(CostOf(plan, "patches").detail, EndsWith("1 point by horner"));
  const auto values = Unwrap(Evaluate(Reals{}, hard.system[0].Map(RealPart),
                                      hard.points.Map(RealPart)));
  Integer sum;
  for (int k = 0; k < 2000; ++k) sum = sum * 100 + 1;
  const Rational error = ToRational(values[777]) - Rational(sum);
  EXPECT_LT(std::abs(Real(error).ToDouble()), 0x1p-53);
  for (const size_t i : {0, 776, 778, 19'999}) {
    const double t = x[i].real.ToDouble();
    EXPECT_NEAR(ToDouble(values[i]), (1 - std::pow(t, 2000)) / (1 - t), 1e-9);
  }
}

TEST(OutlierTest, GetsItsOwnBlockOfAGrid) {
  RealMaker make(3, false);
  const Polynomial<Z> f = make.Dense({16, 16}, Kind::kDouble);
  std::vector axes = {make.Numbers(16, Kind::kDecimal),
                      make.Numbers(16, Kind::kDecimal)};
  const auto problem = [&] {
    return RealProblem{{f}, Unwrap(PointSet<Z>::Grid(axes))};
  };
  const auto detail = [&] {
    return CostOf(PlanOf(Reals{}, problem()), "grid").detail;
  };
  EXPECT_EQ(detail(), "2 steps");
  axes[1][5] = {Real::FromDecimal(1, 200), 0};
  EXPECT_EQ(detail(), "2 steps, 2 blocks");
  axes[0][11] = {Real::FromDecimal(-1, 190), 0};
  EXPECT_THAT(detail(), EndsWith("blocks"));
  EXPECT_EQ(CheckBits(problem(), 53, {.method = "grid"}), absl::OkStatus());
}

TEST(EstimateTest, ShortCoefficientsStayShortAtAnyPrecision) {
  const RealProblem problem{{Ones({10'001})}, ListOf(1, {{3, 0}})};
  const Options options{.method = "horner", .max_memory = 2 << 20};
  EXPECT_EQ(CheckBits(problem, 53, options), absl::OkStatus());

  const RealProblem thirds{{problem.system[0].Map([](const Z&) {
                             return Z{Real(Rational(1, 3)), 0};
                           })},
                           problem.points};
  EXPECT_GT(CostOf(PlanOf(Reals{}, thirds), "horner").bytes,
            10'001 * 15'900 / 8);
}

// What the refinement asks of an engine.
struct Call {
  size_t polynomials;
  uint64_t degree;
  size_t points;
  int64_t bits;
};

class Recorder final : public RealEngine {
 public:
  Recorder(RealSystem system, std::vector<Call>& calls)
      : system_(std::move(system)),
        horner_(HornerMethod().bind({}, system_)),
        calls_(calls) {}

  absl::StatusOr<Cost> Estimate(const RealBatch& points,
                                const Context& context) const override {
    return horner_->Estimate(points, context);
  }

  absl::Status Evaluate(const RealBatch& points, const Context& context,
                        ValueSink sink) const override {
    calls_.push_back({system_.size(), system_.shape().total_degree(),
                      points.size(), points.bits});
    return horner_->Evaluate(points, context, sink);
  }

 private:
  RealSystem system_;
  std::unique_ptr<RealEngine> horner_;
  std::vector<Call>& calls_;
};

// The calls for doubles, or for so many digits. It checks those values too.
std::vector<Call> CallsFor(const RealProblem& problem,
                           std::optional<int64_t> digits = std::nullopt) {
  for (const char* method : {"auto", "bilinear"}) {
    EXPECT_EQ(digits ? CheckDigits(problem, *digits, {.method = method})
                     : CheckDoubles(problem, {.method = method}),
              absl::OkStatus());
  }
  std::vector<Call> calls;
  RealMethod method = HornerMethod();
  method.bind = [&](Absolute, const RealSystem& system) {
    return std::make_unique<Recorder>(system, calls);
  };
  const std::vector methods = {method};
  const RealSystem system(
      Unwrap(base_internal::System<Z>::Create(problem.system)));
  const base_internal::Planner<Absolute> planner({}, system, methods);
  const Goal goal = digits ? DigitsGoal(*digits) : kDoublesGoal;
  const auto accept = [&](size_t /*value*/, const Enclosure& enclosure) {
    Dyadic real;
    Dyadic imag;
    return digits ? RoundToDigits(enclosure, goal.relative_bits, {&real, &imag})
                  : RoundToDouble(enclosure, 0) && RoundToDouble(enclosure, 1);
  };
  EXPECT_EQ(Refiner(planner, system, goal, methods)
                .Evaluate(0, RealPoints(problem.points),
                          Unwrap(Context::Create({})), accept),
            absl::OkStatus());
  return calls;
}

size_t PointsIn(const std::vector<Call>& calls) {
  size_t points = 0;
  for (const Call& call : calls) points += call.points;
  return points;
}

TEST(RefinementTest, ATinyValueGetsItsBitsInTheSecondRound) {
  const auto f = Sum(1, {{{1, 0}, {1'000'000}}});
  const RealProblem problem{{f}, ListOf(1, OnRealLine({0.5, 0.25, 0.5}))};
  const std::vector<Call> calls = CallsFor(problem, 15);
  ASSERT_EQ(calls.size(), 3);
  EXPECT_EQ(calls[1].points, 2);
  EXPECT_NEAR(calls[1].bits, 1'000'090, 40);
  EXPECT_NEAR(calls[2].bits, 2'000'090, 40);
  // As doubles they need none.
  EXPECT_EQ(CallsFor(problem).size(), 1);
}

TEST(RefinementTest, ABoundOnTheTermsLeavesTheLeastDoubleAlone) {
  std::vector<Term<Z>> terms;
  for (uint64_t k = 0; k < 64; ++k) terms.push_back({{1, 0}, {1, k}});
  std::vector<Real> coordinates;
  for (int64_t e = -1090; e < -1070; ++e) {
    coordinates.insert(coordinates.end(), {Dyadic{1, e}, 1});
  }
  CallsFor({{Sum(2, terms)}, ListOf(2, OnRealLine(coordinates))});
}

TEST(RefinementTest, ValuesOfScatteredSizesGoToTheProgram) {
  const RealProblem problem{{Sum(1, {{{1, 0}, {1'000'000}}})},
                            RealMaker(4, false).Points(1, 1000, Kind::kDouble)};
  EXPECT_EQ(ChoiceOf(PlanOf(RealDigits{15}, problem)), "program");
}

TEST(RefinementTest, EachPolynomialGetsItsOwnBits) {
  const std::vector<Call> calls =
      CallsFor({{Sum(1, {{{1, 0}, {100'000}}, {{1, 0}, {0}}}),
                 Sum(1, {{{1, 0}, {1}}, {{2, 0}, {0}}})},
                ListOf(1, OnRealLine({2.5, -2, 1.75, 3}))});
  for (const Call& call : calls) {
    if (call.degree > 1) {
      EXPECT_LT(call.bits, -80'000);
    } else {
      EXPECT_LT(call.bits, 200);
    }
  }
  EXPECT_EQ(calls.back().polynomials, 1);
}

TEST(RefinementTest, TheGapInASystemMayPassThePrecisionLimit) {
  const RealProblem problem{
      {Sum(1, {{{1, 0}, {1'000'000'000'000}}, {{1, 0}, {0}}}),
       Sum(1, {{{1, 0}, {1}}, {{2, 0}, {0}}})},
      ListOf(1, OnRealLine({3}))};
  EXPECT_EQ(CallsFor(problem, 15).size(), 2);
}

TEST(RefinementTest, AValueThatCancelsLeavesItsSystemBehind) {
  const Real near_one = 1 + Real(Dyadic{1, -3000});
  const std::vector<Call> calls =
      CallsFor({{Ones({50}), Sum(1, {{{1, 0}, {1}}, {{-1, 0}, {0}}})},
                ListOf(1, OnRealLine({near_one}))},
               15);
  for (const Call& call : calls) {
    EXPECT_TRUE(call.degree == 1 || call.bits < 200) << call.bits;
  }
  EXPECT_GT(calls.back().bits, 3000);
}

// The same function of points that are 2^shift times as large.
RealProblem InOtherUnits(int64_t shift, size_t count) {
  RealMaker make(5, false);
  std::vector<Term<Z>> terms;
  for (const Z& c : make.Numbers(25, Kind::kDouble)) {
    const uint64_t i = terms.size() / 5;
    const uint64_t j = terms.size() % 5;
    const Real unit = Dyadic{1, -shift * static_cast<int64_t>(i + j)};
    terms.push_back({{(c.real + 30 * (i + j == 0)) * unit, 0}, {i, j}});
  }
  return {{Sum(2, terms)},
          make.Points(2, count, Kind::kDouble).Map([&](const Z& x) {
            return Z{x.real * Dyadic{1, shift}, 0};
          })};
}

TEST(RefinementTest, AChangeOfUnitsTakesNoFurtherRound) {
  for (const int64_t shift : {-100, 0, 300}) {
    const std::vector<Call> calls = CallsFor(InOtherUnits(shift, 2048), 15);
    ASSERT_EQ(calls.size(), 1) << shift;
    EXPECT_NEAR(calls[0].bits, 55, 3);
  }
  // Few points do not repay a look at the terms beforehand.
  const std::vector<Call> calls = CallsFor(InOtherUnits(-100, 50), 15);
  EXPECT_EQ(PointsIn(calls), 100);
  EXPECT_LT(calls.back().bits, 128);
}

TEST(RefinementTest, AZeroFactorTakesNoFurtherRound) {
  RealMaker make(6, false);
  std::vector<Term<Z>> terms;
  for (uint64_t k = 0; k < 200; ++k) {
    terms.push_back({{Pi(), 0}, {1 + k / 20, k % 20}});
  }
  std::vector<Z> coordinates = make.Numbers(200, Kind::kNearOne);
  for (size_t i = 0; i < coordinates.size(); i += 2) {
    coordinates[i] = {i % 6 == 0 ? 0.5 : 0, 0};
    coordinates[i + 1] = {coordinates[i + 1].real * 0.5, 0};
  }
  EXPECT_EQ(CallsFor({{Sum(2, terms)}, ListOf(2, coordinates)}, 15).size(), 1);
}

TEST(RefinementTest, APartThatVanishesBySymmetryTakesNoBits) {
  RealMaker make(7, false);
  std::vector<Term<Z>> even;
  std::vector<Term<Z>> odd;
  for (const Z& c : make.Numbers(30, Kind::kDouble)) {
    even.push_back({c, {2 * even.size()}});
    odd.push_back({c, {2 * odd.size() + 1}});
  }
  const auto points = make.Points(1, 40, Kind::kDouble).Map([](const Z& x) {
    return Z{0, x.real};
  });
  for (const Call& call :
       CallsFor({{Sum(1, even), Sum(1, odd)}, points, /*complex=*/true})) {
    EXPECT_LT(call.bits, 256);
  }
}

// Against the exact value, for numbers on the axes and off them.
TEST(TermBoundsTest, AZeroPartIsZero) {
  RealMaker make(8, true);
  const auto draw = [&] {
    const std::complex<double> choices[] = {0, 2, {0, 1}, -1, {0, -2}, {1, 1}};
    return choices[make.Below(6)];
  };
  int zeros = 0;
  for (int round = 0; round < 500; ++round) {
    const std::complex<double> x[] = {draw(), draw()};
    const uint64_t power = make.Below(4);
    std::vector<Term<Z>> terms;
    std::complex<double> value;
    for (uint64_t k = 1 + make.Below(3); k > 0; --k) {
      std::complex<double> c = draw();
      const std::vector<uint64_t> e = {make.Below(4), make.Below(4)};
      terms.push_back({{c.real(), c.imag()}, e});
      for (uint64_t i = 0; i < power * (e[0] + e[1]); ++i) {
        c *= x[i < power * e[0] ? 0 : 1];
      }
      value += c;
    }
    const std::vector<Z> base = {{x[0].real(), x[0].imag()},
                                 {x[1].real(), x[1].imag()}};
    const auto points =
        power == 1 ? ListOf(2, base) : Unwrap(PointSet<Z>::Powers(base, 4));
    const TermBounds bounds(
        RealSystem(base_internal::System<Z>(Sum(2, terms))));
    for (const size_t part : {0, 1}) {
      if (!bounds.IsZeroPart(RealPoints(points), power == 1 ? 0 : power, 0,
                             part)) {
        continue;
      }
      EXPECT_EQ(part == 0 ? value.real() : value.imag(), 0) << round;
      ++zeros;
    }
  }
  EXPECT_GT(zeros, 200);
}

}  // namespace
}  // namespace mme::numeric_internal
