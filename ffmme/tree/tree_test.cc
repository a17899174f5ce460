#include <atomic>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <random>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/errors.h"
#include "base/internal/context.h"
#include "base/testing/status.h"
#include "ffmme/modular.h"
#include "ffmme/poly/ntl_reference.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"
#include "ffmme/tree/forest.h"
#include "ffmme/tree/interpolate.h"
#include "ffmme/tree/lagrange.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;
using Poly = Polynomial<uint64_t>;

constexpr uint64_t kP50 = (uint64_t{1} << 50) - 27;
constexpr uint64_t kP64 = ~uint64_t{0} - 58;

Poly Univariate(const Words& f) { return Unwrap(Poly::Dense({f.size()}, f)); }

PointSet<uint64_t> List(const Words& xs) {
  return Unwrap(PointSet<uint64_t>::List(1, xs.size(), xs));
}

TEST(Forest, BuildsEvaluatesAndInterpolatesEachBlock) {
  std::mt19937_64 random(1);
  for (const Context& context : ContextsOnEveryPath()) {
    for (const BundleShape shape : {BundleShape{16, 1}, {2, 8}, {128, 8}}) {
      for (const bool keep_spectra : {false, true}) {
        TransformWorker worker =
            Unwrap(TransformWorker::Create({kP64, 2 * shape.size}, context));
        Words xs = RandomResidues(random, kP64, shape.words() - 1);
        xs[shape.width - 1] = 0;  // In the block that is one point short.
        std::vector<size_t> counts(shape.width, shape.size);
        --counts.back();
        Forest forest;
        Unwrap(forest.Build(worker, xs, shape, keep_spectra));
        Words weights = Unwrap(DerivativeAtRoots(worker, forest, counts));
        ASSERT_TRUE(InvertNonzero(worker.transformer().modulus(),
                                  absl::MakeSpan(weights)));
        const Words ys = RandomResidues(random, kP64, xs.size());
        Words bundle = ys;
        bundle.push_back(0);
        Unwrap(InterpolateBlocks(worker, forest, counts, weights,
                                 absl::MakeSpan(bundle)));

        for (const size_t j : {size_t{0}, shape.width - 1}) {
          const Words roots = Member(xs, shape.width, j);
          Words q = Member({forest.tail().begin(), forest.tail().end()},
                           shape.width, j);
          q.insert(q.begin(), 1);
          q.resize(roots.size() + 1);
          EXPECT_EQ(Reversed(q), NtlFromRoots(kP64, roots));
          const Poly f = Univariate(Reversed(Member(bundle, shape.width, j)));
          EXPECT_EQ(NtlValues(kP64, f, roots), Member(ys, shape.width, j));
        }
        Unwrap(forest.Evaluate(worker, absl::MakeSpan(bundle)));
        bundle.pop_back();
        EXPECT_EQ(bundle, ys);
      }
    }
  }
}

TEST(Tree, AgreesWithNtlModuloAnyWord) {
  std::mt19937_64 random(2);
  for (const uint64_t modulus :
       {uint64_t{2}, uint64_t{1000}, uint64_t{998244353}, kP50, kP64 + 58}) {
    for (const auto& [terms, count] : {std::pair<size_t, size_t>{1, 1},
                                       {4, 1},
                                       {3, 700},
                                       {200, 257},
                                       {3000, 9}}) {
      const Poly f = Univariate(RandomResidues(random, modulus, terms));
      const Words xs = RandomResidues(random, modulus, count);
      const Words expected = NtlValues(modulus, f, xs);
      for (const SimdPath path : SupportedSimdPaths()) {
        const Options options{.method = "tree", .threads = 3, .max_simd = path};
        EXPECT_EQ(Unwrap(Evaluate(Modular{modulus}, f, List(xs), options)),
                  expected)
            << modulus << " " << terms << " " << count;
      }
    }
  }
}

TEST(Tree, TakesSystemsSparseTermsAndPreparedPoints) {
  std::mt19937_64 random(3);
  const Words xs = RandomResidues(random, kP50, 1500);
  const std::vector<Poly> system = {
      Poly(1), Unwrap(Poly::FromTerms(1, {{5, {2}}, {7, {999}}})),
      Univariate(RandomResidues(random, kP50, 40))};
  const auto prepared =
      Unwrap(Prepare(Modular{kP50}, List(xs), {.method = "tree"}));
  const Words values = Unwrap(prepared.Evaluate(system));
  for (size_t j = 0; j < system.size(); ++j) {
    const Words expected = NtlValues(kP50, system[j], xs);
    EXPECT_EQ(Member(values, system.size(), j), expected);
    EXPECT_EQ(Unwrap(prepared.Evaluate(system[j])), expected);
  }
}

// Each stage of work reports that it is done, and building forests is one.
TEST(Tree, PreparedPointsBuildTheirForestsOnce) {
  int stages = 0;
  const auto points = Unwrap(
      Prepare(Modular{kP50}, List(Words(3000, 5)),
              {.method = "tree", .threads = 1, .progress = [&](double share) {
                 stages += share == 1 ? 1 : 0;
               }}));
  Unwrap(points.Evaluate(Univariate(Words(100, 1))));
  EXPECT_EQ(stages, 2);
  Unwrap(points.Evaluate(Univariate(Words(100, 2))));
  EXPECT_EQ(stages, 3);
}

TEST(Tree, LargeTreesGiveTheSameOnAnyThreadsAndBudget) {
  std::mt19937_64 random(4);
  const Poly f = Univariate(RandomResidues(random, kP50, 140000));
  const Words xs = RandomResidues(random, kP50, 140000);
  const Words values = Unwrap(
      Evaluate(Modular{kP50}, f, List(xs), {.method = "tree", .threads = 5}));
  for (const size_t i : {0, 77777, 139999}) {
    EXPECT_EQ(values[i], NtlValues(kP50, f, {xs[i]})[0]);
  }
  EXPECT_TRUE(values ==
              Unwrap(Evaluate(
                  Modular{kP50}, f, List(xs),
                  {.method = "tree", .threads = 1, .max_memory = 4 << 20})));
  EXPECT_TRUE(f ==
              Unwrap(InterpolateValues({kP50}, xs, values, {.threads = 3})));
}

TEST(Tree, RefusesAndStops) {
  const auto status = [](const Poly& f, const PointSet<uint64_t>& points,
                         Options options) {
    options.method = "tree";
    return Evaluate(Modular{101}, f, points, options).status();
  };
  EXPECT_THAT(
      status(Poly(2), Unwrap(PointSet<uint64_t>::List(2, 1, {1, 2})), {}),
      FailsWith(absl::StatusCode::kFailedPrecondition, "takes one variable"));
  EXPECT_THAT(
      status(Unwrap(Poly::FromTerms(1, {{1, {kMaxExponent}}})), List({1}), {}),
      FailsWith(absl::StatusCode::kResourceExhausted, "would need"));
  std::atomic<int> polls = 0;
  EXPECT_THAT(status(Univariate(Words(9999, 1)), List(Words(9999, 2)),
                     {.cancelled = [&] { return ++polls > 4; }}),
              FailsWith(absl::StatusCode::kCancelled, "cancelled"));
}

TEST(InterpolateValues, UndoesEvaluation) {
  std::mt19937_64 random(5);
  for (const uint64_t modulus : {uint64_t{601}, uint64_t{601 * 607}, kP64}) {
    for (const size_t count : {1, 2, 17, 601}) {
      const Poly f = Univariate(RandomResidues(random, modulus, count));
      Words xs(count);
      std::iota(xs.rbegin(), xs.rend(), 0);
      const Words values = NtlValues(modulus, f, xs);
      for (const SimdPath path : SupportedSimdPaths()) {
        EXPECT_TRUE(f == Unwrap(InterpolateValues({modulus}, xs, values,
                                                  {.max_simd = path})));
      }
    }
  }
  EXPECT_EQ(Unwrap(InterpolateValues({7}, {}, {})).terms(), 0U);
  EXPECT_TRUE(Unwrap(InterpolateValues({7}, {7, 8}, {15, 23})) ==
              Univariate({1, 1}));
}

TEST(InterpolateValues, NamesThePointsThatClash) {
  const absl::Status repeat =
      InterpolateValues({7}, {1, 2, 3, 9}, {0, 0, 0, 0}).status();
  EXPECT_EQ(GetPointFault(repeat)->point, 3U);
  EXPECT_THAT(repeat,
              FailsWith(absl::StatusCode::kInvalidArgument, "equals point 2"));
  EXPECT_THAT(InterpolateValues({15}, {0, 1, 6}, {0, 0, 0}),
              FailsWith(absl::StatusCode::kInvalidArgument,
                        "difference from point 1 has no inverse"));
  EXPECT_THAT(
      InterpolateValues({7}, {1}, {}),
      FailsWith(absl::StatusCode::kInvalidArgument, "0 values for 1 points"));
  EXPECT_THAT(InterpolateValues({1}, {}, {}),
              FailsWith(absl::StatusCode::kInvalidArgument, "at least 2"));
  const Words many(5000);
  EXPECT_THAT(InterpolateValues({7}, many, many, {.max_memory = 1 << 16}),
              FailsWith(absl::StatusCode::kResourceExhausted, "would need"));
}

}  // namespace
}  // namespace mme::ffmme_internal
