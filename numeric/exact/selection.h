// The points that one set of primes serves.

#ifndef MME_NUMERIC_EXACT_SELECTION_H_
#define MME_NUMERIC_EXACT_SELECTION_H_

#include <cstddef>

#include "absl/types/span.h"
#include "base/point_set.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"

namespace mme::numeric_internal {

// Some points of a list, or all those of a grid or of powers.
struct Selection {
  // That of the selected points alone.
  PointLayout Layout() const {
    const PointLayout& whole = batch.layout;
    if (whole.kind() != PointKind::kList) return whole;
    return *PointLayout::List(whole.variables(), group.points.size());
  }

  // Calls visit(i) for each of their stored coordinates; for a list, for those
  // of the first `count` points.
  template <typename Visit>
  void ForEachCoordinate(size_t count, Visit visit) const {
    const PointLayout& whole = batch.layout;
    if (whole.kind() != PointKind::kList) {
      for (size_t i = 0; i < whole.stored(); ++i) visit(i);
      return;
    }
    const size_t variables = whole.variables();
    for (size_t point : absl::MakeConstSpan(group.points).first(count)) {
      for (size_t v = 0; v < variables; ++v) visit(point * variables + v);
    }
  }

  const ExactPoints& batch;
  const Survey& survey;
  const SizeGroup& group;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_SELECTION_H_
