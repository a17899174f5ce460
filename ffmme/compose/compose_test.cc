#include "ffmme/compose/compose.h"

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "base/simd_path.h"
#include "base/testing/status.h"
#include "ffmme/compose/progression.h"
#include "ffmme/compose/reduction.h"
#include "ffmme/compose/remainders.h"
#include "ffmme/poly/ntl_reference.h"
#include "ffmme/poly/transform_worker.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme::ffmme_internal {
namespace {

using Poly = Polynomial<uint64_t>;

constexpr uint64_t kP50 = (uint64_t{1} << 50) - 27;

struct Composition {
  // With the leading coefficient -1 for h, and inner polynomials of any length.
  Composition(std::mt19937_64& random, uint64_t ring, Poly outer, size_t degree)
      : modulus(ring), f(std::move(outer)) {
    Words terms = RandomResidues(random, modulus, degree);
    terms.push_back(modulus - 1);
    h = Unwrap(Poly::Dense({degree + 1}, terms));
    for (size_t v = 0; v < f.variables(); ++v) {
      inner.push_back(
          RandomDense(random, modulus, {1 + random() % (3 * degree)}));
    }
  }

  Words Expected() const { return NtlComposition(modulus, f, inner, h); }

  Words By(const Options& options) const {
    const Poly result = Unwrap(Compose({modulus}, f, inner, h, options));
    return {result.coefficients().begin(), result.coefficients().end()};
  }

  uint64_t modulus;
  Poly f;
  Poly h;
  std::vector<Poly> inner;
};

TEST(Compose, BothAlgorithmsAgreeWithNtl) {
  std::mt19937_64 random(1);
  for (const uint64_t modulus : {uint64_t{2}, uint64_t{101}, uint64_t{1000},
                                 uint64_t{998244353}, kP50, ~uint64_t{0}}) {
    const auto dense = [&](const Words& lengths) {
      return RandomDense(random, modulus, lengths);
    };
    for (const auto& [f, degree] : std::vector<std::pair<Poly, size_t>>{
             {Poly(1), 3},
             {dense({}), 2},
             {dense({7}), 1},
             {dense({70}), 16},
             {dense({5, 6}), 150},
             {dense({2, 1, 9}), 33},
             {Unwrap(Poly::FromTerms(2, {{1, {kMaxExponent, 3}}, {1, {9, 0}}})),
              5}}) {
      const Composition problem(random, modulus, f, degree);
      const Words expected = problem.Expected();
      for (const SimdPath path : SupportedSimdPaths()) {
        EXPECT_EQ(problem.By({.threads = 2, .max_simd = path}), expected)
            << modulus << " " << degree;
      }
      EXPECT_EQ(problem.By({.method = "evaluation"}), expected)
          << modulus << " " << degree;
    }
  }
}

TEST(Compose, ThreadsShareTheMatrix) {
  std::mt19937_64 random(2);
  const Composition problem(random, kP50, RandomDense(random, kP50, {9000}),
                            700);
  EXPECT_TRUE(problem.By({.threads = 3}) == problem.By({.method = "bilinear"}));
}

TEST(Compose, TakesAnyMethodUnderTheReduction) {
  std::mt19937_64 random(3);
  for (const uint64_t modulus : {uint64_t{3}, kP50}) {
    const Composition problem(random, modulus,
                              RandomDense(random, modulus, {12}), 9);
    for (const char* method : {"horner", "tree", "nusken-ziegler"}) {
      EXPECT_EQ(problem.By({.method = method}), problem.Expected()) << method;
    }
  }
}

TEST(Compose, ReducesAnInnerPolynomialOfHugeDegree) {
  std::mt19937_64 random(4);
  Composition problem(random, kP50, RandomDense(random, kP50, {4}), 20);
  problem.inner = {Unwrap(Poly::FromTerms(1, {{2, {kP50}}, {kP50 + 5, {1}}}))};
  EXPECT_EQ(problem.By({}), problem.Expected());
}

TEST(ReductionPlan, EachGroundGivesTheComposition) {
  std::mt19937_64 random(5);
  for (const auto& [modulus, over] :
       {std::pair<uint64_t, EvaluationRing>{2, EvaluationRing::kExtension},
        {7, EvaluationRing::kExtension},
        {7, EvaluationRing::kIntegers},
        {1009, EvaluationRing::kPrimeField}}) {
    Composition problem(random, modulus, RandomDense(random, modulus, {64}),
                        11);
    const ReductionPlan plan =
        Unwrap(ReductionPlan::For(modulus, problem.f, 11, {over}, {}));
    EXPECT_GT(plan.map.digits, 1U);
    EXPECT_EQ(plan.points, 10 * plan.split.support().total_degree() + 1);
    EXPECT_EQ(plan.extension.has_value(), over == EvaluationRing::kExtension);

    TransformWorker worker = Unwrap(
        TransformWorker::Create({modulus, 32}, ContextsOnEveryPath()[0]));
    RemainderRing ring(worker, problem.h.coefficients());
    const Remainder result = Unwrap(ComposeByEvaluation(
        ring, plan, {ring.Reduce(problem.inner[0].coefficients())}, {}));
    EXPECT_EQ(Words(result.rbegin(), result.rend()), problem.Expected());
  }
}

TEST(Progression, InterpolatesAtAllButOneUnitOfAField) {
  std::mt19937_64 random(6);
  const WordField aes(2, {1, 1, 0, 1, 1, 0, 0, 0, 1});
  EXPECT_EQ(aes.Multiply(0x57, 0x83), 0xc1U);
  for (const WordField& field : {aes, WordField(7, {1, 0, 1})}) {
    const Progression points = Unwrap(
        Progression::Create(field, field.size() - 2, ContextsOnEveryPath()[0]));
    const Codes f = RandomResidues(random, field.size(), field.size() - 2);
    EXPECT_EQ(points.Interpolate(points.Evaluate(f)), f);
  }
}

TEST(Compose, SaysWhatIsWrong) {
  const Poly x = Unwrap(Poly::Dense({2}, {0, 1}));
  const auto compose = [&](const std::vector<Poly>& inner, const Poly& h,
                           const Options& options = {}) {
    return Compose({12}, Unwrap(Poly::Dense({99}, Words(99, 1))), inner, h,
                   options);
  };
  EXPECT_THAT(compose({}, x), FailsWith(absl::StatusCode::kInvalidArgument,
                                        "0 inner polynomials"));
  EXPECT_THAT(compose({Poly(2)}, x),
              FailsWith(absl::StatusCode::kInvalidArgument,
                        "polynomial 1 has 2 variables"));
  EXPECT_THAT(compose({x}, Unwrap(Poly::Dense({1}, {24}))),
              FailsWith(absl::StatusCode::kInvalidArgument, "h is zero"));
  EXPECT_THAT(
      compose({x}, Unwrap(Poly::Dense({3}, {1, 3, 12}))),
      FailsWith(absl::StatusCode::kInvalidArgument, "3, has no inverse"));
  EXPECT_THAT(compose({x}, Unwrap(Poly::FromTerms(1, {{1, {kMaxExponent}}}))),
              FailsWith(absl::StatusCode::kResourceExhausted, "would need"));
  EXPECT_THAT(compose({x}, x, {.method = "guess"}),
              FailsWith(absl::StatusCode::kFailedPrecondition, "no method"));
  std::atomic<int> polls = 0;
  EXPECT_THAT(compose({x}, x, {.cancelled = [&] { return ++polls > 3; }}),
              FailsWith(absl::StatusCode::kCancelled, "cancelled"));
  EXPECT_THAT(Compose({2}, Unwrap(Poly::Dense({4, 4}, Words(16, 1))), {x, x}, x,
                      {.method = "tree"}),
              FailsWith(absl::StatusCode::kFailedPrecondition,
                        "one variable, and there are 2"));
  EXPECT_EQ(
      Unwrap(Compose({12}, x, {x}, Unwrap(Poly::Dense({1}, {5})))).terms(), 0U);
}

}  // namespace
}  // namespace mme::ffmme_internal
