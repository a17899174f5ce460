// The slots of a bilinear layout at scaled points, rounded to integers.

#ifndef MME_NUMERIC_REALS_BILINEAR_MONOMIALS_H_
#define MME_NUMERIC_REALS_BILINEAR_MONOMIALS_H_

#include <cstddef>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/number.h"
#include "base/simd/buffer.h"
#include "base/simd_path.h"
#include "kernels/bilinear/layout.h"
#include "numeric/reals/bilinear/fixed_format.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal {

// Multiplies across the vector lanes where that is faster, and otherwise with
// GMP. Either way a product errs by no more than LimbsFor assumes. One thread
// uses one object, and the arguments must outlive it.
class RoundedMonomials {
 public:
  RoundedMonomials(const RealPoints& points, const PointGroup& group,
                   const kernels_internal::Layout& layout, size_t limbs,
                   SimdPath path);

  // Moves to `count` points of the group from `first` on, at most a vector.
  absl::Status Load(size_t first, size_t count);

  // By part, slot and lane, in units of 2^-FractionBitsOf(limbs).
  absl::Span<const Integer> integers() const { return integers_; }

  // The time of one product, for one point.
  static double ProductSeconds(size_t limbs, size_t parts, SimdPath path);

 private:
  Integer& At(size_t part, size_t slot, size_t lane) {
    return integers_[(part * layout_.slots + slot) * lanes_ + lane];
  }

  absl::Status LoadInLanes(size_t first, size_t count);
  absl::Status LoadWithGmp(size_t point, size_t lane);

  const RealPoints& points_;
  const PointGroup& group_;
  const kernels_internal::Layout& layout_;
  size_t limbs_;
  SimdPath path_;
  size_t lanes_;
  std::vector<Integer> integers_;
  LanePoints lane_points_;
  simd::Buffer scratch_;  // Empty where GMP multiplies.
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_BILINEAR_MONOMIALS_H_
