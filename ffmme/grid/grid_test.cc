#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "base/testing/status.h"
#include "ffmme/ffmme.h"
#include "ffmme/grid/steps.h"
#include "ffmme/testing/problem.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme::ffmme_internal {
namespace {

using ffmme_testing::Check;
using ffmme_testing::Problem;
using ffmme_testing::ProblemMaker;
using ::testing::ElementsAre;

TEST(GridStepsTest, JoinsGroupsFromTheLastVariable) {
  GridSteps steps(
      Unwrap(Polynomial<int>::FromTerms(
                 2, {{1, {0, 9}}, {1, {4, 0}}, {1, {4, 9}}, {1, {7, 2}}}))
          .support());
  const GridStep last = steps.Next();
  EXPECT_THAT(last.exponents, ElementsAre(0, 2, 9));
  EXPECT_THAT(last.exponent_of, ElementsAre(2, 0, 2, 1));
  EXPECT_THAT(last.starts, ElementsAre(0, 1, 3, 4));
  const GridStep first = steps.Next();
  EXPECT_THAT(first.exponents, ElementsAre(0, 4, 7));
  EXPECT_THAT(first.starts, ElementsAre(0, 3));
}

// Few long fibres run as polynomials, and many short ones as points.
template <typename Domain>
void ExpectRightOnGrids(const Domain& ring, const Integer& size) {
  ProblemMaker maker(size, /*seed=*/5);
  const std::vector<Problem> problems = {
      {{maker.Dense({})}, maker.Grid({})},
      {{Polynomial<Integer>(2)}, maker.Grid({2, 3})},
      {{maker.Dense({2, 2})}, maker.Grid({2, 0})},
      {{maker.Dense({90})}, maker.Grid({21})},
      {{maker.Dense({3, 1, 40})}, maker.Grid({5, 3, 2})},
      {{maker.Dense({2, 2, 3, 2, 2})}, maker.Grid({2, 3, 1, 4, 7})},
      {{maker.Simplex(3, 5), maker.Dense({1, 1, 2})}, maker.Grid({4, 5, 6})},
      {{maker.Sparse(3, 12, kMaxExponent)}, maker.Grid({3, 2, 4})},
      {{maker.Sparse(4, 20, 3)}, maker.Grid({3, 4, 3, 5})}};
  for (const Problem& problem : problems) {
    EXPECT_EQ(Check(ring, problem, {.method = "grid"}), absl::OkStatus());
  }
}

TEST(GridTest, AgreesWithNtlInEveryRing) {
  for (uint64_t modulus : {uint64_t{2}, uint64_t{1000003}, UINT64_MAX}) {
    ExpectRightOnGrids(Modular{modulus}, modulus);
  }
  const Integer big = (Integer(1) << 200) + 1;
  ExpectRightOnGrids(BigModular{big}, big);
  for (int p : {2, 5}) {
    const Extension field = Unwrap(Extension::OfDegree(p, 3));
    ExpectRightOnGrids(field, field.size());
  }
}

TEST(GridTest, ThreadsShareManyFibres) {
  ProblemMaker maker(1000003, /*seed=*/6);
  const Problem problem{{maker.Dense({2, 3, 2})}, maker.Grid({3, 130, 140})};
  EXPECT_EQ(Check(Modular{1000003}, problem, {.method = "grid", .threads = 3}),
            absl::OkStatus());
}

TEST(GridTest, SmallRingsAreLookedUp) {
  const Extension field = Unwrap(Extension::OfDegree(3, 2));
  ProblemMaker maker(9, /*seed=*/7);
  for (const auto& points : {maker.List(3, 50), maker.Powers(3, 20, 1)}) {
    const Problem problem{{maker.Sparse(3, 60, 25)}, points};
    EXPECT_EQ(Check(field, problem, {.method = "grid"}), absl::OkStatus());
    EXPECT_EQ(Check(Modular{9}, problem, {.method = "grid"}), absl::OkStatus());
    EXPECT_THAT(Check(Modular{1000003}, problem, {.method = "grid"}),
                FailsWith(absl::StatusCode::kFailedPrecondition,
                          "the points are no grid"));
  }
}

TEST(GridTest, ThePlannerTabulatesForManyPoints) {
  const auto f = Unwrap(Polynomial<uint64_t>::Dense(
      {7, 7, 7, 7}, std::vector<uint64_t>(2401, 1)));
  const auto points = Unwrap(
      PointSet<uint64_t>::List(4, 100000, std::vector<uint64_t>(400000)));
  const Plan plan = Unwrap(Unwrap(Prepare(Modular{7}, f)).MakePlan(points));
  EXPECT_EQ(plan.candidates[*plan.choice].method, "grid");
}

}  // namespace
}  // namespace mme::ffmme_internal
