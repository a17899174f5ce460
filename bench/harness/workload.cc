#include "bench/harness/workload.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iostream>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/options.h"
#include "base/simd_path.h"
#include "bench/harness/measure.h"
#include "bench/harness/process.h"

namespace mme::bench {
namespace {

using Row = std::vector<std::string>;

struct Flags {
  std::vector<Workload> workloads;
  Options options = {.threads = 1};
  size_t points = 0;  // In place of each workload's own number.
  bool with_peers = true;
  bool with_header = true;
  std::string program;  // The command line, which `./dev bench process` names.
};

// Returns false for an argument that means nothing.
bool ParseArgument(absl::string_view argument,
                   const std::vector<Workload>& family, Flags& flags) {
  if (argument == "--no-peers") {
    flags.with_peers = false;
  } else if (argument == "--no-header") {
    flags.with_header = false;
  } else if (absl::ConsumePrefix(&argument, "--points=")) {
    return absl::SimpleAtoi(argument, &flags.points);
  } else if (absl::ConsumePrefix(&argument, "--process=")) {
    flags.program = std::string(argument);
  } else if (absl::ConsumePrefix(&argument, "--method=")) {
    flags.options.method = std::string(argument);
  } else if (absl::ConsumePrefix(&argument, "--field-method=")) {
    flags.options.field_method = std::string(argument);
  } else if (absl::ConsumePrefix(&argument, "--threads=")) {
    return absl::SimpleAtoi(argument, &flags.options.threads);
  } else if (absl::ConsumePrefix(&argument, "--simd=")) {
    const std::vector<SimdPath> paths = SupportedSimdPaths();
    const auto path = std::ranges::find(paths, argument, [](SimdPath p) {
      return absl::string_view(SimdPathName(p));
    });
    if (path == paths.end()) return false;
    flags.options.max_simd = *path;
  } else {
    const auto found =
        std::ranges::find(family, std::string(argument), &Workload::name);
    if (found == family.end()) return false;
    flags.workloads.push_back(*found);
  }
  return true;
}

// Three digits or more, and no exponent.
std::string Figure(double value) {
  const int decimals = 2 - static_cast<int>(std::floor(std::log10(value)));
  return absl::StrFormat("%.*f", std::max(decimals, 0), value);
}

std::string Microseconds(const std::optional<Timing>& timing) {
  return timing ? Figure(timing->seconds_per_point * 1e6) : "";
}

void PrintRow(const Row& cells) {
  std::cout << "| " << absl::StrJoin(cells, " | ") << " |" << std::endl;
}

void PrintColumns(const Row& names) {
  PrintRow(names);
  PrintRow(Row(names.size(), "---"));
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
  return Row{
      workload.name,
      result.ours.name,
      Microseconds(result.ours),
      Microseconds(result.call),
      Microseconds(result.expert),
      ratio_cell(result.call),
      ratio_cell(result.expert),
      target == 0 ? "" : absl::StrCat(target, "x", is_missed ? ", missed" : ""),
      absl::StrFormat("%.0f of %.0f%s",
                      std::ceil(result.peak_bytes / (1 << 20)),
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

// Prints the table, and returns the exit status.
int Run(Flags flags) {
  const absl::StatusOr<base_internal::Context> context =
      base_internal::Context::Create(flags.options);
  if (!context.ok()) {
    std::cerr << context.status().message() << "\n";
    return 2;
  }
  flags.options.max_simd = context->simd();
  flags.options.threads = context->threads();
  if (flags.with_header) PrintHeader(flags);
  int exit_status = 0;
  for (Workload workload : flags.workloads) {
    if (flags.points > 0) workload.shape.points = flags.points;
    const absl::StatusOr<Row> row = flags.program.empty()
                                        ? PeerRow(workload, flags)
                                        : ProcessRow(workload, flags);
    if (row.ok()) {
      PrintRow(*row);
    } else {
      std::cerr << workload.name << ": " << row.status().message() << "\n";
      exit_status = 1;
    }
  }
  return exit_status;
}

}  // namespace

int WorkloadMain(int argc, char** argv, const std::vector<Workload>& family) {
  Flags flags;
  for (int i = 1; i < argc; ++i) {
    if (ParseArgument(argv[i], family, flags)) continue;
    std::cerr << "cannot use " << argv[i] << "; see ./dev bench --help\n";
    return 2;
  }
  if (flags.workloads.empty()) flags.workloads = family;
  return Run(flags);
}

}  // namespace mme::bench
