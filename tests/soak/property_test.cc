// A short soak of each method in each domain. A new method is covered as soon
// as its domain lists it.

#include <cstdint>
#include <string>

#include "gtest/gtest.h"
#include "tests/soak/trial.h"

namespace mme::soak {
namespace {

// A method that refuses most problems gets more tries.
constexpr int kRightAnswersWanted = 25;
constexpr uint64_t kMostTrials = 200;

class PropertyTest : public ::testing::TestWithParam<Subject> {};

TEST_P(PropertyTest, AgreesWithThePlainEvaluator) {
  int right = 0;
  for (uint64_t seed = 1; seed <= kMostTrials && right < kRightAnswersWanted;
       ++seed) {
    const auto [verdict, report] = RunTrial(GetParam(), seed);
    ASSERT_NE(verdict, Verdict::kWrong) << "seed " << seed << ": " << report;
    right += verdict == Verdict::kRight;
  }
  EXPECT_GT(right, 0) << "the method ran on no problem";
}

INSTANTIATE_TEST_SUITE_P(All, PropertyTest, ::testing::ValuesIn(AllSubjects()),
                         [](const auto& subject) {
                           return subject.param.Name();
                         });

}  // namespace
}  // namespace mme::soak
