// The points of a group in fixed point, sorted into the boxes of a scheme.
//
// Boxes are visited in another order than that of the points. So each point
// gets a compact record, which holds first its coordinates and then its values,
// and the caller's large numbers are read and written in their own order.

#ifndef MME_NUMERIC_REALS_PATCHES_SORTED_POINTS_H_
#define MME_NUMERIC_REALS_PATCHES_SORTED_POINTS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "base/simd/buffer.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/patches/scheme.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal::patches {

// A point with its box.
struct LocatedPoint {
  uint64_t box;
  uint64_t* record;
};

// Writes a point's scaled coordinates to `record`, carried, as an array
// [variable][part][limb] with the plain variables first, and returns its box.
// Fails on an invalid coordinate. `scratch` saves allocations.
absl::StatusOr<uint64_t> ReadPoint(const Scheme& scheme,
                                   const RealPoints& points,
                                   absl::Span<const Scale> scales, size_t point,
                                   uint64_t* record, Integer& scratch);

// The points are cut into chunks, and each chunk is sorted by box. A chunk is
// long enough to fill the vector lanes, and no longer, so that it stays in a
// cache.
class SortedPoints {
 public:
  // Takes linear time. The scheme and the group must outlive the result.
  static absl::StatusOr<SortedPoints> Create(
      const Scheme& scheme, const RealPoints& points, const PointGroup& group,
      const base_internal::Context& context);

  absl::Span<const LocatedPoint> located() const {
    return {located_.get(), group_->size};
  }

  // Those that hold points, rising.
  const std::vector<uint64_t>& boxes() const { return boxes_; }

  // Visits the points in `box`, chunk by chunk.
  absl::Status ForEachRun(
      uint64_t box,
      absl::FunctionRef<absl::Status(absl::Span<const LocatedPoint>)> visit)
      const;

  // Hands over the values [polynomial][part][limb] that the records hold by
  // now. They are integers times 2^unit.
  absl::Status Deliver(int64_t unit, const base_internal::Context& context,
                       ValueSink sink) const;

 private:
  SortedPoints(const Scheme& scheme, const PointGroup& group);

  const Scheme* scheme_;
  const PointGroup* group_;
  simd::Buffer records_;
  std::unique_ptr<LocatedPoint[]> located_;
  size_t chunk_;
  std::vector<uint64_t> boxes_;
};

}  // namespace mme::numeric_internal::patches

#endif  // MME_NUMERIC_REALS_PATCHES_SORTED_POINTS_H_
