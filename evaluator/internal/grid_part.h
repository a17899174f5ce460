// Cuts a tensor grid into consecutive smaller grids.

#ifndef MME_EVALUATOR_INTERNAL_GRID_PART_H_
#define MME_EVALUATOR_INTERNAL_GRID_PART_H_

#include <algorithm>
#include <cstddef>
#include <vector>

#include "absl/types/span.h"

namespace mme::evaluator_internal {

struct AxisPart {
  size_t first;
  size_t count;
};

// The largest grid of at most `most` points that holds the points `first`,
// `first` + 1, ... of a grid with the given lengths, in their order: the last
// axes are whole, one is a range, and those before it are single values.
// `first` must be a point's index, and `most` positive.
inline std::vector<AxisPart> GridPart(absl::Span<const size_t> lengths,
                                      size_t first, size_t most) {
  std::vector<AxisPart> parts(lengths.size());
  for (size_t v = lengths.size(); v-- > 0;) {
    const size_t index = first % lengths[v];
    first /= lengths[v];
    parts[v] = {.first = index, .count = std::min(most, lengths[v] - index)};
    most = parts[v].count == lengths[v] ? most / lengths[v] : 1;
  }
  return parts;
}

}  // namespace mme::evaluator_internal

#endif  // MME_EVALUATOR_INTERNAL_GRID_PART_H_
