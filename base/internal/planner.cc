#include "base/internal/planner.h"

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/plan.h"

namespace mme::base_internal {
namespace {

absl::Status CheckFits(const Candidate& candidate, const Context& context) {
  return context.CheckMemory(candidate.cost->bytes,
                             absl::StrCat("method ", candidate.method));
}

absl::StatusOr<size_t> ChooseNamed(absl::Span<const Candidate> candidates,
                                   const Context& context) {
  const std::string& name = context.options().method;
  std::string known = "auto";
  for (size_t i = 0; i < candidates.size(); ++i) {
    const Candidate& candidate = candidates[i];
    absl::StrAppend(&known, ", ", candidate.method);
    if (candidate.method != name) continue;
    if (absl::IsFailedPrecondition(candidate.cost.status())) {
      return AtPlace(absl::StrCat("method ", name, " does not apply"),
                     candidate.cost.status());
    }
    MME_RETURN_IF_ERROR(candidate.cost.status());
    MME_RETURN_IF_ERROR(CheckFits(candidate, context));
    return i;
  }
  return absl::FailedPreconditionError(absl::StrCat(
      "there is no method '", name, "' in this domain; choose from ", known));
}

}  // namespace

absl::StatusOr<size_t> Choose(absl::Span<const Candidate> candidates,
                              double setup_share, const Context& context) {
  if (context.options().method != "auto") {
    return ChooseNamed(candidates, context);
  }
  std::vector<std::pair<double, size_t>> by_time;
  absl::Status refusal = absl::FailedPreconditionError("no method applies");
  bool refused = false;
  for (size_t i = 0; i < candidates.size(); ++i) {
    const absl::StatusOr<Cost>& cost = candidates[i].cost;
    if (!candidates[i].automatic) continue;
    if (absl::IsCancelled(cost.status())) return cost.status();
    if (cost.ok()) {
      by_time.emplace_back(cost->seconds + setup_share * cost->setup_seconds,
                           i);
    } else if (!refused || (absl::IsFailedPrecondition(refusal) &&
                            !absl::IsFailedPrecondition(cost.status()))) {
      // A fault of the input says more than a method that does not apply.
      refusal = cost.status();
      refused = true;
    }
  }
  if (by_time.empty()) return refusal;
  std::ranges::sort(by_time);
  size_t leanest = by_time[0].second;
  for (const auto& [seconds, i] : by_time) {
    if (CheckFits(candidates[i], context).ok()) return i;
    if (candidates[i].cost->bytes < candidates[leanest].cost->bytes) {
      leanest = i;
    }
  }
  MME_RETURN_IF_ERROR(
      context.CheckMemory(candidates[leanest].cost->bytes, "the job"));
  return leanest;
}

}  // namespace mme::base_internal
