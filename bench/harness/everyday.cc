#include "bench/harness/everyday.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iostream>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/status_macros.h"
#include "base/simd_path.h"
#include "bench/harness/measure.h"
#include "bench/harness/table.h"

namespace mme::bench {
namespace {

// The aims: microseconds of preparing beyond one for each operation, and a
// gradient's time over the value's.
constexpr size_t kSpareMicroseconds = 200;
constexpr double kMostGradientRatio = 4;

void PrintEverydayHeader(const Flags& flags) {
  std::cout << "Vector path: " << SimdPathName(flags.options.max_simd)
            << ". Threads: " << flags.options.threads
            << ". Nanoseconds per point, and microseconds of preparing.\n\n";
  PrintColumns({"Workload", "Method", "mme", "Call", "Over call", "Target",
                "Preparing", "With gradient"});
}

// The ratio over the call that is aimed at on a vector path; 0 for none.
double EverydayTarget(const EverydayWorkload& workload, const Flags& flags) {
  const SimdPath path = flags.options.max_simd;
  if (path == SimdPath::kPortable || flags.points > 0) return 0;
  return std::ceil(10 * workload.target / (path == SimdPath::kAvx2 ? 3 : 1)) /
         10;
}

absl::StatusOr<Row> EverydayRow(const EverydayWorkload& workload,
                                const Flags& flags) {
  const size_t points = flags.points > 0 ? flags.points : workload.points;
  const std::unique_ptr<EverydayProblem> problem = workload.make(points);
  const auto evaluate = [&] { return problem->Evaluate(); };
  MME_RETURN_IF_ERROR(problem->Prepare(flags.options, /*gradient=*/true));
  MME_ASSIGN_OR_RETURN(const double gradient, FastestRun(evaluate));
  MME_ASSIGN_OR_RETURN(const double preparing, FastestRun([&] {
                         return problem->Prepare(flags.options,
                                                 /*gradient=*/false);
                       }));
  MME_ASSIGN_OR_RETURN(const double seconds, FastestRun(evaluate));
  MME_ASSIGN_OR_RETURN(const std::string method, problem->Method());
  std::optional<Timing> call;
  if (flags.with_peers) {
    MME_ASSIGN_OR_RETURN(
        call, TimePeer(*problem->Call(std::min(workload.sample, points))));
  }
  const double ours = seconds / static_cast<double>(points);
  const double ratio = call ? call->seconds_per_point / ours : 0;
  const double target = EverydayTarget(workload, flags);
  const size_t allowed = problem->operations() + kSpareMicroseconds;
  const auto over = [](bool is_over) { return is_over ? ", over" : ""; };
  return Row{workload.name,
             method,
             Figure(ours * 1e9),
             call ? Figure(call->seconds_per_point * 1e9) : "",
             call ? Figure(ratio) + "x" : "",
             TargetCell(target, call && ratio < target),
             absl::StrCat(Figure(preparing * 1e6), " of ", allowed,
                          over(preparing * 1e6 > static_cast<double>(allowed))),
             absl::StrCat(Figure(gradient / seconds), "x",
                          over(gradient > kMostGradientRatio * seconds))};
}

}  // namespace

int EverydayMain(int argc, char** argv,
                 const std::vector<EverydayWorkload>& family) {
  std::vector<std::string> names;
  names.reserve(family.size());
  for (const EverydayWorkload& workload : family) {
    names.push_back(workload.name);
  }
  return TableMain(argc, argv, names, PrintEverydayHeader,
                   [&](size_t index, const Flags& flags) {
                     return EverydayRow(family[index], flags);
                   });
}

}  // namespace mme::bench
