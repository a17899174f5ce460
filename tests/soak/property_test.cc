// A short soak of each method in each domain. A new method is covered as soon
// as its domain lists it.

#include <cstdint>
#include <string>

#include "gtest/gtest.h"
#include "tests/soak/trial.h"

namespace mme::soak {
namespace {

constexpr int kRightAnswersWanted = 25;
// Some trials are meant to be refused. Too few are of empty problems for those
// to reach the count.
constexpr uint64_t kMostTrials = 100;

class PropertyTest : public ::testing::TestWithParam<Subject> {};

TEST_P(PropertyTest, AgreesWithThePlainEvaluator) {
  const Verdict wanted =
      GetParam().RefusesAllWork() ? Verdict::kRefused : Verdict::kRight;
  int right = 0;
  for (uint64_t seed = 1; seed <= kMostTrials && right < kRightAnswersWanted;
       ++seed) {
    const auto [verdict, report] = RunTrial(GetParam(), seed);
    ASSERT_NE(verdict, Verdict::kWrong) << "seed " << seed << ": " << report;
    right += verdict == wanted;
  }
  EXPECT_EQ(right, kRightAnswersWanted) << "the method ran on too few problems";
}

INSTANTIATE_TEST_SUITE_P(All, PropertyTest, ::testing::ValuesIn(AllSubjects()),
                         [](const auto& subject) {
                           return subject.param.Name();
                         });

}  // namespace
}  // namespace mme::soak
