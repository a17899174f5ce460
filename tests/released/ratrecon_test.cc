// @mme//ratrecon as released in 1.0.0.

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "ratrecon/continued_fraction.h"
#include "ratrecon/reconstruct.h"

namespace {

TEST(ReleasedRatrecon, ContinuedFractions) {
  const auto quotients = mme::QuotientSequence(355, 113).value();
  EXPECT_THAT(quotients, ::testing::ElementsAre(3, 7, 16));
  EXPECT_EQ(mme::Convergent(quotients, 1).value(), mme::Rational(22, 7));
  EXPECT_EQ(mme::LastConvergent(314159, 100000, 1000).value(),
            mme::Rational(355, 113));
}

TEST(ReleasedRatrecon, Reconstruction) {
  const mme::Rational third(1, 3);
  EXPECT_EQ(mme::ReconstructFromApproximation(43, 128, 3).value(), third);
  EXPECT_EQ(mme::ReconstructFromResidue(34, 101).value(), third);
  EXPECT_EQ(mme::ReconstructFromResidue(34, 101, 2, 9).value(), third);
  EXPECT_EQ(mme::ReconstructFromResidue(34, 101, 2, 2).status().code(),
            absl::StatusCode::kOutOfRange);
  EXPECT_EQ(mme::SimplestBetween(3, 5, 10).value(), third);
  EXPECT_EQ(
      mme::SimplestBetween(mme::Rational(3, 10), mme::Rational(1, 2)).value(),
      third);
}

}  // namespace
