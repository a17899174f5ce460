// The program around a family of workloads: its options and its Markdown table.

#ifndef MME_BENCH_HARNESS_TABLE_H_
#define MME_BENCH_HARNESS_TABLE_H_

#include <cstddef>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "base/options.h"

namespace mme::bench {

using Row = std::vector<std::string>;

// tools/bench.sh lists them.
struct Flags {
  std::vector<size_t> workloads;
  Options options = {.threads = 1};
  size_t points = 0;  // In place of each workload's own number.
  bool with_peers = true;
  bool with_header = true;
  std::string program;  // The command line, which `./dev bench process` names.
};

// Three digits or more, and no exponent.
std::string Figure(double value);

// Empty for a target of 0.
std::string TargetCell(double target, bool is_missed);

void PrintColumns(const Row& names);

// Prints measure(index, flags) for each of the `names` that the command line
// has, or for all, and returns the exit status.
int TableMain(
    int argc, char** argv, const std::vector<std::string>& names,
    absl::FunctionRef<void(const Flags&)> print_header,
    absl::FunctionRef<absl::StatusOr<Row>(size_t, const Flags&)> measure);

}  // namespace mme::bench

#endif  // MME_BENCH_HARNESS_TABLE_H_
