#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/testing/status.h"
#include "ffmme/modular.h"
#include "ffmme/poly/ntl_reference.h"
#include "ffmme/powers/geometric_sums.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;
using ::testing::HasSubstr;
using Poly = Polynomial<uint64_t>;

constexpr uint64_t kP50 = (uint64_t{1} << 50) - 27;

Words ListedPowers(uint64_t modulus, const Words& base, size_t count,
                   uint64_t first) {
  Words points;
  for (size_t k = 0; k < count; ++k) {
    for (const uint64_t a : base) {
      points.push_back(NtlPower(modulus, a, first + k));
    }
  }
  return points;
}

// Many terms or many values take several tiles, forests or stretches.
TEST(GeometricSums, BothSumTheSameSequences) {
  std::mt19937_64 random(1);
  for (const auto& [terms, count] :
       {std::pair<size_t, size_t>{1, 1}, {300, 300}, {20000, 5}, {5, 40000}}) {
    const Words f = RandomResidues(random, kP50, terms);
    const Words ratios = ListedPowers(kP50, {3}, terms, 0);
    const Words expected = NtlValues(kP50, Unwrap(Poly::Dense({terms}, f)),
                                     ListedPowers(kP50, {3}, count, 0));
    for (const Context& context : ContextsOnEveryPath()) {
      const SumProblem problem{kP50, terms, count};
      Words values(count, 1);
      Unwrap(FractionPlan::For(problem, context)
                 .Run(f, ratios, context, absl::MakeSpan(values)));
      EXPECT_TRUE(values == expected) << terms << " " << count;
      Unwrap(BluesteinPlan::For(problem, context)
                 .Run(f, 1, 3, context, absl::MakeSpan(values)));
      EXPECT_TRUE(values == expected) << terms << " " << count;
    }
  }
}

TEST(Powers, AgreesWithNtlModuloAnyWord) {
  std::mt19937_64 random(2);
  for (const uint64_t modulus :
       {uint64_t{2}, uint64_t{12}, uint64_t{998244353}, ~uint64_t{0}}) {
    const auto dense = [&](const Words& lengths) {
      return RandomDense(random, modulus, lengths);
    };
    for (const Poly& f :
         {Poly(2), dense({150}), dense({5, 1, 30}),
          Unwrap(Poly::FromTerms(1, {{1, {3}}, {1, {40}}})),
          Unwrap(Poly::FromTerms(
              2, {{1, {kMaxExponent, 1}}, {1, {5, random() / 2}}}))}) {
      for (const uint64_t first : {uint64_t{0}, random() / 4}) {
        const Words base = RandomResidues(random, modulus, f.variables());
        const size_t count = 1 + random() % 100;
        const Words expected =
            NtlValues(modulus, f, ListedPowers(modulus, base, count, first));
        for (const SimdPath path : SupportedSimdPaths()) {
          EXPECT_EQ(Unwrap(Evaluate(
                        Modular{modulus}, f,
                        Unwrap(PointSet<uint64_t>::Powers(base, count, first)),
                        {.method = "powers", .max_simd = path})),
                    expected);
        }
      }
    }
  }
}

TEST(Powers, TakesTheChirpOnlyWhereTheBaseHasAnInverse) {
  const auto f = Unwrap(Prepare(Modular{1 << 20},
                                Unwrap(Poly::Dense({9999}, Words(9999, 1))),
                                {.method = "powers"}));
  const auto detail = [&](uint64_t base) {
    const Plan plan =
        Unwrap(f.MakePlan(Unwrap(PointSet<uint64_t>::Powers({base}, 9999))));
    return plan.candidates[*plan.choice].cost->detail;
  };
  EXPECT_THAT(detail(3), HasSubstr("chirps"));
  EXPECT_THAT(detail(6), HasSubstr("fractions"));
  EXPECT_THAT(
      f.Evaluate(Unwrap(PointSet<uint64_t>::List(1, 1, {3}))),
      FailsWith(absl::StatusCode::kFailedPrecondition, "not given as powers"));
}

}  // namespace
}  // namespace mme::ffmme_internal
