// Interpolation of known polynomials, under true bounds and false ones.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <random>
#include <set>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "base/testing/status.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "interp/internal/alphabet.h"
#include "interp/internal/box.h"
#include "interp/internal/digits.h"
#include "interp/internal/substitution.h"
#include "interp/interpolate.h"

namespace mme {
namespace {

using interp_internal::Alphabet;
using interp_internal::Digits;
using Point = absl::Span<const Integer>;

Rational Fraction(const Integer& a, const Integer& b) { return Rational(a, b); }

template <typename Number>
Number PlainValue(const Polynomial<Number>& f, Point point) {
  Number sum{};
  f.support().ForEachTerm([&](size_t term, Monomial monomial) {
    Integer product = 1;
    for (const auto [variable, exponent] : monomial) {
      product *= pow(point[variable], exponent);
    }
    sum = sum + f.coefficients()[term] * Number{Rational(product)};
  });
  return sum;
}

Polynomial<Rational> Make(size_t variables, std::vector<Term<Rational>> terms) {
  return Unwrap(Polynomial<Rational>::FromTerms(variables, std::move(terms)));
}

class InterpTest : public testing::Test {
 protected:
  // Often at the edge of the bounds, where neighbours are hardest to tell
  // apart.
  Rational DrawCoefficient(int64_t size, int64_t max_denominator) {
    const int64_t bottom =
        random_() % 2 == 0 ? std::max<int64_t>(max_denominator - Below(2), 1)
                           : 1 + Below(max_denominator);
    const int64_t tops[] = {1, size * bottom, 1 + Below(size * bottom)};
    return Fraction(tops[Below(3)] * (Below(2) == 0 ? 1 : -1), bottom);
  }

  template <typename Draw>
  auto DrawPolynomial(size_t variables, uint64_t degree, size_t terms,
                      Draw draw) {
    std::set<std::vector<uint64_t>> monomials;
    for (size_t i = 0; i < terms; ++i) {
      std::vector<uint64_t> exponents(variables);
      for (int64_t left = Below(degree + 1); left > 0; --left) {
        ++exponents[Below(variables)];
      }
      monomials.insert(exponents);
    }
    PolynomialBuilder<decltype(draw())> sum(variables);
    for (const auto& exponents : monomials) sum.AddExponents(draw(), exponents);
    return Unwrap(std::move(sum).Build());
  }

  // A box that records its points.
  BlackBox<Rational> BoxOf(const Polynomial<Rational>& f) {
    asked_.clear();
    return [this, f](Point point) {
      asked_.emplace_back(point.begin(), point.end());
      return PlainValue(f, point);
    };
  }

  int64_t Below(uint64_t limit) { return random_() % limit; }

  std::mt19937_64 random_{1};
  std::vector<std::vector<Integer>> asked_;
};

TEST_F(InterpTest, SplittingAndPeelingReadTheSameDigits) {
  const auto context = Unwrap(base_internal::Context::Create({}));
  for (int trial = 0; trial < 120; ++trial) {
    const int64_t size = 1 + Below(1 << Below(12));
    const int64_t max_denominator = 1 + Below(1 << Below(30));
    const Alphabet alphabet = Alphabet::Bounded(size, max_denominator);
    const Integer base = Integer(1) << alphabet.radix().bits;
    Digits digits;
    Rational value = 0;
    for (uint64_t degree = Below(150); degree-- > 0;) {
      value *= base;
      if (Below(1 + trial % 3 * 10) != 0) continue;
      digits.push_back({degree, DrawCoefficient(size, max_denominator)});
      value += digits.back().coefficient;
    }
    ASSERT_EQ(interp_internal::ValueAt(digits, base), value);
    for (const uint64_t peeled : {1, 7, 1000}) {
      ASSERT_TRUE(Unwrap(alphabet.Read(value, context, peeled)) == digits)
          << trial;
    }
    value += alphabet.radix().gap / 1000;
    ASSERT_FALSE(Unwrap(alphabet.Read(value, context)).has_value());
  }
}

TEST_F(InterpTest, ReadsTheSmallestTermAboveTheLargestTail) {
  const auto context = Unwrap(base_internal::Context::Create({}));
  // The size 63/4 makes the base exactly 4 size / gap + 1.
  const Rational size = Fraction(63, 4);
  const Alphabet alphabet = Alphabet::Listed({1, -1, size, -size});
  ASSERT_EQ(alphabet.radix().bits, 6);
  for (const int sign : {1, -1}) {
    Digits digits = {{100, 1}};
    for (uint64_t i = 100; i-- > 0;) digits.push_back({i, sign * size});
    const Rational value = interp_internal::ValueAt(digits, 64);
    EXPECT_TRUE(Unwrap(alphabet.Read(value, context, 1)) == digits);
  }
}

TEST_F(InterpTest, OneVariableTakesOneValueAndTwoChecks) {
  for (const int64_t max_denominator : {1, 2, 100}) {
    const auto f = DrawPolynomial(
        1, 2000, 40, [&] { return DrawCoefficient(100, max_denominator); });
    const auto found = Unwrap(Interpolate(
        BoxOf(f), {.max_coefficient = 100, .max_denominator = max_denominator},
        {.checks = 2}));
    EXPECT_TRUE(found == f);
    EXPECT_EQ(asked_.size(), 3);
  }
}

TEST_F(InterpTest, RecoversRandomPolynomials) {
  for (int trial = 0; trial < 240; ++trial) {
    const size_t variables = 1 + Below(5);
    const uint64_t degree = Below(6);
    const size_t terms = Below(6);
    const int64_t size = 1 + Below(1 << Below(8));
    const int64_t max_denominator = trial % 2 == 0 ? 1 : 1 + Below(12);
    const auto f = DrawPolynomial(variables, degree, terms, [&] {
      return DrawCoefficient(size, max_denominator);
    });
    const auto found =
        Unwrap(Interpolate(BoxOf(f),
                           {.variables = variables,
                            .max_coefficient = size,
                            .max_denominator = max_denominator,
                            .max_degree = degree,
                            .max_terms = std::max<size_t>(terms + Below(2), 1)},
                           {.deterministic = trial % 3 == 0,
                            .seed = trial,
                            .small_primes_first = trial % 3 == 1}));
    ASSERT_TRUE(found == f) << trial;
  }
}

TEST_F(InterpTest, RecoversGaussianCoefficients) {
  const std::vector<GaussianRational> listed = {
      {1, 0}, {0, -1}, {Fraction(1, 2), Fraction(-7, 3)}, {-1000, 1}, {0, 1}};
  for (int trial = 0; trial < 60; ++trial) {
    InterpolationBounds bounds{
        .variables = size_t{1} + trial % 3, .max_degree = 6, .max_terms = 5};
    if (trial % 5 == 0) {
      bounds.max_coefficient = 1000;
      bounds.max_denominator = 3;
    } else {
      bounds.coefficients = listed;
    }
    const auto f = DrawPolynomial(bounds.variables, 6, 5,
                                  [&] { return listed[Below(listed.size())]; });
    const auto found = Unwrap(InterpolateGaussian(
        [&](Point point) { return PlainValue(f, point); }, bounds,
        {.deterministic = trial % 2 == 0, .seed = trial}));
    ASSERT_TRUE(found == f) << trial;
  }
}

TEST_F(InterpTest, SeesTermsThatCollideAndCancel) {
  // With D = 44, the primes 23, 29, 31, 37 and 41 of the first attempt turn
  // y into x^k for these k.
  for (const Rational& scale : {Rational(1), Fraction(1, 3)}) {
    for (const uint64_t k : {22, 16, 14, 8, 4}) {
      // (y - x^k) (2^k y - 3 x^k) vanishes at the marked point too.
      const Integer power = Integer(1) << k;
      const auto f = Make(2, {{scale * power, {0, 2}},
                              {-scale * (power + 3), {k, 1}},
                              {scale * 3, {2 * k, 0}},
                              {1, {1, 0}}});
      for (uint64_t seed = 0; seed < 12; ++seed) {
        const auto found =
            Unwrap(Interpolate(BoxOf(f),
                               {.variables = 2,
                                .max_coefficient = Integer(power + 3),
                                .max_denominator = denominator(scale),
                                .max_degree = 44,
                                .max_terms = 4},
                               {.deterministic = seed == 0, .seed = seed}));
        ASSERT_TRUE(found == f);
      }
    }
  }
}

TEST_F(InterpTest, ConfirmsOnlyTheTrueImage) {
  std::vector<Term<Rational>> terms(7, {1, std::vector<uint64_t>(8)});
  for (size_t i = 0; i < terms.size(); ++i) terms[i].exponents[i + 1] = 1;
  const auto f = Make(8, terms);
  const BlackBox<GaussianRational> black_box = [&](Point point) {
    return GaussianRational{PlainValue(f, point), 0};
  };
  const InterpolationBounds bounds{.variables = 8,
                                   .coefficients = {{1, 0}, {-1, 0}},
                                   .max_degree = 2,
                                   .max_terms = 7};
  const auto context = Unwrap(base_internal::Context::Create({}));
  const interp_internal::Box box(black_box, bounds, context, 0, 0);

  // Modulo 3 all terms collide in the constant 7, which at 8 looks like x - 1.
  const interp_internal::Substitution bad(box, 3);
  const auto false_image = *Unwrap(bad.FindImage(box.alphabet()));
  EXPECT_TRUE(false_image.real == (Digits{{1, 1}, {0, -1}}));
  EXPECT_FALSE(Unwrap(bad.Confirm(false_image)));
  EXPECT_FALSE(Unwrap(bad.Lift(false_image)).has_value());

  const interp_internal::Substitution good(box, 17);
  const auto image = *Unwrap(good.FindImage(box.alphabet()));
  EXPECT_EQ(image.real.size(), 7);
  EXPECT_TRUE(Unwrap(good.Confirm(image)));
  EXPECT_TRUE((Unwrap(good.Lift(image)))->support() == f.support());
  EXPECT_TRUE(Unwrap(Interpolate(BoxOf(f), bounds, {.deterministic = true})) ==
              f);
}

TEST_F(InterpTest, TheSeedFixesThePoints) {
  const auto f = Make(3, {{5, {4, 0, 9}}, {-2, {0, 7, 1}}});
  const auto points = [&](const InterpolationOptions& options) {
    const InterpolationBounds bounds{
        .variables = 3, .max_coefficient = 5, .max_degree = 13, .max_terms = 2};
    Unwrap(Interpolate(BoxOf(f), bounds, options));
    return asked_;
  };
  EXPECT_EQ(points({.seed = 7}), points({.seed = 7}));
  EXPECT_NE(points({.seed = 7}), points({.seed = 8}));
  EXPECT_NE(points({}), points({}));
  EXPECT_EQ(points({.deterministic = true}), points({.deterministic = true}));
}

TEST_F(InterpTest, EveryBoundThatIsTooSmallIsAnError) {
  for (int trial = 0; trial < 240; ++trial) {
    const size_t variables = 1 + Below(3);
    const auto f = DrawPolynomial(variables, 5, 4, [&] {
      return DrawCoefficient(300, trial % 5 < 3 ? 1 : 8);
    });
    InterpolationBounds bounds{.variables = variables,
                               .max_degree = f.support().total_degree(),
                               .max_terms = f.terms()};
    for (const Rational& c : f.coefficients()) {
      bounds.max_coefficient =
          std::max<Rational>(bounds.max_coefficient, abs(c));
      bounds.max_denominator =
          std::max<Integer>(bounds.max_denominator, denominator(c));
    }
    if (trial % 4 == 0 && bounds.max_denominator > 1) {
      --bounds.max_denominator;
    } else if (trial % 4 == 1 && bounds.max_degree > 0) {
      --*bounds.max_degree;
    } else if (trial % 4 == 2 && bounds.max_terms > 1) {
      --*bounds.max_terms;
    } else {
      bounds.max_coefficient *= Fraction(1 + Below(99), 100);
    }
    const auto found = Interpolate(
        BoxOf(f), bounds, {.deterministic = trial % 3 == 0, .seed = trial});
    ASSERT_THAT(found, FailsWith(absl::StatusCode::kOutOfRange, "bound"))
        << trial;
  }
}

TEST_F(InterpTest, ACoefficientThatLooksLikeAPowerIsAnError) {
  // With the bound 1 the base is 8, where 64 x has the value of x^3.
  const auto found =
      Interpolate(BoxOf(Make(1, {{64, {1}}})), {.max_coefficient = 1});
  EXPECT_THAT(found,
              FailsWith(absl::StatusCode::kOutOfRange, "at a random point"));
}

TEST_F(InterpTest, ACoefficientOfListedPartsMustBeListed) {
  const auto found =
      InterpolateGaussian([](Point) { return GaussianRational{1, 1}; },
                          {.coefficients = {{1, 0}, {0, 1}}});
  EXPECT_THAT(found,
              FailsWith(absl::StatusCode::kOutOfRange, "1+1*I, which is not"));
}

TEST_F(InterpTest, ABoxThatIsNoPolynomialIsAnError) {
  const BlackBox<Rational> boxes[] = {
      [](Point x) { return Rational(abs(x[0])); },
      [](Point x) { return Fraction(1, x[0] * x[0] + 1); },
      [](Point x) { return Rational(Integer(x[0] * x[0] / 3)); },
      [](Point x) { return Rational(Integer(x[0] % 1000003)); },
      [this](Point) { return Rational(Below(1 << 30)); },
  };
  for (const BlackBox<Rational>& box : boxes) {
    for (int trial = 0; trial < 12; ++trial) {
      const auto found =
          Interpolate(box,
                      {.variables = size_t{1} + trial % 3,
                       .max_coefficient = 9,
                       .max_denominator = trial < 6 ? 1 : 5,
                       .max_degree = 4,
                       .max_terms = 3},
                      {.deterministic = trial % 2 == 0, .seed = trial});
      EXPECT_THAT(found, FailsWith(absl::StatusCode::kOutOfRange, "bound"));
    }
  }
}

TEST_F(InterpTest, RefusesHugeValuesBeforeAsking) {
  for (const size_t variables : {1, 3}) {
    for (const auto& [degree, memory] :
         {std::pair<uint64_t, uint64_t>{1000000, 1 << 20},
          {~uint64_t{0}, 0},
          {uint64_t{1} << 40, ~uint64_t{0}}}) {
      for (const bool deterministic : {false, true}) {
        const auto found =
            Interpolate(BoxOf(Make(variables, {})),
                        {.variables = variables,
                         .max_coefficient = 9,
                         .max_degree = degree,
                         .max_terms = 5},
                        {.deterministic = deterministic, .max_memory = memory});
        EXPECT_THAT(found,
                    FailsWith(absl::StatusCode::kResourceExhausted, "limit"));
        EXPECT_TRUE(asked_.empty());
      }
    }
  }
}

TEST_F(InterpTest, PassesOnFailureAndCancellation) {
  const InterpolationBounds bounds{
      .variables = 2, .max_coefficient = 9, .max_degree = 4, .max_terms = 3};
  const absl::Status failure = absl::OutOfRangeError("the box's own");
  EXPECT_EQ(Interpolate([&](Point) { return failure; }, bounds).status(),
            failure);
  const auto cancelled =
      Interpolate(BoxOf(Make(2, {{1, {1, 1}}})), bounds,
                  {.cancelled = [this] { return !asked_.empty(); }});
  EXPECT_THAT(cancelled, FailsWith(absl::StatusCode::kCancelled, "cancelled"));
  EXPECT_EQ(asked_.size(), 1);
}

TEST_F(InterpTest, RejectsSenselessBounds) {
  const std::pair<InterpolationBounds, const char*> senseless[] = {
      {{}, "bound on the coefficients"},
      {{.variables = 0, .max_coefficient = 1}, "no variables"},
      {{.variables = 2, .max_coefficient = 1, .max_degree = 3},
       "several variables need bounds"},
      {{.max_coefficient = 1, .max_denominator = 0},
       "bound on the denominators"},
      {{.max_coefficient = 1, .max_terms = 0}, "bound on the terms"},
      {{.max_coefficient = 1, .coefficients = {{1, 0}}}, "not both"},
  };
  for (const auto& [bounds, cause] : senseless) {
    EXPECT_THAT(Interpolate(BoxOf(Make(1, {})), bounds),
                FailsWith(absl::StatusCode::kInvalidArgument, cause));
  }
  EXPECT_THAT(
      Interpolate(nullptr, {.max_coefficient = 1}),
      FailsWith(absl::StatusCode::kInvalidArgument, "the black box is empty"));
}

}  // namespace
}  // namespace mme
