// @mme//interp as released in 1.0.0.

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "interp/interpolate.h"

namespace {

using Point = absl::Span<const mme::Integer>;

TEST(ReleasedInterp, Rationals) {
  const mme::BlackBox<mme::Rational> box = [](Point x) {
    return mme::Rational(mme::Integer(x[0] * x[0] - 2 * x[1]), 2);
  };
  const auto never = [] { return false; };
  const auto by_place = mme::Interpolate(
      box, mme::InterpolationBounds{2, 3, 2, {}, 4, 5},
      mme::InterpolationOptions{true, 1, 9, false, 2, 0, never});
  const auto by_name = mme::Interpolate(box,
                                        {.variables = 2,
                                         .max_coefficient = 3,
                                         .max_denominator = 2,
                                         .coefficients = {},
                                         .max_degree = 4,
                                         .max_terms = 5},
                                        {.deterministic = false,
                                         .seed = 1,
                                         .attempts = 30,
                                         .small_primes_first = true,
                                         .checks = 2,
                                         .max_memory = 1 << 30,
                                         .cancelled = never});
  const auto f = mme::Polynomial<mme::Rational>::FromTerms(
      2, {{mme::Rational(1, 2), {2, 0}}, {-1, {0, 1}}});
  EXPECT_TRUE(by_place.value() == f.value());
  EXPECT_TRUE(by_name.value() == f.value());
  EXPECT_EQ(mme::Interpolate(box, {2, 3, 2, {}, 1, 5}).status().code(),
            absl::StatusCode::kOutOfRange);
}

TEST(ReleasedInterp, GaussianRationals) {
  const mme::GaussianRational i{0, 1};
  const auto box = [](Point x) {
    return mme::GaussianRational{0, mme::Rational(x[0])};
  };
  const auto f = mme::InterpolateGaussian(box, {.coefficients = {i}}).value();
  EXPECT_THAT(f.support().degrees(), ::testing::ElementsAre(1));
  EXPECT_TRUE(f.coefficients().back() == i);
  EXPECT_TRUE(
      mme::InterpolateGaussian(box, {.max_coefficient = 1}, {}).value() == f);
}

}  // namespace
