// The workloads that the speed targets are stated on, and the program around a
// family of them. docs/benchmarks.md explains its tables.

#ifndef MME_BENCH_HARNESS_WORKLOAD_H_
#define MME_BENCH_HARNESS_WORKLOAD_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "bench/harness/problem.h"  // IWYU pragma: export
#include "bench/harness/shape.h"    // IWYU pragma: export

namespace mme::bench {

struct Workload {
  std::string name;
  std::function<std::unique_ptr<Problem>(const Shape&)> make;
  Shape shape;
  size_t sample;  // The points that the peer's call is timed on.
  double target;  // The call's time over ours, with AVX-512; 0 for none.
};

// Prints a Markdown table of the workloads that the command line names, or of
// all, and returns the exit status. tools/bench.sh lists the options.
int WorkloadMain(int argc, char** argv, const std::vector<Workload>& family);

}  // namespace mme::bench

#endif  // MME_BENCH_HARNESS_WORKLOAD_H_
