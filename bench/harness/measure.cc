#include "bench/harness/measure.h"

#include <malloc.h>

#include <algorithm>
#include <cstddef>
#include <fstream>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/status_macros.h"
#include "base/options.h"
#include "bench/harness/problem.h"
#include "bench/harness/workload.h"
#include "bench/timing.h"
#include "benchmark/benchmark.h"

namespace mme::bench {
namespace {

constexpr double kMebibyte = 1 << 20;

// Keeps the fastest repetition, and prints nothing.
class FastestReporter final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      seconds_ = std::min(seconds_, run.real_accumulated_time / run.iterations);
    }
  }

  double seconds() const { return seconds_; }

 private:
  double seconds_ = std::numeric_limits<double>::infinity();
};

// Repeats work that has run once, in `first_seconds`, and returns its best
// time.
absl::StatusOr<double> Repeat(absl::FunctionRef<absl::Status()> work,
                              double first_seconds) {
  constexpr double kBudgetSeconds = 0.3, kLongSeconds = 2;
  if (first_seconds > kLongSeconds) return first_seconds;
  absl::Status status;
  benchmark::RegisterBenchmark("work",
                               [&](benchmark::State& state) {
                                 for (auto _ : state) status.Update(work());
                               })
      ->Iterations(1)
      ->Repetitions(std::clamp(kBudgetSeconds / first_seconds, 2.0, 20.0))
      ->UseRealTime();
  FastestReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  benchmark::ClearRegisteredBenchmarks();
  MME_RETURN_IF_ERROR(status);
  return std::min(first_seconds, reporter.seconds());
}

double AllocatedBytes() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

// The most memory that was resident since ResetResidentPeak.
double ResidentPeakBytes() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") {
  }
  double kibibytes = 0;
  status >> kibibytes;
  return kibibytes * 1024;
}

// Gives free pages back first, so that reusing them counts as growth.
void ResetResidentPeak() {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << "5";
}

// These methods keep tables, and have a wider bound on memory.
bool IsSubQuadratic(const std::string& method) {
  return method == "patches" || method == "tree" || method == "nusken-ziegler";
}

}  // namespace

absl::StatusOr<Timing> TimePeer(Peer& peer) {
  MME_ASSIGN_OR_RETURN(const double seconds, FastestRun([&] {
                         peer.Run();
                         return absl::OkStatus();
                       }));
  for (size_t point = 0; point < peer.points(); ++point) {
    if (peer.Agrees(point)) continue;
    return absl::InternalError(
        absl::StrCat(peer.name(), " gets another value at point ", point));
  }
  return Timing{peer.name(), seconds / peer.points()};
}

absl::StatusOr<double> FastestRun(absl::FunctionRef<absl::Status()> work) {
  absl::Status status;
  const double seconds = Seconds([&] { status = work(); });
  MME_RETURN_IF_ERROR(status);
  return Repeat(work, seconds);
}

absl::StatusOr<Measurement> Measure(const Workload& workload,
                                    const Options& options, bool with_peers) {
  Measurement result;
  const double allocated_before = AllocatedBytes();
  const std::unique_ptr<Problem> problem = workload.make(workload.shape);
  const double input_bytes = AllocatedBytes() - allocated_before;
  const auto evaluate = [&] { return problem->Evaluate(options); };

  ResetResidentPeak();
  const double resident_before = ResidentPeakBytes();
  absl::Status status;
  const double first_seconds = Seconds([&] { status = evaluate(); });
  MME_RETURN_IF_ERROR(status);
  result.peak_bytes = input_bytes + ResidentPeakBytes() - resident_before;
  const double input_and_output_bytes = AllocatedBytes() - allocated_before;
  MME_ASSIGN_OR_RETURN(result.ours.name, problem->Method(options));
  result.bound_bytes = IsSubQuadratic(result.ours.name)
                           ? 1024 * kMebibyte
                           : 4 * input_and_output_bytes + 64 * kMebibyte;

  MME_ASSIGN_OR_RETURN(const double seconds, Repeat(evaluate, first_seconds));
  result.ours.seconds_per_point = seconds / problem->points();
  if (!with_peers) return result;

  const size_t sample = std::min(workload.sample, problem->points());
  MME_ASSIGN_OR_RETURN(result.call, TimePeer(*problem->Call(sample)));
  for (const std::unique_ptr<Peer>& expert : problem->Experts()) {
    MME_ASSIGN_OR_RETURN(const Timing timing, TimePeer(*expert));
    if (!result.expert ||
        timing.seconds_per_point < result.expert->seconds_per_point) {
      result.expert = timing;
    }
  }
  return result;
}

}  // namespace mme::bench
