// @mme//ffmme/compose as released in 1.0.0.

#include "ffmme/compose/compose.h"

#include <cstdint>

#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace {

TEST(ReleasedCompose, EveryMethod) {
  using Poly = mme::Polynomial<uint64_t>;
  const Poly f = Poly::FromTerms(2, {{1, {1, 1}}}).value();
  const Poly g = Poly::Dense({2}, {1, 1}).value();
  const Poly h = Poly::Dense({3}, {1, 0, 1}).value();
  const mme::Modular ring{101};
  const Poly composed = mme::Compose(ring, f, {g, g}, h).value();
  EXPECT_THAT(composed.coefficients(), ::testing::ElementsAre(0, 2));
  for (const char* method : {"brent-kung", "evaluation", "horner"}) {
    EXPECT_TRUE(mme::Compose(ring, f, {g, g}, h, {.method = method}).value() ==
                composed);
  }
}

}  // namespace
