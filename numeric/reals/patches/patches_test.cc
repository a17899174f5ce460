// The method as a whole: its bound on the worst inputs, against Arb and on
// every vector path, and what it keeps, spends and estimates.

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <thread>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "base/number.h"
#include "base/testing/status.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "numeric/approximate.h"
#include "numeric/reals/patches/cover.h"
#include "numeric/reals/patches/scheme.h"
#include "numeric/reals/testing/arb_check.h"
#include "numeric/reals/testing/real_maker.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using ::testing::ContainsRegex;
using Kind = RealMaker::Kind;
using Z = Complex<Real>;

Polynomial<Z> FromIntegers(const std::vector<Integer>& coefficients) {
  return Unwrap(Polynomial<Z>::Dense(
      {coefficients.size()},
      OnRealLine({coefficients.begin(), coefficients.end()})));
}

Polynomial<Z> Chebyshev(size_t degree) {
  std::vector<Integer> older(degree + 1);
  std::vector<Integer> newer(degree + 1);
  older[0] = newer[1] = 1;
  for (size_t n = 1; n < degree; ++n) {
    for (size_t k = 0; k <= n + 1; ++k) {
      older[k] = (k > 0 ? Integer(2 * newer[k - 1]) : 0) - older[k];
    }
    std::swap(older, newer);
  }
  return FromIntegers(newer);
}

// The product of scale x - k for k from 1 to the degree.
Polynomial<Z> Wilkinson(size_t degree, size_t scale) {
  std::vector<Integer> product(degree + 1);
  product[0] = 1;
  for (size_t k = 1; k <= degree; ++k) {
    for (size_t n = k + 1; n-- > 0;) {
      product[n] =
          (n > 0 ? Integer(scale * product[n - 1]) : 0) - k * product[n];
    }
  }
  return FromIntegers(product);
}

class PatchBoundTest : public testing::TestWithParam<bool> {
 protected:
  void Expect(std::vector<Polynomial<Z>> system, std::vector<Z> coordinates,
              int64_t bits) {
    const size_t variables = system[0].variables();
    coordinates.resize(coordinates.size() / variables * variables);
    const auto points = PointSet<Z>::List(
        variables, coordinates.size() / variables, coordinates);
    EXPECT_EQ(CheckBits({system, *points, complex_}, bits, options_),
              absl::OkStatus())
        << bits << " bits, " << system[0].terms() << " terms";
  }

  // On the real line, the nearer of the two directions.
  Z Polar(double modulus, double turns) const {
    const double angle = 2 * std::numbers::pi * turns;
    if (!complex_) return {std::copysign(modulus, std::cos(angle)), 0};
    return {modulus * std::cos(angle), modulus * std::sin(angle)};
  }

  // The ends, the unit circle, zero, tight clusters, and points of all sizes.
  std::vector<Z> HardPoints() {
    std::vector<Z> points = OnRealLine({1, -1, -1, 1, 1, 1, 0, 0});
    if (complex_) points.insert(points.end(), {{0, 1}, {0, -1}});
    for (const Z& z : make_.Numbers(6, Kind::kNearOne)) points.push_back(z);
    for (int k = 0; k < 9; ++k) {
      points.push_back({1 - Real(Dyadic{k, -90}), 0});
      points.push_back(Polar(1 - std::exp2(-1.4 * k - 1), 0.37 * k));
    }
    return points;
  }

  // `sign` is that of each variable.
  Polynomial<Z> Ones(std::vector<uint64_t> lengths, int sign) {
    const Support support = Unwrap(Support::Dense(lengths));
    std::vector<Z> coefficients;
    support.ForEachTerm([&](size_t, Monomial monomial) {
      int c = 1;
      for (const Power& power : monomial) c *= power.exponent % 2 ? sign : 1;
      // Just below a power of two, which leaves the bound no spare bit.
      coefficients.push_back({c * (1 - 0x1p-40), complex_ ? c * 0.999 : 0});
    });
    return Unwrap(Polynomial<Z>::Create(support, coefficients));
  }

  Options options_{.method = "patches"};
  const bool complex_ = GetParam();
  RealMaker make_{4, complex_};
};

INSTANTIATE_TEST_SUITE_P(RealAndComplex, PatchBoundTest, testing::Bool());

// No error cancels, and at some accuracy every guard bit is used.
TEST_P(PatchBoundTest, AllOnesAndAlternating) {
  for (int64_t bits = 5; bits < 125; bits += 13) {
    Expect({Ones({300}, bits % 2 == 0 ? 1 : -1)}, HardPoints(), bits);
  }
  Expect({Ones({40, 30}, 1), Ones({30, 40}, -1)}, HardPoints(), 16);
}

TEST_P(PatchBoundTest, ChebyshevAndWilkinson) {
  Expect({Chebyshev(complex_ ? 120 : 200)}, HardPoints(), 20);
  std::vector<Z> roots;
  for (int k = 1; k <= 20; ++k) {
    roots.push_back({k, 0});
    roots.push_back({k + 0x1p-30, 0});
  }
  Expect({Wilkinson(20, 1)}, roots, 53);
  // Its coefficients have 430 bits, so only a coarse value leaves the order
  // below the degree.
  for (int64_t bits : {-380, -330, 53}) {
    Expect({Wilkinson(64, 64)}, HardPoints(), bits);
  }
}

TEST_P(PatchBoundTest, LoneTopTerm) {
  const Z top = {0.999, complex_ ? -0.999 : 0};
  Expect({Unwrap(Polynomial<Z>::FromTerms(1, {{top, {5001}}}))}, HardPoints(),
         53);
  Expect({Unwrap(Polynomial<Z>::FromTerms(2, {{top, {90, 71}}}))}, HardPoints(),
         24);
}

// Whichever order is chosen, some of these points are on its borders.
TEST_P(PatchBoundTest, PointsOnBorders) {
  const patches::Job job{.variables = {0},
                         .degrees = {255},
                         .parts = complex_ ? size_t{2} : 1,
                         .total_degree = 255,
                         .bits = 30 + 8 + (complex_ ? 1.0 : 0)};
  std::vector<Z> points;
  for (size_t order = job.LeastOrder(); order <= 5 * job.LeastOrder();
       order += 8) {
    const patches::Cover cover(job.GoalFor(0, order));
    for (const patches::Annulus& annulus : cover.annuli()) {
      const double corner = 1.5 / static_cast<double>(annulus.cells());
      points.push_back(Polar(annulus.inner, corner));
      points.push_back(Polar(annulus.inner - 0x1p-53, corner + 0.5));
    }
  }
  Expect({Ones({256}, 1)}, points, 30);
}

TEST_P(PatchBoundTest, RandomSystems) {
  for (int round = 0; round < 12; ++round) {
    SCOPED_TRACE(round);
    const size_t variables = 1 + round % 3;
    std::vector<Polynomial<Z>> system;
    for (uint64_t n = 1 + make_.Below(2); n > 0; --n) {
      std::vector<uint64_t> lengths(variables);
      for (uint64_t& length : lengths) length = 1 + make_.Below(4);
      lengths[make_.Below(variables)] = 20 + make_.Below(100);
      const Kind kind = RealMaker::kKinds[make_.Below(6)];
      system.push_back(round % 4 != 0 || variables == 3
                           ? make_.Dense(lengths, kind)
                           : make_.Sparse(variables, 50, 20, kind));
    }
    const Kind kind = RealMaker::kKinds[make_.Below(6)];
    Expect(system, make_.Numbers(variables * (1 + make_.Below(12)), kind),
           static_cast<int64_t>(make_.Below(70)) - 10);
  }
}

TEST_P(PatchBoundTest, ThreeVariablesOfHighDegree) {
  Expect({make_.Sparse(3, complex_ ? 30 : 45, 200, Kind::kDouble)},
         make_.Numbers(30, Kind::kNearOne), 4);
}

TEST_P(PatchBoundTest, HighPrecision) {
  Expect({make_.Dense({500}, Kind::kFraction)}, HardPoints(), 256);
  Expect({make_.Dense({complex_ ? 560u : 400u}, Kind::kLong)},
         make_.Numbers(3, Kind::kOracle), 1000);
  Expect({make_.Dense({70}, Kind::kLong)}, make_.Numbers(2, Kind::kFraction),
         6000);
}

TEST_P(PatchBoundTest, PointsOutsideTheBox) {
  const Polynomial<Z> f = make_.Dense({400}, Kind::kDouble);
  for (double modulus : {1 + 0.17 / 400, 1.001, 1.03}) {
    std::vector<Z> points = HardPoints();
    for (int k = 0; k < 5; ++k) points.push_back(Polar(modulus, 0.21 * k));
    Expect({f}, points, 53);
  }
  std::vector<Z> points = HardPoints();
  points.push_back({-37, 0});
  Expect({f}, points, 53);
}

// The annuli are built in several passes, and no patch is kept.
TEST_P(PatchBoundTest, SmallBudget) {
  options_.max_memory = 1 << 20;
  Expect({make_.Dense({2000}, Kind::kDouble)},
         make_.Numbers(24, Kind::kNearOne), 53);
  Expect({make_.Dense({50, 60}, Kind::kDouble)},
         make_.Numbers(40, Kind::kDouble), 10);
}

TEST_P(PatchBoundTest, DigitsAndDoubles) {
  const RealProblem problem{{make_.Dense({200}, Kind::kDouble)},
                            make_.Points(1, 12, Kind::kDouble),
                            complex_};
  EXPECT_EQ(CheckDigits(problem, 20, options_), absl::OkStatus());
  EXPECT_EQ(CheckDoubles(problem, options_), absl::OkStatus());
}

class PreparedPatchesTest : public testing::Test {
 protected:
  static Real RealPart(const Z& z) { return z.real; }

  Polynomial<Real> Dense(std::vector<uint64_t> lengths) {
    return make_.Dense(lengths, Kind::kDouble).Map(RealPart);
  }

  // Cosines, times `size`.
  PointSet<Real> Points(size_t variables, size_t count, double size = 1) {
    std::vector<Real> coordinates(variables * count);
    for (Real& x : coordinates) {
      x = size * std::cos(static_cast<double>(make_.Below(1 << 30)));
    }
    return Unwrap(PointSet<Real>::List(variables, count, coordinates));
  }

  static Candidate Chosen(const PreparedPolynomial<Reals>& f,
                          const PointSet<Real>& points) {
    const Plan plan = Unwrap(f.MakePlan(points));
    return plan.candidates[Unwrap(plan.choice)];
  }

  static std::vector<Rational> Values(const PreparedPolynomial<Reals>& f,
                                      const PointSet<Real>& points) {
    const std::vector<Dyadic> values = Unwrap(f.Evaluate(points));
    std::vector<Rational> exact(values.size());
    std::ranges::transform(values, exact.begin(), ToRational);
    return exact;
  }

  const Options options_{.method = "patches"};
  RealMaker make_{5, false};
};

TEST_F(PreparedPatchesTest, ThePlannerPicksItWhereItWins) {
  const auto f = Unwrap(Prepare(Reals{}, Dense({200, 200})));
  EXPECT_EQ(Chosen(f, Points(2, 20000)).method, "patches");
  EXPECT_EQ(Chosen(f, Points(2, 20000, 1.01)).method, "patches");
  EXPECT_NE(Chosen(f, Points(2, 1)).method, "patches");
  EXPECT_EQ(Chosen(Unwrap(Prepare(Reals{}, Dense({20, 20}))), Points(2, 20000))
                .method,
            "bilinear");
}

TEST_F(PreparedPatchesTest, LeavesAVariableOfLowDegreeAlone) {
  const auto f = Unwrap(Prepare(Reals{}, Dense({5, 1000, 3}), options_));
  EXPECT_THAT(Chosen(f, Points(3, 100)).cost->detail,
              ContainsRegex("^[0-9]+ cells of order [0-9]+, 2 limbs$"));
  const auto g = Unwrap(Prepare(Reals{}, Dense({200, 2, 150}), options_));
  EXPECT_THAT(Chosen(g, Points(3, 50000)).cost->detail,
              ContainsRegex("^([0-9]+ cells of order [0-9]+, ){2}2 limbs$"));
}

TEST_F(PreparedPatchesTest, BuildsOnlyWhatPointsNeedAndKeepsIt) {
  const auto f = Unwrap(Prepare(Reals{}, Dense({150, 150}), options_));
  const PointSet<Real> central = Points(2, 10, 0.1);
  const PointSet<Real> corner = Unwrap(PointSet<Real>::FromRows(2, {{1, -1}}));
  EXPECT_GT(Chosen(f, central).cost->setup_seconds, 0);
  const std::vector<Rational> values = Values(f, central);
  EXPECT_EQ(Chosen(f, central).cost->setup_seconds, 0);
  EXPECT_GT(Chosen(f, corner).cost->setup_seconds, 0);

  // Once single queries have cost enough, all patches are built.
  for (int query = 0; query < 60; ++query) Values(f, Points(2, 1));
  EXPECT_EQ(Chosen(f, Points(2, 64)).cost->setup_seconds, 0);
  EXPECT_EQ(Chosen(f, corner).cost->setup_seconds, 0);
  EXPECT_EQ(Values(f, central), values);
}

TEST_F(PreparedPatchesTest, AStreamOfQueriesMovesToPatches) {
  const auto f = Unwrap(Prepare(Reals{}, Dense({200, 200})));
  for (int query = 0; query < 600; ++query) Values(f, Points(2, 1));
  const Candidate chosen = Chosen(f, Points(2, 1));
  EXPECT_EQ(chosen.method, "patches");
  EXPECT_EQ(chosen.cost->setup_seconds, 0);
}

TEST_F(PreparedPatchesTest, KeptPatchesServeASmallerBox) {
  const Polynomial<Real> polynomial = Dense({500});
  const auto f = Unwrap(Prepare(Reals{}, polynomial, options_));
  Values(f, Points(1, 3000, 1.05));
  const PointSet<Real> inner = Points(1, 10, 1.02);
  EXPECT_EQ(Chosen(f, inner).cost->setup_seconds, 0);
  EXPECT_GT(Chosen(f, Points(1, 100, 1.1)).cost->setup_seconds, 0);
  const std::vector<Rational> near = Values(f, inner);
  const std::vector<Rational> nearer = Values(
      Unwrap(Prepare(Reals{100}, polynomial, {.method = "horner"})), inner);
  for (size_t i = 0; i < near.size(); ++i) {
    EXPECT_LT(abs(near[i] - nearer[i]), ToRational({1, -53}));
  }
}

TEST_F(PreparedPatchesTest, ValuesDoNotDependOnThreadsOrOnWhatIsKept) {
  const Polynomial<Real> polynomial = Dense({120, 120});
  const PointSet<Real> points = Points(2, 36000);
  Options options{.method = "patches", .threads = 1};
  const auto single = Unwrap(Prepare(Reals{}, polynomial, options));
  const std::vector<Rational> expected = Values(single, points);
  options.threads = 3;
  const auto shared = Unwrap(Prepare(Reals{}, polynomial, options));
  std::jthread other([&] { EXPECT_TRUE(Values(shared, points) == expected); });
  EXPECT_TRUE(Values(shared, points) == expected);

  const auto fresh = Unwrap(Prepare(Reals{}, polynomial, options));
  options.max_memory =
      static_cast<uint64_t>(Chosen(fresh, points).cost->bytes) + (1 << 15);
  const auto lean = Unwrap(Prepare(Reals{}, polynomial, options));
  EXPECT_TRUE(Values(lean, points) == expected);
  EXPECT_GT(Chosen(lean, points).cost->setup_seconds, 0);
}

TEST_F(PreparedPatchesTest, SaysWhyItCannotRun) {
  const auto sparse =
      Unwrap(Polynomial<Real>::FromTerms(1, {{1, {uint64_t{1} << 40}}}));
  const absl::Status huge =
      Evaluate(Reals{}, sparse, Points(1, 3), options_).status();
  EXPECT_THAT(
      huge, FailsWith(absl::StatusCode::kFailedPrecondition, "degrees up to"));
  EXPECT_THAT(Evaluate(Reals{}, Dense({100, 100}), Points(2, 3),
                       {.method = "patches", .max_memory = 50000}),
              FailsWith(absl::StatusCode::kResourceExhausted, "--max-memory"));
}

TEST_F(PreparedPatchesTest, ACancelledBuildLeavesNothingBehind) {
  const Polynomial<Real> polynomial = Dense({3000});
  const PointSet<Real> points = Points(1, 50);
  const auto expected =
      Values(Unwrap(Prepare(Reals{}, polynomial, options_)), points);
  std::atomic<int> polls = 0;
  const auto f = Unwrap(Prepare(
      Reals{}, polynomial,
      {.method = "patches", .cancelled = [&] { return ++polls == 20; }}));
  EXPECT_THAT(f.Evaluate(points),
              FailsWith(absl::StatusCode::kCancelled, "cancelled"));
  EXPECT_EQ(Values(f, points), expected);
}

}  // namespace
}  // namespace mme::numeric_internal
