// @mme//ffmme/tree:interpolate as released in 1.0.0.

#include "ffmme/tree/interpolate.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace {

TEST(ReleasedTree, InterpolateValues) {
  const mme::Modular ring{101};
  const auto f = mme::InterpolateValues(ring, {0, 1, 2}, {1, 2, 5}).value();
  EXPECT_THAT(f.coefficients(), ::testing::ElementsAre(1, 0, 1));
  EXPECT_EQ(mme::InterpolateValues(ring, {1, 102}, {1, 2}, {.threads = 1})
                .status()
                .code(),
            absl::StatusCode::kInvalidArgument);
}

}  // namespace
