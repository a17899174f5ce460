#include "formula/evaluate.h"

#include <cstddef>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/messages.h"
#include "base/point_set.h"

namespace mme::formula_internal {

absl::Status CheckNoneMissing(absl::Span<const size_t> missing,
                              size_t outputs) {
  if (missing.empty()) return absl::OkStatus();
  const std::string which =
      outputs == 1 ? "the formula"
                   : absl::StrCat("formula ", missing[0] % outputs + 1);
  return AtPoint(missing[0] / outputs,
                 absl::InvalidArgumentError(
                     absl::StrCat(which,
                                  " has a pole here: it divides by zero, or by "
                                  "another number with no inverse")));
}

absl::Status CheckVariables(const PointLayout& points, size_t variables) {
  if (points.variables() == variables || points.size() == 0) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "the points have ", points.variables(),
      " coordinates, but the formula has ", variables, " variables"));
}

}  // namespace mme::formula_internal
