// The points to evaluate at: a list, a tensor grid, or the powers of one point.
//
//   auto list = mme::PointSet<uint64_t>::FromRows(2, {{1, 2}, {3, 4}});
//   auto grid = mme::PointSet<uint64_t>::Grid({{1, 2, 3}, {10, 20}});
//   auto powers = mme::PointSet<uint64_t>::Powers({2, 3}, /*count=*/100);

#ifndef MME_BASE_POINT_SET_H_
#define MME_BASE_POINT_SET_H_

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"

namespace mme {

enum class PointKind : uint8_t { kList, kGrid, kPowers };

// How the stored coordinates make up the points.
class PointLayout {
 public:
  // No points.
  PointLayout() = default;

  // Each fails if the points or their coordinates cannot be counted in 63 bits.
  static absl::StatusOr<PointLayout> List(size_t variables, size_t count);
  static absl::StatusOr<PointLayout> Grid(absl::Span<const size_t> lengths);
  static absl::StatusOr<PointLayout> Powers(size_t variables, size_t count,
                                            uint64_t first);

  PointKind kind() const { return kind_; }
  size_t variables() const { return variables_; }
  size_t size() const { return size_; }

  // The number of stored coordinates.
  size_t stored() const;

  // For a grid: where a variable's values start, for 0 to variables().
  size_t axis_start(size_t variable) const { return axis_starts_[variable]; }

  // For powers: the exponent of point 0.
  uint64_t first_power() const { return first_power_; }

  // The variable of a stored coordinate, and the first point that uses it.
  size_t VariableOf(size_t coordinate) const;
  size_t FirstPointOf(size_t coordinate) const;

 private:
  PointKind kind_ = PointKind::kList;
  size_t variables_ = 0;
  size_t size_ = 0;
  uint64_t first_power_ = 0;
  std::vector<size_t> axis_starts_;
};

// Immutable; copies share the coordinates.
template <typename T>
class PointSet {
 public:
  // No points.
  PointSet() : PointSet(PointLayout(), {}) {}

  // Fails unless there are layout.stored() coordinates.
  static absl::StatusOr<PointSet> Create(PointLayout layout,
                                         std::vector<T> coordinates) {
    if (coordinates.size() != layout.stored()) {
      return absl::InvalidArgumentError(
          absl::StrCat("there are ", coordinates.size(), " coordinates, but ",
                       layout.size(), " points in ", layout.variables(),
                       " variables need ", layout.stored()));
    }
    return PointSet(std::move(layout), std::move(coordinates));
  }

  // `count` points, one after another.
  static absl::StatusOr<PointSet> List(size_t variables, size_t count,
                                       std::vector<T> coordinates) {
    MME_ASSIGN_OR_RETURN(PointLayout layout,
                         PointLayout::List(variables, count));
    return Create(std::move(layout), std::move(coordinates));
  }

  // A list with one point per row. Fails on a row of another length.
  static absl::StatusOr<PointSet> FromRows(size_t variables,
                                           std::vector<std::vector<T>> rows) {
    for (size_t i = 0; i < rows.size(); ++i) {
      if (rows[i].size() == variables) continue;
      return AtPoint(
          i, absl::InvalidArgumentError(absl::StrCat("it has ", rows[i].size(),
                                                     " coordinates, but there"
                                                     " are ",
                                                     variables, " variables")));
    }
    return List(variables, rows.size(), Joined(rows));
  }

  // Every choice of one value per axis, the last axis running fastest.
  static absl::StatusOr<PointSet> Grid(std::vector<std::vector<T>> axes) {
    std::vector<size_t> lengths;
    lengths.reserve(axes.size());
    for (const std::vector<T>& axis : axes) lengths.push_back(axis.size());
    MME_ASSIGN_OR_RETURN(PointLayout layout, PointLayout::Grid(lengths));
    return Create(std::move(layout), Joined(axes));
  }

  // The points (base[0]^k, base[1]^k, ...) for `count` values of k from
  // `first`.
  static absl::StatusOr<PointSet> Powers(std::vector<T> base, size_t count,
                                         uint64_t first = 0) {
    MME_ASSIGN_OR_RETURN(PointLayout layout,
                         PointLayout::Powers(base.size(), count, first));
    return Create(std::move(layout), std::move(base));
  }

  const PointLayout& layout() const { return layout_; }
  PointKind kind() const { return layout_.kind(); }
  size_t variables() const { return layout_.variables(); }
  size_t size() const { return layout_.size(); }

  // What is stored: a list's points, a grid's axes, or the base of the powers.
  absl::Span<const T> coordinates() const { return *coordinates_; }

  // One point of a list.
  absl::Span<const T> operator[](size_t point) const {
    return {coordinates_->data() + point * variables(), variables()};
  }

  // One axis of a grid.
  absl::Span<const T> axis(size_t variable) const {
    const size_t start = layout_.axis_start(variable);
    return coordinates().subspan(start,
                                 layout_.axis_start(variable + 1) - start);
  }

  // The same layout with the stored coordinates convert(c).
  template <typename Convert,
            typename U = std::invoke_result_t<Convert, const T&>>
  PointSet<U> Map(Convert convert) const {
    std::vector<U> converted;
    converted.reserve(coordinates_->size());
    for (const T& c : coordinates()) converted.push_back(convert(c));
    return *PointSet<U>::Create(layout_, std::move(converted));
  }

 private:
  PointSet(PointLayout layout, std::vector<T> coordinates)
      : layout_(std::move(layout)),
        coordinates_(
            std::make_shared<const std::vector<T>>(std::move(coordinates))) {}

  static std::vector<T> Joined(std::vector<std::vector<T>>& parts) {
    std::vector<T> joined;
    for (std::vector<T>& part : parts) {
      joined.insert(joined.end(), std::make_move_iterator(part.begin()),
                    std::make_move_iterator(part.end()));
    }
    return joined;
  }

  PointLayout layout_;
  std::shared_ptr<const std::vector<T>> coordinates_;
};

}  // namespace mme

#endif  // MME_BASE_POINT_SET_H_
