#include <cmath>
#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

#include "absl/status/status.h"
#include "base/internal/context.h"
#include "base/testing/status.h"
#include "ffmme/ffmme.h"
#include "ffmme/published/heterogeneous/basis.h"
#include "ffmme/published/heterogeneous/division.h"
#include "ffmme/published/heterogeneous/reduction.h"
#include "ffmme/testing/problem.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme::ffmme_internal::plane {
namespace {

using ffmme_testing::Check;
using ffmme_testing::ProblemMaker;

constexpr uint64_t kPrime = 1000003;

class PlaneTest : public ::testing::Test {
 protected:
  Weighted RandomPolynomial(size_t weight, size_t degree) {
    Weighted f(field, weight, degree + 1);
    for (size_t level = 0; level <= degree; ++level) {
      for (size_t b = 0; b < f.LengthOf(level); ++b) {
        *f.at(level, b) = 1 + random() % (kPrime - 1);
      }
    }
    return f;
  }

  Elements RandomPoints(size_t count) {
    Elements points(2 * count);
    for (uint64_t& coordinate : points) coordinate = random() % kPrime;
    return points;
  }

  // Term by term.
  uint64_t ValueAt(const Tuple& tuple, const uint64_t* point) const {
    const WordModulus& p = field.prime();
    uint64_t sum = 0;
    for (const Weighted& f : tuple) {
      f.ForEachTerm(field, [&](size_t a, size_t b, const uint64_t* c) {
        sum +=
            *c * p.Power(point[0], a) % kPrime * p.Power(point[1], b) % kPrime;
      });
    }
    return sum % kPrime;
  }

  const base_internal::Context context =
      Unwrap(base_internal::Context::Create({}));
  const Field field{kPrime, {0, 1}, {0, 1}};
  const PolynomialRing ring =
      Unwrap(PolynomialRing::Create(kPrime, 1 << 16, context));
  const Algebra algebra{field, ring};
  std::mt19937_64 random{1};
};

TEST_F(PlaneTest, DivisionLeavesAReducedRemainder) {
  for (size_t weight : {1, 2, 4, 64}) {
    for (size_t dropped : {0, 1}) {  // Makes the leading monomial mixed.
      Weighted b = RandomPolynomial(weight, 9);
      if (weight < 9 && dropped == 1) *b.at(9, 9 / weight) = 0;
      const size_t beta = LeadingExponentOfY(field, b);
      *b.at(9, beta) = 1;
      const Weighted a = RandomPolynomial(weight, 45);
      const Weighted r = Remainder(algebra, a, b);
      r.ForEachTerm(field, [&](size_t x, size_t y, const uint64_t* /*c*/) {
        EXPECT_TRUE(y < beta || x < 9 - weight * beta);
      });
      const Elements point = RandomPoints(1);
      EXPECT_EQ(ValueAt({a}, point.data()),
                (ValueAt({Quotient(algebra, a, b)}, point.data()) *
                     ValueAt({b}, point.data()) +
                 ValueAt({r}, point.data())) %
                    kPrime);
    }
  }
}

TEST_F(PlaneTest, BasesVanishAndAreLeast) {
  const size_t n = 23;
  const Elements points = RandomPoints(n);
  for (size_t i = 0; i <= 5; ++i) {
    const Weighted b = *Unwrap(BasisElement(field, points, i, context));
    for (size_t j = 0; j < n; ++j) EXPECT_EQ(ValueAt({b}, &points[2 * j]), 0U);
    const size_t delta = b.levels() - 1;
    EXPECT_LE(delta * delta, (n << (i + 1)));  // Inequality (5).
    size_t lower = LeadingExponentOfY(field, b);
    if (i == 0) {
      EXPECT_EQ(lower, delta) << "B_0 is axial";
      continue;
    }
    for (size_t level = 0; level < delta; ++level) lower += b.LengthOf(level);
    EXPECT_EQ(lower, n) << "random points allow no earlier dependency";
  }
}

TEST_F(PlaneTest, AVerticalLineNeedsAChangeOfVariables) {
  const Elements line = {1, 0, 1, 1, 1, 2};
  EXPECT_FALSE(Unwrap(BasisElement(field, line, 0, context)).has_value());
  EXPECT_NE(
      Unwrap(BuildRecursiveBasis(kPrime, {0, 1}, line, context)).lambda[0], 0U);
  // No line's direction in F_2 is free, so lambda comes from an extension.
  EXPECT_GT(
      Unwrap(BuildRecursiveBasis(2, {0, 1}, {0, 0, 0, 1, 1, 0, 1, 1}, context))
          .field.words(),
      1U);
}

TEST_F(PlaneTest, ReductionsKeepTheBoundsOfLemmas6And7) {
  const double n = 12;
  const Elements points = RandomPoints(12);
  const Basis basis =
      Unwrap(BuildRecursiveBasis(kPrime, {0, 1}, points, context)).bases[1];
  for (double beta : {64, 200}) {
    const double d = beta * n;
    const auto bound = [](size_t i, double size) {
      return std::sqrt(std::ldexp(size, static_cast<int>(i)));
    };
    Tuple tuple;
    for (size_t i = 0; std::exp2(i) <= 2 * d; ++i) {
      tuple.push_back(
          RandomPolynomial(size_t{1} << i, static_cast<size_t>(bound(i, d))));
    }
    ReductionSteps steps;
    const Tuple reduced = Reduce(algebra, tuple, basis, &steps);
    ASSERT_EQ(steps.remainders.size(), tuple.size() - 1);
    const double eta = std::pow(1 + std::sqrt(2 / beta), 2);
    for (size_t i = 0; i < steps.remainders.size(); ++i) {
      EXPECT_LE(steps.remainders[i].levels(), bound(i, d) + 1);
      EXPECT_LE(steps.projections[i].levels(), bound(i, eta * d) + 1);
    }
    EXPECT_LE(SizeOfTuple(reduced),
              std::pow(std::sqrt(0.5) + 2 / std::sqrt(beta), 2) * d);
    for (size_t j = 0; j < points.size(); j += 2) {
      EXPECT_EQ(ValueAt(reduced, &points[j]), ValueAt(tuple, &points[j]));
    }
  }
}

template <typename Domain>
void ExpectRight(const Domain& ring, const Integer& size, uint64_t length) {
  ProblemMaker maker(size, /*seed=*/length);
  std::vector<std::vector<Integer>> lines;
  for (int i = 0; i < 9; ++i) {
    lines.push_back({i % 3 == 0 ? Integer(1) : i % size, i / 2 * 2 % size});
  }
  const std::vector<Polynomial<Integer>> system = {
      maker.Dense({length, length / 2}), Polynomial<Integer>(2)};
  for (const auto& points :
       {maker.List(2, 1), maker.List(2, 13), maker.Grid({3, 4}),
        Unwrap(PointSet<Integer>::FromRows(2, lines))}) {
    EXPECT_EQ(Check(ring, {system, points}, {.method = "heterogeneous"}),
              absl::OkStatus());
  }
}

TEST(HeterogeneousTest, AgreesWithNtlOnAnyPoints) {
  for (uint64_t p : {kPrime, UINT64_MAX - 58}) ExpectRight(Modular{p}, p, 50);
  for (uint64_t p : {2, 5}) ExpectRight(Modular{p}, p, 14);
  for (int p : {2, 7}) {
    const Extension field = Unwrap(Extension::OfDegree(p, 2));
    ExpectRight(field, field.size(), 12);
  }
}

TEST(HeterogeneousTest, PreparedPointsServeManyPolynomials) {
  ProblemMaker maker(kPrime, /*seed=*/2);
  const auto word = [](const Integer& n) { return static_cast<uint64_t>(n); };
  const auto points = maker.List(2, 150).Map(word);
  const auto prepared = Unwrap(Prepare(
      Modular{kPrime}, points, {.method = "heterogeneous", .threads = 2}));
  for (uint64_t degree : {3, 17, 110}) {
    const auto f = maker.Simplex(2, degree).Map(word);
    EXPECT_EQ(
        Unwrap(prepared.Evaluate(f)),
        Unwrap(Evaluate(Modular{kPrime}, f, points, {.method = "horner"})));
  }
}

TEST(HeterogeneousTest, SaysWhyItCannotRun) {
  ProblemMaker maker(7, /*seed=*/3);
  const auto refusal = [&](uint64_t modulus, const Polynomial<Integer>& f) {
    return Check(Modular{modulus}, {{f}, maker.List(f.variables(), 4)},
                 {.method = "heterogeneous"});
  };
  EXPECT_THAT(refusal(9, maker.Dense({2, 2})),
              FailsWith(absl::StatusCode::kFailedPrecondition, "not prime"));
  EXPECT_THAT(
      refusal(7, maker.Dense({2, 2, 2})),
      FailsWith(absl::StatusCode::kFailedPrecondition, "two variables"));
  EXPECT_THAT(refusal(7, maker.Sparse(2, 3, 1 << 30)),
              FailsWith(absl::StatusCode::kResourceExhausted, "would need"));
}

}  // namespace
}  // namespace mme::ffmme_internal::plane
