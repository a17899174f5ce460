// Wall-clock timing for benchmarks that do not run under Google Benchmark.

#ifndef MME_BENCH_TIMING_H_
#define MME_BENCH_TIMING_H_

#include <algorithm>
#include <chrono>

#include "absl/functional/function_ref.h"

namespace mme::bench {

// Returns the seconds that one run of `work` takes.
inline double Seconds(absl::FunctionRef<void()> work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  const auto end = std::chrono::steady_clock::now();
  return std::chrono::duration<double>(end - start).count();
}

// Repeats `work` until `budget_seconds` are spent, and returns the fastest
// run's seconds. Work that takes longer than the budget runs once.
inline double BestSeconds(absl::FunctionRef<void()> work,
                          double budget_seconds = 0.2) {
  double best = Seconds(work);
  for (double spent = best; spent < budget_seconds;) {
    const double seconds = Seconds(work);
    best = std::min(best, seconds);
    spent += seconds;
  }
  return best;
}

}  // namespace mme::bench

#endif  // MME_BENCH_TIMING_H_
