// Everyday workloads: small functions and formulas, prepared once and called on
// points in memory.
//
// To add one, derive from FormulaProblem with a peer, and list it in the table
// of a family bench/workloads/everyday_*.cc. A new family also needs its binary
// and its name in tools/bench.sh.

#ifndef MME_BENCH_HARNESS_EVERYDAY_H_
#define MME_BENCH_HARNESS_EVERYDAY_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/options.h"
#include "bench/harness/problem.h"  // IWYU pragma: export

namespace mme::bench {

class EverydayProblem {
 public:
  virtual ~EverydayProblem() = default;

  // Those of the function as it is written, with equal ones counted once.
  virtual size_t operations() const = 0;

  // Does all the work that Evaluate need not repeat, for the function or for
  // the function with its gradient.
  virtual absl::Status Prepare(const Options& options, bool gradient) = 0;

  // One call of what was prepared last. Keeps the values.
  virtual absl::Status Evaluate() = 0;

  // The name of the method that Evaluate runs.
  virtual absl::StatusOr<std::string> Method() const = 0;

  // The peer that the target is stated against, on so many points.
  virtual std::unique_ptr<Peer> Call(size_t sample) const = 0;
};

struct EverydayWorkload {
  std::string name;
  std::function<std::unique_ptr<EverydayProblem>(size_t points)> make;
  size_t points;
  size_t sample;  // The points that the peer is timed on.
  double target;  // The peer's time over ours, with AVX-512; 0 for none.
};

// As WorkloadMain.
int EverydayMain(int argc, char** argv,
                 const std::vector<EverydayWorkload>& family);

}  // namespace mme::bench

#endif  // MME_BENCH_HARNESS_EVERYDAY_H_
