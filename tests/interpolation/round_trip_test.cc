// Interpolation undoes evaluation.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <random>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "base/testing/status.h"
#include "gtest/gtest.h"
#include "interp/interpolate.h"
#include "numeric/numeric.h"

namespace mme {
namespace {

using Gaussian = Polynomial<GaussianRational>;

void ExpectRoundTrip(const Gaussian& f, const InterpolationBounds& bounds,
                     const InterpolationOptions& options) {
  const auto prepared = Unwrap(Prepare(GaussianRationals{}, f));
  const auto box =
      [&](absl::Span<const Integer> x) -> absl::StatusOr<GaussianRational> {
    std::vector<GaussianRational> row;
    for (const Integer& coordinate : x) row.push_back({coordinate, 0});
    MME_ASSIGN_OR_RETURN(const auto point,
                         PointSet<GaussianRational>::List(x.size(), 1, row));
    MME_ASSIGN_OR_RETURN(auto values, prepared.Evaluate(point));
    return std::move(values[0]);
  };
  EXPECT_TRUE(Unwrap(InterpolateGaussian(box, bounds, options)) == f);
}

// Up to `terms` terms within `bounds`.
Gaussian Draw(const InterpolationBounds& bounds, size_t terms, bool is_real,
              uint64_t seed) {
  std::mt19937_64 random(seed);
  const auto draw_part = [&] {
    const Integer bottom = 1 + random() % bounds.max_denominator;
    const Integer most = numerator(bounds.max_coefficient) * bottom;
    return Rational(Integer(random() % (2 * most + 1) - most), bottom);
  };
  std::map<std::vector<uint64_t>, GaussianRational> drawn;
  for (size_t i = 0; i < terms; ++i) {
    std::vector<uint64_t> exponents(bounds.variables);
    uint64_t left = *bounds.max_degree;
    for (uint64_t& exponent : exponents)
      left -= exponent = random() % (left + 1);
    std::shuffle(exponents.begin(), exponents.end(), random);
    drawn[exponents] = {draw_part(), is_real ? Rational(0) : draw_part()};
  }
  PolynomialBuilder<GaussianRational> sum(bounds.variables);
  for (const auto& [exponents, c] : drawn) sum.AddExponents(c, exponents);
  return Unwrap(std::move(sum).Build());
}

// The trials include zero, constants and the denominator bound 1.
TEST(RoundTripTest, SmallPolynomials) {
  for (uint64_t trial = 0; trial < 210; ++trial) {
    SCOPED_TRACE(trial);
    const InterpolationBounds bounds{.variables = 1 + trial / 3 % 4,
                                     .max_coefficient = 1 + trial,
                                     .max_denominator = 1 + trial % 3 * 4,
                                     .max_degree = trial % 5 * 2,
                                     .max_terms = 6};
    ExpectRoundTrip(Draw(bounds, trial % 7, trial % 11 < 8, trial), bounds,
                    {.deterministic = trial % 2 == 0, .seed = trial});
  }
}

TEST(RoundTripTest, TermsThatCollideAndCancel) {
  // With D = 30, each prime p up to 31 turns y into x^(31 mod p).
  const InterpolationBounds bounds{
      .variables = 2, .max_coefficient = 1, .max_degree = 30, .max_terms = 2};
  for (uint64_t k = 0; k <= 14; ++k) {
    const Gaussian f =
        Unwrap(Gaussian::FromTerms(2, {{{1, 0}, {0, 1}}, {{-1, 0}, {k, 0}}}));
    for (uint64_t seed = 0; seed < 6; ++seed) {
      ExpectRoundTrip(f, bounds, {.deterministic = seed == 0, .seed = seed});
    }
  }
}

TEST(RoundTripTest, LongSparseAndDensePolynomials) {
  for (const auto& [degree, terms] : {std::pair{100000, 1000}, {3000, 9000}}) {
    const InterpolationBounds bounds{
        .max_coefficient = 100, .max_denominator = 100, .max_degree = degree};
    ExpectRoundTrip(Draw(bounds, terms, true, 1), bounds, {.seed = 1});
  }
}

TEST(RoundTripTest, CoordinatesOfAMillionBits) {
  const InterpolationBounds bounds{.variables = 6,
                                   .max_coefficient = 100,
                                   .max_denominator = 100,
                                   .max_degree = 10,
                                   .max_terms = 30};
  ExpectRoundTrip(Draw(bounds, 30, true, 1), bounds,
                  {.seed = 1, .small_primes_first = false});
}

}  // namespace
}  // namespace mme
