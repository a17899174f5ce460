// Points grouped by one coordinate, x, and spread over blocks.

#ifndef MME_FFMME_NUSKEN_ZIEGLER_GROUPS_H_
#define MME_FFMME_NUSKEN_ZIEGLER_GROUPS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "base/point_set.h"

namespace mme::ffmme_internal {

// So many groups have this size.
struct GroupClass {
  size_t size;
  size_t count;
};

struct PointGroups {
  // For a list that is not empty. Takes linear time, and up to kBytesPerPoint
  // meanwhile.
  static PointGroups Of(const PointSet<uint64_t>& points, size_t x);
  static constexpr double kBytesPerPoint = 40;

  std::vector<GroupClass> classes;  // By rising size.
  std::vector<size_t> order;        // The points, group after group.
};

// Point number i goes to row i / blocks of block i % blocks.
// So no block has two points of a group that is no larger than `blocks`.
struct RoundRobin {
  // The number of points in a block.
  size_t CountOf(size_t block) const {
    return (points.size() + blocks - 1 - block) / blocks;
  }

  // Calls visit(word, point) for each point of `width` blocks from `first` on,
  // with its place in their bundle.
  template <typename Visit>
  void ForEachPoint(size_t first, size_t width, Visit visit) const {
    for (size_t row = 0; row < CountOf(first); ++row) {
      const auto row_points = points.subspan(row * blocks + first, width);
      for (size_t j = 0; j < row_points.size(); ++j) {
        visit(row * width + j, row_points[j]);
      }
    }
  }

  absl::Span<const size_t> points;
  size_t blocks;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_NUSKEN_ZIEGLER_GROUPS_H_
