// Every method, on jobs too large to finish here: it stops when it is
// cancelled, and returns a status when the address space runs out.

#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "gtest/gtest.h"
#include "mme.h"
#include "tests/soak/large_jobs.h"
#include "tests/soak/trial.h"

namespace mme::soak {
namespace {

class LimitsTest : public ::testing::TestWithParam<Subject> {
 protected:
  // The first large job that the method takes, and expects to work on for a
  // while; or null.
  const LargeJob* LongJob() const {
    for (const LargeJob& job : LargeJobs(GetParam().domain)) {
      const absl::StatusOr<Plan> plan =
          Evaluator::Create(job.request, job.polynomials, OneThread())
              ->MakePlan(job.points, /*all=*/false);
      if (!plan.ok() || !plan->choice.ok()) continue;
      const Cost& cost = *plan->candidates[*plan->choice].cost;
      if (cost.setup_seconds + cost.seconds > 0.005) return &job;
    }
    return nullptr;
  }

  Options OneThread() const {
    return {.method = GetParam().method, .threads = 1};
  }
};

TEST_P(LimitsTest, StopsWhenCancelled) {
  const LargeJob* job = LongJob();
  if (job == nullptr) GTEST_SKIP() << "no job here keeps the method busy";
  std::atomic<int64_t> polls = 0;
  int64_t allowed = INT64_MAX;
  Options options = OneThread();
  options.cancelled = [&] { return ++polls > allowed; };
  const Evaluator f =
      *Evaluator::Create(job->request, job->polynomials, options);
  // Planning polls as often as evaluating does before the planner's own poll,
  // so the poll that cancels is the method's second.
  polls = 0;
  ASSERT_TRUE(f.MakePlan(job->points, /*all=*/false).ok());
  allowed = polls.exchange(0) + 2;
  const absl::Status status = f.Evaluate(job->points).status();
  EXPECT_TRUE(absl::IsCancelled(status)) << status;
}

// Evaluates for a moment with that much more address space, and exits with 0 if
// the call returns a fitting status.
void EvaluateWithin(size_t bytes, const LargeJob& job, Options options) {
  size_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  const rlim_t most = pages * sysconf(_SC_PAGESIZE) + bytes;
  const rlimit limit{most, most};
  setrlimit(RLIMIT_AS, &limit);
  options.cancelled = [] { return std::clock() > CLOCKS_PER_SEC / 40; };
  const absl::Status status =
      Evaluate(job.request, job.polynomials, job.points, options).status();
  std::_Exit(status.ok() || absl::IsCancelled(status) ||
                     absl::IsResourceExhausted(status)
                 ? 0
                 : 1);
}

TEST_P(LimitsTest, SurvivesALimitOnAddressSpace) {
  const LargeJob* job = LongJob();
  if (job == nullptr) GTEST_SKIP() << "no job here keeps the method busy";
  for (const size_t mebibytes : {6, 16}) {
    EXPECT_EXIT(EvaluateWithin(mebibytes << 20, *job, OneThread()),
                ::testing::ExitedWithCode(0), "")
        << mebibytes << " MiB";
  }
}

INSTANTIATE_TEST_SUITE_P(All, LimitsTest, ::testing::ValuesIn(AllSubjects()),
                         [](const auto& subject) {
                           return subject.param.Name();
                         });

}  // namespace
}  // namespace mme::soak
