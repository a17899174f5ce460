// The harness of growth benchmarks: it times each series over rising sizes, and
// reports a Markdown table, the fitted exponents and a log-log plot.
//
//   int main(int argc, char** argv) {
//     const Series sort{"std::sort", Doublings(1 << 10, 1 << 20),
//                       [](int64_t n) -> absl::StatusOr<Sample> {
//                         return Sample{static_cast<double>(n),
//                                       BestSeconds([&] { Sort(n); })};
//                       }};
//     return GrowthMain(argc, argv, {{"sort", "Sorting", "items", {sort}}});
//   }
//
// `./dev bench growth NAME` runs the binary //bench/growth:NAME.

#ifndef MME_BENCH_GROWTH_GROWTH_H_
#define MME_BENCH_GROWTH_GROWTH_H_

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "bench/growth/curve.h"

namespace mme::bench {

// One line of a plot: a method or a peer, over rising parameters.
struct Series {
  std::string name;
  std::vector<int64_t> parameters;
  // Times one parameter. It may time a part of the work and scale the result.
  std::function<absl::StatusOr<Sample>(int64_t parameter)> measure;
};

// One table and one plot.
struct Study {
  std::string name;  // Selects the study, and names its plot NAME.svg.
  std::string title;
  std::string size_label;
  std::vector<Series> series;
};

// Returns first, 2 * first, ..., up to last.
std::vector<int64_t> Doublings(int64_t first, int64_t last);

// Runs the studies that the command line names, or all, and returns the exit
// status. --plots=FOLDER writes the plots. --max-seconds=S ends a series after
// the first measurement that takes longer than S.
int GrowthMain(int argc, char** argv, const std::vector<Study>& studies);

}  // namespace mme::bench

#endif  // MME_BENCH_GROWTH_GROWTH_H_
