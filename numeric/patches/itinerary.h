// The points of a group in fixed point, sorted into the boxes of a scheme.
//
// Boxes are visited in another order than that of the points. So each point
// gets a compact record, which holds first its coordinates and then its values,
// and the caller's large numbers are read and written in their own order.

#ifndef MME_NUMERIC_PATCHES_ITINERARY_H_
#define MME_NUMERIC_PATCHES_ITINERARY_H_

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
#include "numeric/fixed/approximator.h"
#include "numeric/fixed/inputs.h"
#include "numeric/fixed/scaling.h"
#include "numeric/patches/scheme.h"

namespace mme::patches_internal {

// One point.
struct Stop {
  uint64_t box;
  uint64_t* record;
};

// Writes a point's scaled coordinates to `record`, carried, as an array
// [variable][part][limb] with the plain variables first, and returns its box.
// Fails on an invalid coordinate. `scratch` saves allocations.
absl::StatusOr<uint64_t> ReadPoint(
    const Scheme& scheme, const numeric_internal::RealPoints& points,
    absl::Span<const numeric_internal::Scale> scales, size_t point,
    uint64_t* record, Integer& scratch);

// The points are cut into legs, and each leg is sorted by box. A leg is long
// enough to fill the vector lanes, and no longer, so that it stays in a cache.
class Itinerary {
 public:
  // Takes linear time. The scheme and the group must outlive the itinerary.
  static absl::StatusOr<Itinerary> Create(
      const Scheme& scheme, const numeric_internal::RealPoints& points,
      const numeric_internal::PointGroup& group,
      const base_internal::Context& context);

  absl::Span<const Stop> stops() const { return {stops_.get(), group_->size}; }

  // Those that hold points, rising.
  const std::vector<uint64_t>& boxes() const { return boxes_; }

  // Visits the stops in `box`, leg by leg.
  absl::Status ForEachRun(
      uint64_t box,
      absl::FunctionRef<absl::Status(absl::Span<const Stop>)> visit) const;

  // Hands over the values [polynomial][part][limb] that the records hold by
  // now. They are integers times 2^unit.
  absl::Status Deliver(int64_t unit, const base_internal::Context& context,
                       numeric_internal::ValueSink sink) const;

 private:
  Itinerary(const Scheme& scheme, const numeric_internal::PointGroup& group);

  const Scheme* scheme_;
  const numeric_internal::PointGroup* group_;
  simd::Buffer records_;
  std::unique_ptr<Stop[]> stops_;
  size_t leg_;
  std::vector<uint64_t> boxes_;
};

}  // namespace mme::patches_internal

#endif  // MME_NUMERIC_PATCHES_ITINERARY_H_
