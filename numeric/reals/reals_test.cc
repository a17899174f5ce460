// The absolute bound, for each method, real and complex, against Arb.

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/errors.h"
#include "base/number.h"
#include "base/testing/status.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "numeric/approximate.h"
#include "numeric/reals/bilinear/bilinear.h"
#include "numeric/reals/testing/arb_check.h"
#include "numeric/reals/testing/real_maker.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using Kind = RealMaker::Kind;
using Z = Complex<Real>;

// "fixed" and "modular" are the forms of `bilinear`, for lists of points.
class BoundTest : public testing::TestWithParam<std::tuple<std::string, bool>> {
 protected:
  absl::Status Check(const RealProblem& problem, int64_t bits) const {
    if (method_ == "horner")
      return CheckBits(problem, bits, {.method = method_});
    if (problem.points.kind() != PointKind::kList) {
      return CheckBits(problem, bits, {.method = "bilinear"});
    }
    return CheckEngine(problem, bits,
                       BilinearMethod(method_ == "fixed" ? FormKind::kFixed
                                                         : FormKind::kModular));
  }

  void Expect(std::vector<Polynomial<Z>> system, PointSet<Z> points,
              int64_t bits) const {
    EXPECT_EQ(Check({system, points, complex_}, bits), absl::OkStatus())
        << bits << " bits, " << system[0].terms() << " terms, " << points.size()
        << " points";
  }

  const std::string method_ = std::get<0>(GetParam());
  const bool complex_ = std::get<1>(GetParam());
  RealMaker make_{1, complex_};
};

INSTANTIATE_TEST_SUITE_P(Methods, BoundTest,
                         testing::Combine(testing::Values("horner", "fixed",
                                                          "modular"),
                                          testing::Bool()));

TEST_P(BoundTest, RandomSystems) {
  for (int round = 0; round < 45; ++round) {
    SCOPED_TRACE(round);
    const size_t variables = make_.Below(4);
    std::vector<Polynomial<Z>> system;
    for (uint64_t n = 1 + make_.Below(3); n > 0; --n) {
      std::vector<uint64_t> lengths(variables);
      for (uint64_t& length : lengths) length = 1 + make_.Below(12 / variables);
      const Kind kind = make_.AnyKind();
      system.push_back(make_.Below(2) == 0
                           ? make_.Dense(lengths, kind)
                           : make_.Sparse(variables, 9, make_.Below(30), kind));
    }
    const Kind kind = make_.AnyKind();
    const PointSet<Z> points = make_.Points(variables, make_.Below(20), kind);
    Expect(system, points,
           static_cast<int64_t>(make_.Below(round % 2 == 0 ? 90 : 500)) - 20);
  }
}

// No rounding error cancels, and at some accuracy the guard bits are all used.
TEST_P(BoundTest, AllOnesNearOne) {
  const PointSet<Z> points = make_.Points(2, 5, Kind::kNearOne);
  const auto ones = make_.Dense({12, 13}, Kind::kDouble).Map([&](const Z&) {
    return Z{1, complex_ ? 1 : 0};
  });
  for (int64_t bits = 15; bits < 130; bits += 4) Expect({ones}, points, bits);
}

TEST_P(BoundTest, LongRows) {
  // Many polynomials share their columns, so blocks get their full width.
  const std::vector system(16, make_.Dense({520}, Kind::kNearOne));
  const PointSet<Z> point = make_.Points(1, 1, Kind::kNearOne);
  for (const int64_t bits : {53, 450}) Expect(system, point, bits);
}

TEST_P(BoundTest, HighPrecision) {
  Expect({make_.Dense({7, 9}, Kind::kFraction)},
         make_.Points(2, 3, Kind::kOracle), 3000);
  Expect({make_.Dense({3}, Kind::kLong)}, make_.Points(1, 1, Kind::kFraction),
         method_ == "fixed" ? 9000 : 53000);
}

TEST_P(BoundTest, HugeExponents) {
  const Real near_one = 1 - Real(Dyadic{1, -70});
  const auto points =
      Unwrap(PointSet<Z>::List(2, 3, OnRealLine({1, -1, 0.5, 0, near_one, 1})));
  Expect({make_.Sparse(2, uint64_t{1} << 62, 10, Kind::kDouble)}, points, 53);
}

TEST_P(BoundTest, PointsOfMixedSizes) {
  std::vector<Z> coordinates = make_.Numbers(400, Kind::kDouble);
  coordinates[7] = {Real::FromDecimal(3, 400), 0};
  coordinates[90] = {Real::FromDecimal(-7, -400), 0};
  coordinates[91] = {1.0001, 0};
  coordinates[300] = {-37, 0};
  Expect({make_.Dense({6, 7}, Kind::kDecimal)},
         Unwrap(PointSet<Z>::List(2, 200, coordinates)), 53);
}

TEST_P(BoundTest, PowersOfOnePoint) {
  const auto f = make_.Dense({4, 5}, Kind::kDouble);
  for (const Kind kind : {Kind::kFraction, Kind::kOracle, Kind::kNearOne}) {
    Expect({f}, Unwrap(PointSet<Z>::Powers(make_.Numbers(2, kind), 140)), 70);
  }
  const Real base = Real::FromDecimal(1'000'000'001, -9);
  Expect({f},
         Unwrap(PointSet<Z>::Powers(OnRealLine({base, 0}), 3, 5'000'000'000)),
         53);
  Expect({f}, Unwrap(PointSet<Z>::Powers(OnRealLine({0, -1}), 3)), 53);
}

TEST_P(BoundTest, Grids) {
  const auto grid = Unwrap(PointSet<Z>::Grid(
      {make_.Numbers(3, Kind::kFraction), make_.Numbers(5, Kind::kDouble)}));
  Expect({make_.Dense({4, 3}, Kind::kDouble)}, grid, 80);
}

TEST(GridTest, RandomSystems) {
  for (int round = 0; round < 40; ++round) {
    SCOPED_TRACE(round);
    const bool complex = round % 2 == 1;
    RealMaker make(round, complex);
    std::vector<uint64_t> lengths(1 + make.Below(3));
    std::vector<std::vector<Z>> axes;
    for (uint64_t& length : lengths) {
      length = 1 + make.Below(4);
      const Kind kind = make.AnyKind();
      axes.push_back(make.Numbers(1 + make.Below(4), kind));
    }
    const Kind kind = make.AnyKind();
    const RealProblem problem{
        {make.Dense(lengths, kind), Polynomial<Z>(lengths.size()),
         make.Sparse(lengths.size(), 9, 12, kind)},
        Unwrap(PointSet<Z>::Grid(axes)),
        complex};
    EXPECT_EQ(CheckBits(problem, make.Below(200), {.method = "grid"}),
              absl::OkStatus());
    EXPECT_EQ(CheckDigits(problem, 20, {.method = "grid"}), absl::OkStatus());
  }
}

// Large enough for several slabs and tasks. Doubles leave no room to differ.
TEST(GridTest, AgreesWithBilinearOnALargeGrid) {
  RealMaker make(3, false);
  const auto real_part = [](const Z& z) { return z.real; };
  const auto f = make.Sparse(2, 9000, 4000, Kind::kDouble).Map(real_part);
  const auto grid =
      Unwrap(PointSet<Z>::Grid({make.Numbers(90, Kind::kNearOne),
                                make.Numbers(85, Kind::kNearOne)}))
          .Map(real_part);
  EXPECT_EQ(Unwrap(Evaluate(Doubles{}, f, grid, {.method = "grid"})),
            Unwrap(Evaluate(Doubles{}, f, grid, {.method = "bilinear"})));
}

TEST(GridTest, IsChosenForALargeGrid) {
  const auto f =
      Unwrap(Polynomial<Real>::Dense({20, 20, 20}, std::vector<Real>(8000, 1)));
  const auto grid =
      Unwrap(PointSet<Real>::Grid(std::vector(3, std::vector<Real>(100, 0.5))));
  const auto plan = Unwrap(Unwrap(Prepare(Reals{200}, f)).MakePlan(grid));
  EXPECT_EQ(plan.candidates[Unwrap(plan.choice)].method, "grid");
}

TEST(GridTest, RefusesAListAndNamesAnInvalidValue) {
  const auto f = Unwrap(Polynomial<Real>::Dense({2, 2}, {1, 2, 3, 4}));
  const Options options{.method = "grid"};
  EXPECT_THAT(
      Evaluate(Reals{}, f, Unwrap(PointSet<Real>::List(2, 1, {1, 2})), options),
      FailsWith(absl::StatusCode::kFailedPrecondition, "not a grid"));
  const Real nan = std::numeric_limits<double>::quiet_NaN();
  const auto grid = Unwrap(PointSet<Real>::Grid({{1, nan}, {1, 2, 3}}));
  const absl::Status status = Evaluate(Reals{}, f, grid, options).status();
  ASSERT_THAT(status, FailsWith(absl::StatusCode::kInvalidArgument, "NaN"));
  EXPECT_EQ(GetPointFault(status)->point, 3);
}

class FaultTest : public testing::TestWithParam<const char*> {
 protected:
  absl::StatusOr<std::vector<Dyadic>> At(std::vector<Term<Real>> terms,
                                         std::vector<Real> points,
                                         int64_t bits = 53) {
    return Evaluate(Reals{bits}, Unwrap(Polynomial<Real>::FromTerms(1, terms)),
                    Unwrap(PointSet<Real>::List(1, points.size(), points)),
                    options_);
  }

  Options options_{.method = GetParam()};
};

INSTANTIATE_TEST_SUITE_P(Methods, FaultTest,
                         testing::Values("horner", "bilinear"));

TEST_P(FaultTest, NamesAnInvalidNumber) {
  const Real nan = std::numeric_limits<double>::quiet_NaN();
  const absl::Status status = At({{1, {2}}}, {1, 2, nan}).status();
  ASSERT_THAT(status, FailsWith(absl::StatusCode::kInvalidArgument, "NaN"));
  EXPECT_EQ(GetPointFault(status)->point, 2);
  EXPECT_THAT(At({{1, {0}}, {nan, {2}}}, {1}),
              FailsWith(absl::StatusCode::kInvalidArgument,
                        "coefficient 2 of polynomial 1: NaN"));
}

TEST_P(FaultTest, PassesOnAnOraclesFailure) {
  const Real x = Real::FromOracle([](int64_t k) -> absl::StatusOr<Integer> {
    if (k > 200) return absl::UnavailableError("no more bits");
    return Integer((Integer(1) << k) / 3);
  });
  const absl::Status status = At({{1, {2}}}, {1, x}, 400).status();
  EXPECT_THAT(status,
              FailsWith(absl::StatusCode::kUnavailable, "no more bits"));
  EXPECT_EQ(GetPointFault(status)->point, 1);
}

TEST_P(FaultTest, RefusesWhatCannotFit) {
  const absl::Status status = At({{1, {uint64_t{1} << 40}}}, {1, 3}).status();
  EXPECT_THAT(status, FailsWith(absl::StatusCode::kResourceExhausted,
                                "its terms would need"));
  EXPECT_EQ(GetPointFault(status)->point, 1);
  EXPECT_THAT(
      At({}, {1}, int64_t{1} << 40),
      FailsWith(absl::StatusCode::kInvalidArgument, "the accuracy must be"));
  options_.max_memory = 1 << 20;
  EXPECT_THAT(At({{1, {100'000}}}, std::vector<Real>(200, 3)),
              FailsWith(absl::StatusCode::kResourceExhausted, "--max-memory"));
}

TEST_P(FaultTest, TakesNumbersTooSmallToWriteOut) {
  const Real tiny = Real::FromDecimal(1, -999'999'999'999);
  const auto values =
      Unwrap(At({{1, {0}}, {1, {1}}, {tiny, {2}}}, {tiny, 2}, 300));
  EXPECT_EQ(ToDouble(values[0]), 1);
  EXPECT_EQ(ToDouble(values[1]), 3);
}

TEST_P(FaultTest, StopsWhenCancelled) {
  options_.cancelled = [] { return true; };
  EXPECT_THAT(At({{1, {2}}}, {1}),
              FailsWith(absl::StatusCode::kCancelled, "cancelled"));
}

TEST(RealHornerTest, OnePointCanBeCancelled) {
  const auto f =
      Unwrap(Polynomial<Real>::Dense({2000}, std::vector<Real>(2000, 1)));
  const auto point = Unwrap(PointSet<Real>::List(1, 1, {Real(Rational(2, 3))}));
  int polls_left = 1 << 30;
  const auto prepared = Unwrap(Prepare(
      Reals{20'000}, f, {.method = "horner", .threads = 1, .cancelled = [&] {
                           return --polls_left < 0;
                         }}));
  Unwrap(prepared.Evaluate(point));  // Now the tables are built.
  polls_left = 5;
  EXPECT_THAT(prepared.Evaluate(point),
              FailsWith(absl::StatusCode::kCancelled, "cancelled"));
}

TEST(RealHornerTest, TheFirstPointNeedsNoTableAndGetsTheSameValue) {
  RealMaker make(3, true);
  for (int round = 0; round < 20; ++round) {
    const std::vector system = {make.Dense({5, 7}, make.AnyKind()),
                                make.Sparse(2, 9, 20, make.AnyKind())};
    const auto point =
        Unwrap(PointSet<Z>::List(2, 1, {{0.3, -0.6}, {-0.7, 0.1}}));
    const auto prepared =
        Unwrap(Prepare(Complexes{30}, system, {.method = "horner"}));
    const auto first = Unwrap(prepared.Evaluate(point));
    const auto second = Unwrap(prepared.Evaluate(point));
    for (size_t j = 0; j < system.size(); ++j) {
      EXPECT_EQ(ToRational(first[j].real), ToRational(second[j].real));
      EXPECT_EQ(ToRational(first[j].imag), ToRational(second[j].imag));
    }
  }
}

TEST(RealHornerTest, OwesItsSetUpUntilTheTableIsBuilt) {
  const auto f =
      Unwrap(Polynomial<Real>::Dense({50}, std::vector<Real>(50, 1)));
  const auto point = Unwrap(PointSet<Real>::List(1, 1, {0.3}));
  // In two words the second call builds it, and in floating point the first.
  for (const auto& [bits, calls] : {std::pair(30, 2), std::pair(300, 1)}) {
    const auto prepared = Unwrap(Prepare(Reals{bits}, f, {.method = "horner"}));
    const auto setup = [&] {
      const Plan plan = Unwrap(prepared.MakePlan(point));
      return Unwrap(plan.candidates[0].cost).setup_seconds;
    };
    for (int call = 0; call < calls; ++call) {
      EXPECT_GT(setup(), 0) << bits;
      Unwrap(prepared.Evaluate(point));
    }
    EXPECT_EQ(setup(), 0) << bits;
  }
}

TEST(RealBilinearTest, KeepsItsCoefficientsForEachScale) {
  const auto f =
      Unwrap(Polynomial<Real>::Dense({400}, std::vector<Real>(400, 1)));
  const auto prepared = Unwrap(Prepare(Reals{}, f, {.method = "bilinear"}));
  const auto inside = Unwrap(PointSet<Real>::List(1, 1, {0.3}));
  const auto outside = Unwrap(PointSet<Real>::List(1, 1, {5}));
  const auto setup = [&](const PointSet<Real>& points) {
    const Plan plan = Unwrap(prepared.MakePlan(points));
    return Unwrap(plan.candidates[Unwrap(plan.choice)].cost).setup_seconds;
  };
  Unwrap(prepared.Evaluate(inside));
  EXPECT_GT(setup(outside), 0);
  Unwrap(prepared.Evaluate(outside));
  EXPECT_EQ(setup(inside) + setup(outside), 0);
}

TEST(RealHornerTest, OnePointInWordsCanBeCancelled) {
  const auto f =
      Unwrap(Polynomial<Real>::Dense({100'000}, std::vector<Real>(100'000, 1)));
  int polls_left = 10;
  const Options options{.method = "horner", .threads = 1, .cancelled = [&] {
                          return --polls_left < 0;
                        }};
  const auto point = Unwrap(PointSet<Real>::List(1, 1, {0.3}));
  EXPECT_THAT(Evaluate(Reals{30}, f, point, options),
              FailsWith(absl::StatusCode::kCancelled, "cancelled"));
}

TEST(RealBilinearTest, RunsOnAsManyThreadsAsFit) {
  const auto f =
      Unwrap(Polynomial<Real>::Dense({400}, std::vector<Real>(400, 1)));
  const auto points =
      Unwrap(PointSet<Real>::List(1, 512, std::vector<Real>(512, 0.3)));
  Options options{.method = "bilinear", .threads = 64};
  const Plan plan =
      Unwrap(Unwrap(Prepare(Reals{500}, f, options)).MakePlan(points));
  options.max_memory = static_cast<uint64_t>(
      1.5 * plan.candidates[Unwrap(plan.choice)].cost->bytes);
  EXPECT_EQ(Evaluate(Reals{500}, f, points, options).status(),
            absl::OkStatus());
}

TEST_P(FaultTest, ThreadsDoNotChangeTheValues) {
  RealMaker make(2, false);
  std::vector<Term<Real>> terms;
  for (const Z& c : make.Numbers(300, Kind::kFraction)) {
    terms.push_back({c.real, {terms.size()}});
  }
  std::vector<Real> points;
  for (const Z& x : make.Numbers(400, Kind::kFraction))
    points.push_back(x.real);
  options_.threads = 1;
  const std::vector<Dyadic> one = Unwrap(At(terms, points));
  options_.threads = 3;
  const std::vector<Dyadic> three = Unwrap(At(terms, points));
  for (size_t i = 0; i < points.size(); ++i) {
    ASSERT_EQ(ToRational(one[i]), ToRational(three[i]));
  }
}

}  // namespace
}  // namespace mme::numeric_internal
