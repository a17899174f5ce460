// Every method, on jobs too large to finish here: it reports progress, stops
// when it is cancelled, and returns a status when the address space runs out.

#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/testing/status.h"
#include "gtest/gtest.h"
#include "mme.h"
#include "tests/soak/large_jobs.h"
#include "tests/soak/trial.h"

namespace mme::soak {
namespace {

// The first large job that the method takes and expects to work on for a while,
// or null.
const LargeJob* LongJob(const std::string& domain, const Options& options) {
  for (const LargeJob& job : LargeJobs(domain)) {
    const absl::StatusOr<Plan> plan =
        Unwrap(Evaluator::Create(job.request, job.polynomials, options))
            .MakePlan(job.points, /*all=*/false);
    if (!plan.ok() || !plan->choice.ok()) continue;
    const Cost& cost = *plan->candidates[*plan->choice].cost;
    if (cost.total_seconds() > 0.002) return &job;
  }
  return nullptr;
}

// Planning polls as often as evaluating does before the planner's own poll, so
// the poll that cancels here is the method's second.
absl::Status CancelInsideMethod(const LargeJob& job, Options options) {
  std::atomic<int64_t> polls = 0;
  int64_t allowed = INT64_MAX;
  options.cancelled = [&] { return ++polls > allowed; };
  const Evaluator f =
      Unwrap(Evaluator::Create(job.request, job.polynomials, options));
  polls = 0;
  f.MakePlan(job.points, /*all=*/false).IgnoreError();
  allowed = polls.exchange(0) + 2;
  return f.Evaluate(job.points).status();
}

// Cancels at the first report of progress.
absl::Status CancelOnProgress(const LargeJob& job, Options options) {
  std::atomic<bool> reported = false;
  options.progress = [&](double) { reported = true; };
  options.cancelled = [&] { return reported.load(); };
  return Evaluate(job.request, job.polynomials, job.points, options).status();
}

// Evaluates for a moment with that much more address space, and exits with 0 if
// the call returns a fitting status.
void EvaluateWithin(size_t bytes, const LargeJob& job, Options options) {
  size_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  const rlim_t most = pages * sysconf(_SC_PAGESIZE) + bytes;
  const rlimit limit{most, most};
  setrlimit(RLIMIT_AS, &limit);
  // The library must find the limit itself, and leave room for its threads.
  options.max_memory = 0;
  options.threads = 4;
  options.cancelled = [] { return std::clock() > CLOCKS_PER_SEC / 60; };
  const absl::Status status =
      Evaluate(job.request, job.polynomials, job.points, options).status();
  std::_Exit(status.ok() || absl::IsCancelled(status) ||
                     absl::IsResourceExhausted(status)
                 ? 0
                 : 1);
}

class LimitsTest : public ::testing::TestWithParam<Subject> {};

TEST_P(LimitsTest, EndsInAStatus) {
  const Options options{
      .method = GetParam().method, .threads = 1, .max_memory = 96 << 20};
  const LargeJob* job = LongJob(GetParam().domain, options);
  if (job == nullptr) {
    ASSERT_TRUE(GetParam().RefusesAllWork()) << "it needs a job";
    for (const LargeJob& refused : LargeJobs(GetParam().domain)) {
      EXPECT_THAT(CancelOnProgress(refused, options),
                  FailsWith(absl::StatusCode::kResourceExhausted, "limit"));
    }
    return;
  }
  EXPECT_THAT(CancelInsideMethod(*job, options),
              FailsWith(absl::StatusCode::kCancelled, "cancelled"));
  EXPECT_THAT(CancelOnProgress(*job, options),
              FailsWith(absl::StatusCode::kCancelled, "cancelled"));
  for (const size_t mebibytes : {6, 20}) {
    EXPECT_EXIT(EvaluateWithin(mebibytes << 20, *job, options),
                ::testing::ExitedWithCode(0), "");
  }
}

// Each method runs in the domains that have code of their own for it. The other
// domains hand their work to those.
std::vector<Subject> DistinctSubjects() {
  std::vector<Subject> subjects = AllSubjects();
  std::erase_if(subjects, [](const Subject& subject) {
    const std::string& domain = subject.domain;
    const bool hands_on = domain == "gaussian" || domain.ends_with("digits") ||
                          domain.ends_with("doubles");
    return subject.formulas || hands_on != (subject.method == "auto");
  });
  return subjects;
}

INSTANTIATE_TEST_SUITE_P(All, LimitsTest,
                         ::testing::ValuesIn(DistinctSubjects()),
                         [](const auto& subject) {
                           return subject.param.Name();
                         });

}  // namespace
}  // namespace mme::soak
