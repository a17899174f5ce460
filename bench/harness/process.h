// Times what lies around the library call: the command line, and threads.

#ifndef MME_BENCH_HARNESS_PROCESS_H_
#define MME_BENCH_HARNESS_PROCESS_H_

#include <array>
#include <limits>
#include <string>

#include "absl/status/statusor.h"
#include "base/options.h"
#include "bench/harness/workload.h"

namespace mme::bench {

// Seconds for all points of a workload.
struct ProcessTimes {
  double library = std::numeric_limits<double>::infinity();
  double process = library;  // `mme eval`, from text files to text.
};

// On one thread and on two. `program` is the path of the command line. Fails if
// an evaluation does.
absl::StatusOr<std::array<ProcessTimes, 2>> MeasureProcess(
    const Workload& workload, Options options, const std::string& program);

}  // namespace mme::bench

#endif  // MME_BENCH_HARNESS_PROCESS_H_
