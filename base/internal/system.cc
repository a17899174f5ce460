#include "base/internal/system.h"

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/support.h"

namespace mme::base_internal {

absl::StatusOr<std::shared_ptr<const Shape>> Shape::Create(
    std::vector<Support> supports) {
  if (supports.empty()) {
    return absl::InvalidArgumentError("the system has no polynomial");
  }
  const std::shared_ptr<Shape> shape(new Shape());
  shape->degrees_.resize(supports[0].variables());
  for (size_t i = 0; i < supports.size(); ++i) {
    const Support& support = supports[i];
    if (support.variables() != shape->variables()) {
      return absl::InvalidArgumentError(
          absl::StrCat("polynomial ", i + 1, " has ", support.variables(),
                       " variables, but the first has ", shape->variables()));
    }
    for (size_t v = 0; v < support.variables(); ++v) {
      shape->degrees_[v] = std::max(shape->degrees_[v], support.degrees()[v]);
    }
    shape->terms_ += support.terms();
    shape->total_degree_ =
        std::max(shape->total_degree_, support.total_degree());
  }
  shape->supports_ = std::move(supports);
  return shape;
}

}  // namespace mme::base_internal
