#include <atomic>
#include <cstddef>
#include <cstdint>
#include <random>
#include <set>
#include <vector>

#include "absl/status/status.h"
#include "base/internal/context.h"
#include "base/internal/system.h"
#include "base/testing/status.h"
#include "crt/primes.h"
#include "ffmme/modular.h"
#include "ffmme/nusken_ziegler/block_plan.h"
#include "ffmme/nusken_ziegler/groups.h"
#include "ffmme/nusken_ziegler/substitution.h"
#include "ffmme/poly/ntl_reference.h"
#include "ffmme/testing/problem.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme::ffmme_internal {
namespace {

using ffmme_testing::Problem;
using ffmme_testing::ProblemMaker;
using ::testing::ElementsAre;
using Poly = Polynomial<uint64_t>;

constexpr uint64_t kP50 = (uint64_t{1} << 50) - 27;
constexpr char kMethod[] = "nusken-ziegler";

// Of 3000 points, 1000 share an x, 500 share another, and 500 are in fives.
PointSet<uint64_t> CrowdedPoints(std::mt19937_64& random) {
  Words words = RandomResidues(random, kP50, 2 * 3000);
  for (size_t i = 0; i < 3000; ++i) {
    if (i % 6 < 3) words[2 * i] = i % 6 / 2;
    if (i % 6 == 3) words[2 * i] = 2 + i / 30;
  }
  return Unwrap(PointSet<uint64_t>::List(2, 3000, words));
}

TEST(NuskenZiegler, AgreesWithNtlOnEveryKindOfSupport) {
  for (const uint64_t prime : {uint64_t{2}, uint64_t{31}, uint64_t{12289},
                               WordPrimes(1)[0], kP50, ~uint64_t{0} - 58}) {
    ProblemMaker maker(prime, /*seed=*/prime);
    std::vector<Problem> problems = {
        {{Polynomial<Integer>(2)}, maker.List(2, 3)},
        {{maker.Dense({1, 1})}, maker.List(2, 1)},
        {{maker.Dense({16, 11})}, maker.List(2, 150)},
        {{maker.Dense({3, 40, 2})}, maker.List(3, 45)},
        {{maker.Simplex(4, 5)}, maker.List(4, 70)},
        {{maker.Sparse(30, 20, 5)}, maker.List(30, 20)},
        {{maker.Sparse(2, 4, kMaxExponent)}, maker.List(2, 20)},
        {{maker.Dense({4, 5}), Polynomial<Integer>(2), maker.Sparse(2, 9, 30)},
         maker.List(2, 99)},
        {{maker.Dense({6, 5})}, maker.Grid({9, 20})}};
    maker.UseLargest();
    problems.push_back({{maker.Dense({9, 9})}, maker.List(2, 8)});
    for (size_t i = 0; i < problems.size(); ++i) {
      EXPECT_EQ(Check(Modular{prime}, problems[i], {.method = kMethod}),
                absl::OkStatus())
          << "problem " << i;
    }
  }
}

TEST(NuskenZiegler, SubstitutesLargeGroupsAndDealsTheRestApart) {
  std::mt19937_64 random(1);
  const PointSet<uint64_t> points = CrowdedPoints(random);
  const PointGroups groups = PointGroups::Of(points, 0);
  Words classes;
  for (const auto [size, count] : groups.classes) {
    classes.insert(classes.end(), {size, count});
  }
  EXPECT_THAT(classes, ElementsAre(1, 1000, 5, 100, 500, 1, 1000, 1));

  const base_internal::System<uint64_t> system(
      RandomDense(random, kP50, {64, 20}));
  const BlockPlan plan =
      BlockPlan::For({kP50, system.shape(), 0, groups.classes, false,
                      [](size_t) { return false; }},
                     ContextsOnEveryPath()[0]);
  EXPECT_EQ(plan.block_points, 1500U);
  EXPECT_EQ(plan.substitutions.count, 2U);
  const RoundRobin round_robin{{groups.order.data(), plan.block_points},
                               plan.bundles.count * plan.shape.width};
  for (size_t block = 0; block < round_robin.blocks; ++block) {
    std::set<uint64_t> xs;
    round_robin.ForEachPoint(
        block, 1, [&](size_t, size_t i) { xs.insert(points[i][0]); });
    ASSERT_EQ(xs.size(), round_robin.CountOf(block));
    ASSERT_LE(xs.size(), plan.shape.size);
  }
}

TEST(Substitution, LeavesPolynomialsInTheOtherVariables) {
  const base_internal::System<uint64_t> system(Unwrap(
      Poly::FromTerms(3, {{1, {1, 9, 0}}, {2, {1, 0, 0}}, {3, {0, 2, 4}}})));
  EXPECT_TRUE(Substitution({1000003}, system, 1).At(2)[0] ==
              Unwrap(Poly::FromTerms(2, {{514, {1, 0}}, {12, {0, 4}}})));
}

TEST(NuskenZiegler, PreparedSidesAndThreadsGiveTheSameValues) {
  std::mt19937_64 random(2);
  const PointSet<uint64_t> points = CrowdedPoints(random);
  const Options options{.method = kMethod, .threads = 3};
  const auto kept_points = Unwrap(Prepare(Modular{kP50}, points, options));
  for (const Words& lengths : {Words{128, 90}, {128, 7}, {9, 70}}) {
    const Poly f = RandomDense(random, kP50, lengths);
    const Words expected =
        Unwrap(Evaluate(Modular{kP50}, f, points, {.method = "bilinear"}));
    EXPECT_TRUE(Unwrap(kept_points.Evaluate(f)) == expected);
    const auto kept_f = Unwrap(Prepare(Modular{kP50}, f, options));
    for (int round = 0; round < 2; ++round) {
      EXPECT_TRUE(Unwrap(kept_f.Evaluate(points)) == expected);
    }
  }
}

TEST(NuskenZiegler, AutoTakesItOnlyForLargeProblems) {
  std::mt19937_64 random(4);
  const auto choice = [&](uint64_t length, size_t count) {
    const Plan plan =
        Unwrap(Unwrap(Prepare(Modular{kP50},
                              RandomDense(random, kP50, {length, length})))
                   .MakePlan(Unwrap(
                       PointSet<uint64_t>::List(2, count, Words(2 * count)))));
    return plan.candidates[*plan.choice].method;
  };
  EXPECT_EQ(choice(700, 50000), kMethod);
  EXPECT_NE(choice(700, 5), kMethod);
  EXPECT_NE(choice(20, 50000), kMethod);
}

TEST(NuskenZiegler, RefusesAndStops) {
  std::mt19937_64 random(3);
  const Poly f = RandomDense(random, kP50, {99, 99});
  const PointSet<uint64_t> points = CrowdedPoints(random);
  EXPECT_THAT(
      Evaluate(Modular{100}, f, points, {.method = kMethod}),
      FailsWith(absl::StatusCode::kFailedPrecondition, "100 is composite"));
  EXPECT_THAT(Evaluate(Modular{kP50}, Poly(1),
                       Unwrap(PointSet<uint64_t>::List(1, 1, {1})),
                       {.method = kMethod}),
              FailsWith(absl::StatusCode::kFailedPrecondition,
                        "two or more variables"));
  EXPECT_THAT(Evaluate(Modular{kP50}, f, points,
                       {.method = kMethod, .max_memory = 1 << 18}),
              FailsWith(absl::StatusCode::kResourceExhausted, "would need"));
  std::atomic<int> polls = 0;
  EXPECT_THAT(
      Evaluate(Modular{kP50}, f, points,
               {.method = kMethod, .cancelled = [&] { return ++polls > 20; }}),
      FailsWith(absl::StatusCode::kCancelled, "cancelled"));
}

}  // namespace
}  // namespace mme::ffmme_internal
