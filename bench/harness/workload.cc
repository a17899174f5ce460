#include "bench/harness/workload.h"

#include <cmath>
#include <cstddef>
#include <iostream>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_format.h"
#include "base/internal/status_macros.h"
#include "base/simd_path.h"
#include "bench/harness/measure.h"
#include "bench/harness/process.h"
#include "bench/harness/table.h"

namespace mme::bench {
namespace {

std::string Microseconds(const std::optional<Timing>& timing) {
  return timing ? Figure(timing->seconds_per_point * 1e6) : "";
}

void PrintHeader(const Flags& flags) {
  std::cout << "Vector path: " << SimdPathName(flags.options.max_simd) << ". ";
  if (flags.program.empty()) {
    std::cout << "Threads: " << flags.options.threads
              << ". Microseconds per point.\n\n";
    PrintColumns({"Workload", "Method", "mme", "Call", "Expert", "Over call",
                  "Over expert", "Target", "Peak MiB", "Expert's method"});
  } else {
    std::cout << "Milliseconds for all points, on one thread.\n\n";
    PrintColumns({"Workload", "Library", "Process", "Process over library",
                  "Two threads, library", "Two threads, process"});
  }
}

// The ratio over the call that is aimed at on a vector path; 0 for none.
double Target(const Workload& workload, const Flags& flags) {
  const SimdPath path = flags.options.max_simd;
  if (workload.target == 0 || path == SimdPath::kPortable) return 0;
  if (flags.points > 0) return flags.points == 1 ? 1 : 0;
  return workload.target / (path == SimdPath::kAvx2 ? 4 : 1);
}

absl::StatusOr<Row> PeerRow(const Workload& workload, const Flags& flags) {
  MME_ASSIGN_OR_RETURN(const Measurement result,
                       Measure(workload, flags.options, flags.with_peers));
  const auto ratio = [&](const Timing& peer) {
    return peer.seconds_per_point / result.ours.seconds_per_point;
  };
  const auto ratio_cell = [&](const std::optional<Timing>& peer) {
    return peer ? Figure(ratio(*peer)) + "x" : "";
  };
  const double target = Target(workload, flags);
  const bool is_missed = result.call && ratio(*result.call) < target;
  const bool is_over = result.peak_bytes > result.bound_bytes;
  return Row{workload.name,
             result.ours.name,
             Microseconds(result.ours),
             Microseconds(result.call),
             Microseconds(result.expert),
             ratio_cell(result.call),
             ratio_cell(result.expert),
             TargetCell(target, is_missed),
             absl::StrFormat(
                 "%.0f of %.0f%s", std::ceil(result.peak_bytes / (1 << 20)),
                 result.bound_bytes / (1 << 20), is_over ? ", over" : ""),
             result.expert ? result.expert->name : ""};
}

absl::StatusOr<Row> ProcessRow(const Workload& workload, const Flags& flags) {
  MME_ASSIGN_OR_RETURN(const auto times,
                       MeasureProcess(workload, flags.options, flags.program));
  const auto& [one, two] = times;
  return Row{workload.name,
             Figure(one.library * 1e3),
             Figure(one.process * 1e3),
             Figure(one.process / one.library) + "x",
             Figure(one.library / two.library) + "x",
             Figure(one.process / two.process) + "x"};
}

}  // namespace

int WorkloadMain(int argc, char** argv, const std::vector<Workload>& family) {
  std::vector<std::string> names;
  names.reserve(family.size());
  for (const Workload& workload : family) names.push_back(workload.name);
  return TableMain(argc, argv, names, PrintHeader,
                   [&](size_t index, const Flags& flags) {
                     Workload workload = family[index];
                     if (flags.points > 0) workload.shape.points = flags.points;
                     return flags.program.empty() ? PeerRow(workload, flags)
                                                  : ProcessRow(workload, flags);
                   });
}

}  // namespace mme::bench
