// The first step of numeric/reals/scaling.h: one pass over the points, which
// sorts them by the precision that they need.

#ifndef MME_NUMERIC_REALS_SIZE_CLASSES_H_
#define MME_NUMERIC_REALS_SIZE_CLASSES_H_

#include <cstddef>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "numeric/reals/inputs.h"

namespace mme::numeric_internal {

// Some of the points, and the least box around them.
struct SizeClass {
  // Widens the box to hold one with these sizes.
  void Cover(absl::Span<const double> sizes);

  std::vector<double> log2_sizes;  // By variable.
  size_t size = 0;
  std::vector<size_t> members;  // Rising. May be empty if it has all points.
  size_t witness = 0;           // A point to blame.
};

// The classes by falling precision, and then by the variable that makes their
// points large. A point in the unit box needs `least_precision`. Fails at the
// first point that is invalid, or whose monomials pass 2^kMaxLog2Size.
absl::StatusOr<std::vector<SizeClass>> ClassifyBySize(
    const RealSystem& system, const RealPoints& points, double least_precision,
    const base_internal::Context& context);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_SIZE_CLASSES_H_
