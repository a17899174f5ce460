#include "base/point_set.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"

namespace mme {
namespace {

constexpr uint64_t kMaxCount = uint64_t{1} << 63;

absl::Status CheckCount(unsigned __int128 count) {
  if (count <= kMaxCount) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      "there are too many points; the limit is 2^63 coordinates");
}

}  // namespace

absl::StatusOr<PointLayout> PointLayout::List(size_t variables, size_t count) {
  MME_RETURN_IF_ERROR(CheckCount(static_cast<unsigned __int128>(count) *
                                 std::max<size_t>(variables, 1)));
  PointLayout layout;
  layout.variables_ = variables;
  layout.size_ = count;
  return layout;
}

absl::StatusOr<PointLayout> PointLayout::Grid(
    absl::Span<const size_t> lengths) {
  size_t count = std::ranges::find(lengths, 0) == lengths.end() ? 1 : 0;
  for (size_t length : lengths) {
    MME_RETURN_IF_ERROR(
        CheckCount(static_cast<unsigned __int128>(count) * length));
    count *= length;
  }
  MME_ASSIGN_OR_RETURN(PointLayout layout, List(lengths.size(), count));
  layout.kind_ = PointKind::kGrid;
  layout.axis_starts_ = {0};
  for (size_t length : lengths) {
    layout.axis_starts_.push_back(layout.axis_starts_.back() + length);
  }
  return layout;
}

absl::StatusOr<PointLayout> PointLayout::Powers(size_t variables, size_t count,
                                                uint64_t first) {
  MME_RETURN_IF_ERROR(
      CheckCount(static_cast<unsigned __int128>(first) + count));
  MME_ASSIGN_OR_RETURN(PointLayout layout, List(variables, count));
  layout.kind_ = PointKind::kPowers;
  layout.first_power_ = first;
  return layout;
}

size_t PointLayout::stored() const {
  if (kind_ == PointKind::kGrid) return axis_starts_.back();
  return kind_ == PointKind::kList ? size_ * variables_ : variables_;
}

size_t PointLayout::VariableOf(size_t coordinate) const {
  if (kind_ != PointKind::kGrid) return coordinate % variables_;
  return std::ranges::upper_bound(axis_starts_, coordinate) -
         axis_starts_.begin() - 1;
}

size_t PointLayout::FirstPointOf(size_t coordinate) const {
  if (kind_ != PointKind::kGrid) return coordinate / variables_;
  const size_t variable = VariableOf(coordinate);
  size_t point = coordinate - axis_starts_[variable];
  for (size_t later = variable + 1; later < variables_; ++later) {
    point *= axis_starts_[later + 1] - axis_starts_[later];
  }
  return point;
}

}  // namespace mme
