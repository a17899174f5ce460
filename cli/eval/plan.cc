// `mme plan` and `mme methods`.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "cli/command/command.h"
#include "cli/commands.h"
#include "cli/eval/stats.h"
#include "cli/job/batch_source.h"
#include "cli/job/job.h"
#include "cli/process/output.h"
#include "mme.h"

namespace mme::cli {
namespace {

// The number of points in a run whose first batch has been read.
absl::StatusOr<uint64_t> CountPoints(Job& job, uint64_t first) {
  if (const std::optional<uint64_t> total = job.batches->total()) return *total;
  for (uint64_t points = first;;) {
    MME_ASSIGN_OR_RETURN(const Batch batch, job.NextBatch());
    if (batch.size() == 0) return points;
    points += batch.size();
  }
}

// One method's line, for a run of `batches` batches like the one planned.
std::string PlanLine(const Candidate& candidate, double batches) {
  const absl::StatusOr<Cost>& cost = candidate.cost;
  std::string remark(cost.ok() ? cost->detail : cost.status().message());
  if (cost.ok() && !candidate.automatic) {
    remark = absl::StrCat("only by name", remark.empty() ? "" : "; ", remark);
  }
  return absl::StrFormat(
      "%-15s %13s %13s%s%s\n", candidate.method,
      cost.ok() ? FormatSeconds(cost->setup_seconds + batches * cost->seconds)
                : "-",
      cost.ok() ? FormatBytes(cost->bytes) : "-", remark.empty() ? "" : "  ",
      remark);
}

absl::Status PrintPlan(const JobFlags& flags, Operands operands) {
  MME_ASSIGN_OR_RETURN(
      Job job, flags.Open(operands, OpenPatiently, /*read_ahead=*/false));
  MME_ASSIGN_OR_RETURN(const Batch batch, job.NextBatch());
  if (batch.size() == 0) {
    return Print(absl::StrCat(DescribePolynomials(job),
                              "\n0 points, so there is nothing to do\n"));
  }
  const absl::StatusOr<Plan> plan = job.evaluator.MakePlan(batch.AsPoints());
  MME_RETURN_IF_ERROR(batch.Blame(plan.status()));
  MME_ASSIGN_OR_RETURN(const uint64_t points, CountPoints(job, batch.size()));

  std::string text =
      absl::StrFormat("%s\n%s, vector path %s\n\n%-15s %13s %13s  %s\n",
                      DescribePolynomials(job),
                      DescribePoints(points, (points - 1) / batch.size() + 1),
                      SimdPathName(job.evaluator.simd_path()), "method",
                      "time, 1 core", "memory", "remarks");
  for (const Candidate& candidate : plan->candidates) {
    text += PlanLine(candidate, static_cast<double>(points) /
                                    static_cast<double>(batch.size()));
  }
  if (plan->choice.ok()) {
    absl::StrAppend(&text, "\nchoice: ", plan->candidates[*plan->choice].method,
                    "\n");
  }
  MME_RETURN_IF_ERROR(Print(text));
  return batch.Blame(plan->choice.status());
}

absl::Status PrintMethods(Operands operands) {
  if (!operands.empty()) return UsageError("methods takes no operands");
  std::string text;
  std::optional<bool> automatic;
  for (const MethodInfo& method : AllMethods()) {
    if (automatic != method.automatic) {
      text += method.automatic ? "Working methods, which 'auto' chooses from:\n"
                               : "\nPublished methods, which run by name:\n";
    }
    automatic = method.automatic;
    absl::StrAppendFormat(&text, "\n%s\n  %s\n  domains: %s\n  source:  %s\n",
                          method.name, method.summary,
                          absl::StrJoin(method.domains, ", "), method.source);
  }
  return Print(text);
}

}  // namespace

Command PlanCommand() {
  auto flags = std::make_shared<JobFlags>();
  return {
      .name = "plan",
      .operands = "POLY POINTS",
      .summary = "show each method's estimated time and memory, and the choice",
      .examples =
          "  mme plan f.txt points.csv --mod 2^61-1\n"
          "  mme plan f.npy --grid x=-1:1:4001 --grid y=-1:1:4001 --bits 53\n",
      .flags = flags->Flags(),
      .run = [flags](Operands operands) {
        return PrintPlan(*flags, operands);
      }};
}

Command MethodsCommand() {
  return {.name = "methods",
          .summary = "list every method, its domains and its source",
          .examples = "  mme methods\n",
          .run = PrintMethods};
}

}  // namespace mme::cli
