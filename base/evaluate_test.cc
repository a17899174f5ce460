#include "base/evaluate.h"

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <latch>
#include <memory>
#include <new>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/machine.h"
#include "base/internal/messages.h"
#include "base/testing/status.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme {
namespace {

using base_internal::Context;
using ::testing::ElementsAre;

// A domain whose "values" tell which method ran, on what.
struct Tracing {
  using Coefficient = int;
  using Coordinate = int;
  using Value = std::string;
};

class TracingEngine final : public base_internal::Engine<Tracing> {
 public:
  TracingEngine(std::string name, Cost cost_per_point)
      : name_(std::move(name)), cost_(std::move(cost_per_point)) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& /*context*/) const override {
    Cost cost = cost_;
    cost.seconds *= static_cast<double>(points.size());
    return cost;
  }

  absl::Status Evaluate(const Points& points, const Context& /*context*/,
                        Values values) const override {
    for (size_t i = 0; i < points.size(); ++i) {
      values[i] = name_;
      for (int c : points[i]) values[i] += std::to_string(c);
    }
    return absl::OkStatus();
  }

 private:
  std::string name_;
  Cost cost_;
};

}  // namespace

template <>
struct base_internal::DomainTraits<Tracing> {
  static absl::Status Check(Tracing /*domain*/) { return absl::OkStatus(); }

  static std::vector<Method<Tracing>> Methods(Tracing /*domain*/) {
    const auto method = [](const char* name, bool automatic, const Cost& cost) {
      return Method<Tracing>{
          .name = name,
          .flags = {.automatic = automatic},
          .bind = [=](Tracing, const System<int>& f) {
            const std::string label(f[0].coefficients()[0], name[0]);
            return std::make_unique<TracingEngine>(label, cost);
          }};
    };
    return {method("plain", true, {.seconds = 10, .bytes = 1000}),
            method("table", true,
                   {.setup_seconds = 30, .seconds = 1, .bytes = 5000}),
            method("named", false, {})};
  }

  static absl::StatusOr<std::vector<int>> Powers(Tracing /*domain*/, int base,
                                                 uint64_t first, size_t count,
                                                 const Context& /*context*/) {
    std::vector<int> powers = {1};
    while (powers.size() < first + count)
      powers.push_back(powers.back() * base);
    return std::vector<int>(powers.end() - static_cast<int>(count),
                            powers.end());
  }
};

namespace {

Polynomial<int> Constant(int c, size_t variables = 1) {
  return Unwrap(
      Polynomial<int>::Dense(std::vector<uint64_t>(variables, 1), {c}));
}

PointSet<int> Ones(size_t count) {
  return Unwrap(PointSet<int>::List(1, count, std::vector<int>(count, 1)));
}

absl::StatusOr<std::vector<std::string>> AtOnes(size_t count,
                                                const Options& options) {
  return Evaluate(Tracing(), Constant(1), Ones(count), options);
}

std::string FirstValue(size_t count, const Options& options) {
  return Unwrap(AtOnes(count, options)).front();
}

TEST(PlannerTest, TakesTheCheapestThatFits) {
  EXPECT_EQ(FirstValue(1, {}), "p1");
  EXPECT_EQ(FirstValue(9, {}), "t1");
  EXPECT_EQ(FirstValue(9, {.max_memory = 2000}), "p1");
  EXPECT_THAT(
      AtOnes(9, {.max_memory = 999}),
      FailsWith(absl::StatusCode::kResourceExhausted, "would need 1000 bytes"));
}

TEST(PlannerTest, ANamedMethodRunsOrFails) {
  EXPECT_EQ(FirstValue(1, {.method = "named"}), "n1");
  EXPECT_THAT(AtOnes(1, {.method = "table", .max_memory = 2000}),
              FailsWith(absl::StatusCode::kResourceExhausted,
                        "method table would need 4.9 KiB"));
  EXPECT_THAT(AtOnes(1, {.method = "other"}),
              FailsWith(absl::StatusCode::kFailedPrecondition,
                        "choose from auto, plain, table, named"));
}

TEST(PlannerTest, AStreamMovesToTablesOnceTheyPay) {
  const auto prepared = Unwrap(Prepare(Tracing(), Constant(1)));
  std::string trace;
  for (int i = 0; i < 5; ++i) {
    trace += Unwrap(prepared.Evaluate(Ones(1))).front();
  }
  EXPECT_EQ(trace, "p1p1p1t1t1");
}

TEST(PlannerTest, ListsStructuredPointsAndInterleavesSystems) {
  const Options plain{.method = "plain"};
  EXPECT_THAT(
      Unwrap(Evaluate(Tracing(), Constant(1, 2),
                      Unwrap(PointSet<int>::Grid({{1, 2}, {3, 4}})), plain)),
      ElementsAre("p13", "p14", "p23", "p24"));
  const auto powers = Unwrap(
      Prepare(Tracing(), Unwrap(PointSet<int>::Powers({2, 3}, 2, 1)), plain));
  EXPECT_THAT(Unwrap(powers.Evaluate({Constant(1, 2), Constant(2, 2)})),
              ElementsAre("p23", "pp23", "p49", "pp49"));
}

TEST(PlannerTest, RefusesWrongInputAndObeysCancellation) {
  EXPECT_THAT(Evaluate(Tracing(), Constant(1, 2), Ones(1)),
              FailsWith(absl::StatusCode::kInvalidArgument,
                        "1 coordinates, but the polynomial has 2"));
  EXPECT_THAT(AtOnes(1, {.threads = -1}),
              FailsWith(absl::StatusCode::kInvalidArgument, "negative"));
  EXPECT_THAT(AtOnes(1, {.cancelled = [] { return true; }}),
              FailsWith(absl::StatusCode::kCancelled, "cancelled"));
  EXPECT_TRUE(Unwrap(Evaluate(Tracing(), Constant(1), Ones(0))).empty());
}

TEST(ContextTest, ParallelForCoversTheRangeOnceAndReports) {
  double share = 0;
  const Context context =
      Unwrap(Context::Create({.threads = 3, .progress = [&](double s) {
                                EXPECT_GE(s, share);
                                share = s;
                              }}));
  std::vector<int> visits(1000);
  Unwrap(context.ParallelFor(visits.size(), 7, [&](size_t begin, size_t end) {
    while (begin < end) ++visits[begin++];
    return absl::OkStatus();
  }));
  EXPECT_THAT(visits, ::testing::Each(1));
  EXPECT_EQ(share, 1);
}

TEST(ContextTest, ParallelForGivesTheFirstFailure) {
  const Context context = Unwrap(Context::Create({.threads = 4}));
  const absl::Status first = context.ParallelFor(500, 1, [](size_t i, size_t) {
    return i < 100 ? absl::OkStatus() : AtPoint(i, absl::UnknownError("bad"));
  });
  EXPECT_EQ(first.message(), "point 101: bad");
  EXPECT_THAT(
      context.ParallelFor(
          8, 1, [](size_t, size_t) -> absl::Status { throw std::bad_alloc(); }),
      FailsWith(absl::StatusCode::kResourceExhausted, "out of memory"));
}

// Workers start away from the caller's core, and must not stay confined.
TEST(ContextTest, EveryThreadMayUseTheCallersCores) {
  const int cores = base_internal::UsableCores();
  std::latch all_running(3);
  Unwrap(Unwrap(Context::Create({.threads = 3}))
             .ParallelFor(3, 1, [&](size_t, size_t) {
               all_running.arrive_and_wait();
               EXPECT_EQ(base_internal::UsableCores(), cores);
               return absl::OkStatus();
             }));
}

TEST(MemoTest, BuildsOnceAcrossThreadsAndForgetsFailures) {
  const base_internal::Memo memo;
  EXPECT_THAT(memo.Get<int>("", [] { return absl::UnknownError("no table"); }),
              FailsWith(absl::StatusCode::kUnknown, "no table"));
  EXPECT_EQ(memo.Find<int>(""), nullptr);
  std::atomic<int> builds = 0;
  Unwrap(Unwrap(Context::Create({.threads = 4}))
             .ParallelFor(64, 1, [&](size_t, size_t) {
               return memo.Get<int>("", [&] { return ++builds; }).status();
             }));
  EXPECT_EQ(builds, 1);
}

TEST(MemoTest, KeepsTheTablesUsedLastWithinItsLimits) {
  struct Table {
    double bytes() const { return size; }
    double size;
  };
  const base_internal::Memo memo(/*tables=*/3, /*spare_bytes=*/10);
  const auto kept = [&] {
    std::string keys;
    for (const char* key : {"a", "b", "c", "d", "e"}) {
      if (memo.Find<Table>(key) != nullptr) keys += key;
    }
    return keys;
  };
  std::string during_build;
  const auto use = [&](const char* key, double size) {
    const auto table = memo.Get<Table>(key, [&] {
      during_build = kept();
      return Table{size};
    });
    EXPECT_EQ(Unwrap(table)->size, size);
  };
  for (const char* key : {"a", "b", "c", "a", "d"}) use(key, 1);
  EXPECT_EQ(kept(), "acd");
  use("e", 100);
  EXPECT_EQ(kept(), "ade");
  use("b", 1);
  EXPECT_EQ(during_build, "");
  EXPECT_EQ(kept(), "b");
  memo.Clear();
  EXPECT_EQ(kept(), "");
}

}  // namespace
}  // namespace mme
