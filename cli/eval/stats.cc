#include "cli/eval/stats.h"

#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/types/span.h"
#include "base/internal/messages.h"
#include "cli/job/batch_source.h"
#include "cli/job/job.h"
#include "mme.h"

namespace mme::cli {
namespace {

std::string Counted(uint64_t count, const char* noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

double PeakBytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

}  // namespace

void Stats::Finish(Stage stage) {
  const Clock::time_point start = std::exchange(last_, Clock::now());
  seconds_[stage] += std::chrono::duration<double>(last_ - start).count();
}

void Stats::Count(const Job& job, const Batch& batch) {
  points_ += batch.size();
  ++batches_;
  if (job.domain.is_fast) {
    methods_ = {"program"};
    detail_ = "plain doubles";
    return;
  }
  const absl::StatusOr<Plan> plan =
      job.evaluator.MakePlan(batch.AsPoints(), /*all=*/false);
  if (plan.ok() && plan->choice.ok()) {
    const Candidate& chosen = plan->candidates[*plan->choice];
    if (methods_.empty()) detail_ = chosen.cost->detail;
    if (std::ranges::count(methods_, chosen.method) == 0) {
      methods_.push_back(chosen.method);
    }
  }
  last_ = Clock::now();
}

std::string Stats::Report(const Job& job, int threads) const {
  std::string report;
  const auto add = [&](const char* label, const std::string& text) {
    if (!text.empty()) absl::StrAppendFormat(&report, "%-14s%s\n", label, text);
  };
  add("method:", absl::StrJoin(methods_, ", then "));
  add("parameters:", detail_);
  add("vector path:", SimdPathName(job.evaluator.simd_path()));
  add("threads:", absl::StrCat(threads));
  add("polynomials:", DescribePolynomials(job));
  add("points:", DescribePoints(points_, batches_));
  add("preparing:", FormatSeconds(seconds_[kPreparing]));
  add("reading:", FormatSeconds(seconds_[kReading]));
  add("evaluating:", FormatSeconds(seconds_[kEvaluating]));
  add("writing:", FormatSeconds(seconds_[kWriting]));
  add("peak memory:", FormatBytes(PeakBytes()));
  return report;
}

std::string DescribePolynomials(const Job& job) {
  constexpr size_t kNamesShown = 8;
  const auto names = absl::MakeConstSpan(job.variables).subspan(0, kNamesShown);
  const Evaluator& f = job.evaluator;
  const size_t operations = f.terms() == 0 ? f.operations() : 0;
  std::string text = Counted(f.polynomials() / job.columns_per_formula(),
                             operations > 0 ? "formula" : "polynomial");
  if (job.gradient) text += " with derivatives";
  return absl::StrCat(text, ", ",
                      operations > 0 ? Counted(operations, "operation")
                                     : Counted(f.terms(), "term"),
                      ", ", Counted(job.variables.size(), "variable"),
                      names.empty() ? "" : ": ", absl::StrJoin(names, ", "),
                      job.variables.size() > kNamesShown ? ", ..." : "");
}

std::string DescribePoints(uint64_t points, uint64_t batches) {
  return absl::StrCat(
      Counted(points, "point"),
      batches > 1 ? absl::StrCat(" in ", batches, " batches") : "");
}

std::string FormatSeconds(double seconds) {
  struct Unit {
    const char* name;
    double seconds;
    double most;
  };
  constexpr double kYear = 365.25 * 86400;
  constexpr Unit kUnits[] = {{"us", 1e-6, 1000},   {"ms", 1e-3, 1000},
                             {"s", 1, 300},        {"min", 60, 120},
                             {"hours", 3600, 72},  {"days", 86400, 730},
                             {"years", kYear, 1e4}};
  for (const Unit& unit : kUnits) {
    if (seconds >= unit.most * unit.seconds) continue;
    return absl::StrFormat("%.1f %s", seconds / unit.seconds, unit.name);
  }
  if (!std::isfinite(seconds)) return "for ever";
  return absl::StrFormat("%.1e years", seconds / kYear);
}

}  // namespace mme::cli
