// Times what lies around the library call: the command line, and threads.

#ifndef MME_BENCH_HARNESS_PROCESS_H_
#define MME_BENCH_HARNESS_PROCESS_H_

#include <string>

#include "absl/status/statusor.h"
#include "base/options.h"
#include "bench/harness/workload.h"

namespace mme::bench {

// Seconds for all points of a workload.
struct ProcessTimes {
  double library = 0;
  double process = 0;  // `mme eval`, from text files to text.
};

// `program` is the path of the command line. Fails if either evaluation does.
absl::StatusOr<ProcessTimes> MeasureProcess(const Workload& workload,
                                            const Options& options,
                                            const std::string& program);

}  // namespace mme::bench

#endif  // MME_BENCH_HARNESS_PROCESS_H_
