// Times one workload beside its peers, on Google Benchmark.

#ifndef MME_BENCH_HARNESS_MEASURE_H_
#define MME_BENCH_HARNESS_MEASURE_H_

#include <optional>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/options.h"
#include "bench/harness/workload.h"

namespace mme::bench {

struct Timing {
  std::string name;  // Of the method, or of the peer's function.
  double seconds_per_point = 0;
};

struct Measurement {
  Timing ours;
  std::optional<Timing> call;
  std::optional<Timing> expert;  // The fastest.
  double peak_bytes = 0;
  double bound_bytes = 0;
};

// Returns the seconds of the fastest of several runs, or the first failure.
// Work of several seconds runs once.
absl::StatusOr<double> FastestRun(absl::FunctionRef<absl::Status()> work);

// Fails if the peer gets another value than the problem has.
absl::StatusOr<Timing> TimePeer(Peer& peer);

// Fails if the evaluation does, or if a peer gets another value.
absl::StatusOr<Measurement> Measure(const Workload& workload,
                                    const Options& options, bool with_peers);

}  // namespace mme::bench

#endif  // MME_BENCH_HARNESS_MEASURE_H_
