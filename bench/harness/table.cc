#include "bench/harness/table.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iostream>
#include <numeric>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "base/internal/context.h"
#include "base/simd_path.h"

namespace mme::bench {
namespace {

// Returns false for an argument that means nothing.
bool ParseArgument(absl::string_view argument,
                   const std::vector<std::string>& names, Flags& flags) {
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
    const auto found = std::ranges::find(names, std::string(argument));
    if (found == names.end()) return false;
    flags.workloads.push_back(found - names.begin());
  }
  return true;
}

void PrintRow(const Row& cells) {
  std::cout << "| " << absl::StrJoin(cells, " | ") << " |" << std::endl;
}

}  // namespace

std::string Figure(double value) {
  const int decimals = 2 - static_cast<int>(std::floor(std::log10(value)));
  return absl::StrFormat("%.*f", std::max(decimals, 0), value);
}

std::string TargetCell(double target, bool is_missed) {
  return target == 0 ? ""
                     : absl::StrCat(target, "x", is_missed ? ", missed" : "");
}

void PrintColumns(const Row& names) {
  PrintRow(names);
  PrintRow(Row(names.size(), "---"));
}

int TableMain(
    int argc, char** argv, const std::vector<std::string>& names,
    absl::FunctionRef<void(const Flags&)> print_header,
    absl::FunctionRef<absl::StatusOr<Row>(size_t, const Flags&)> measure) {
  Flags flags;
  for (int i = 1; i < argc; ++i) {
    if (ParseArgument(argv[i], names, flags)) continue;
    std::cerr << "cannot use " << argv[i] << "; see ./dev bench --help\n";
    return 2;
  }
  if (flags.workloads.empty()) {
    flags.workloads.resize(names.size());
    std::iota(flags.workloads.begin(), flags.workloads.end(), 0);
  }
  const absl::StatusOr<base_internal::Context> context =
      base_internal::Context::Create(flags.options);
  if (!context.ok()) {
    std::cerr << context.status().message() << "\n";
    return 2;
  }
  flags.options.max_simd = context->simd();
  flags.options.threads = context->threads();
  if (flags.with_header) print_header(flags);
  int exit_status = 0;
  for (const size_t index : flags.workloads) {
    const absl::StatusOr<Row> row = measure(index, flags);
    if (row.ok()) {
      PrintRow(*row);
    } else {
      std::cerr << names[index] << ": " << row.status().message() << "\n";
      exit_status = 1;
    }
  }
  return exit_status;
}

}  // namespace mme::bench
