#include "bench/growth/growth.h"

#include <cstdint>
#include <fstream>
#include <iterator>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "bench/growth/curve.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme::bench {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

int RunGrowth(std::string argument, const Series& series) {
  char* argv[] = {nullptr, argument.data()};
  return GrowthMain(2, argv, {{"study", "a < b", "Size", {series}}});
}

absl::StatusOr<Sample> Quadratic(int64_t n) {
  return Sample{1.0 * n, 1e-6 * n * n};
}

TEST(GrowthTest, FitsOnlyTheLastThreeSamples) {
  const Curve curve{"", {{1, 50}, {4, 8}, {16, 64}, {64, 512}}};
  EXPECT_NEAR(FittedExponent(curve).value(), 1.5, 1e-12);
}

TEST(GrowthTest, TableLeavesMissingSizesBlank) {
  EXPECT_EQ(GrowthTable("N", {{"a", {{1, 1}, {2, 4}}}, {"b", {{2, 0.5}}}}),
            "| N | a (s) | b (s) |\n"
            "| ---: | ---: | ---: |\n"
            "| 1 | 1 | |\n"
            "| 2 | 4 | 0.5 |\n"
            "| Exponent | 2.00 | |\n");
}

TEST(GrowthTest, WritesAPlotWithTheExponent) {
  ASSERT_EQ(RunGrowth("--plots=" + testing::TempDir(),
                      {"square", Doublings(16, 4096), Quadratic}),
            0);
  std::ifstream file(testing::TempDir() + "/study.svg");
  EXPECT_THAT(std::string(std::istreambuf_iterator<char>(file), {}),
              AllOf(HasSubstr("a &lt; b"), HasSubstr("square: exponent 2.00")));
}

TEST(GrowthTest, ReportsFailureAndWrongUsage) {
  const Series failing{
      "", {1}, [](int64_t) { return absl::InternalError(""); }};
  EXPECT_EQ(RunGrowth("study", failing), 1);
  EXPECT_EQ(RunGrowth("no-such-study", failing), 2);
}

}  // namespace
}  // namespace mme::bench
