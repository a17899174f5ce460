// The points of a group, sorted into the boxes of a scheme.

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
#include "numeric/fixed/inputs.h"
#include "numeric/fixed/scaling.h"
#include "numeric/patches/scheme.h"

namespace mme::patches_internal {

struct Stop {
  uint64_t box;
  size_t point;
};

// Sets the box of each stop's point. Fails on an invalid coordinate.
absl::Status LocateStops(const Scheme& scheme,
                         const numeric_internal::RealPoints& points,
                         absl::Span<const numeric_internal::Scale> scales,
                         absl::Span<Stop> stops);

// The points are cut into legs, and each leg is sorted by box. A leg is long
// enough to fill the vector lanes, and no longer, so that it stays in a cache.
class Itinerary {
 public:
  // Takes linear time.
  static absl::StatusOr<Itinerary> Create(
      const Scheme& scheme, const numeric_internal::RealPoints& points,
      const numeric_internal::PointGroup& group,
      const base_internal::Context& context);

  absl::Span<const Stop> stops() const { return {stops_.get(), size_}; }

  // Those that hold points, rising.
  const std::vector<uint64_t>& boxes() const { return boxes_; }

  // Visits the stops in `box`, leg by leg.
  absl::Status ForEachRun(
      uint64_t box,
      absl::FunctionRef<absl::Status(absl::Span<const Stop>)> visit) const;

 private:
  Itinerary() = default;

  std::unique_ptr<Stop[]> stops_;
  size_t size_ = 0;
  size_t leg_ = 0;
  std::vector<uint64_t> boxes_;
};

}  // namespace mme::patches_internal

#endif  // MME_NUMERIC_PATCHES_ITINERARY_H_
