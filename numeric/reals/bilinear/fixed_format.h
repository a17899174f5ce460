// What both forms of `bilinear` need of numbers in limbs: their length,
// their cost and memory, and input in that form.

#ifndef MME_NUMERIC_REALS_BILINEAR_FIXED_FORMAT_H_
#define MME_NUMERIC_REALS_BILINEAR_FIXED_FORMAT_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "base/simd_path.h"
#include "kernels/bilinear/layout.h"
#include "kernels/bilinear/layout_view.h"
#include "numeric/reals/bilinear/fixed_kernels.h"
#include "numeric/reals/bilinear/form.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal {

// The first write to a word of a table.
inline constexpr double kFreshWordSeconds = 1.5e-9;

// A number is a multiple of 2^-this.
inline int64_t FractionBitsOf(size_t limbs) {
  return static_cast<int64_t>(limbs) * kFixedLimbBits - 2;
}

// The fewest limbs for which `products` times the error of one product is below
// 2^-precision and below 1/16.
size_t LimbsFor(size_t parts, double products, double precision);

// The time of one product of two such numbers, for one point.
double FixedProductSeconds(size_t limbs, size_t parts, SimdPath path);

// The time to bring the job's coefficients into that many limbs, and a point.
double CoefficientSeconds(const FormJob& job, size_t limbs);
double PointSeconds(const FormJob& job, size_t limbs);

// The context with as many of its threads as the budget has room for, if each
// takes `bytes` and at most `useful` >= 1 have work. Fails if not even one
// fits.
absl::StatusOr<base_internal::Context> WithThreadsThatFit(
    const base_internal::Context& context, size_t useful, double bytes);

// A CoefficientScaler for each cell of a layout. A block's cells run through
// its rows, so each row gets its own, which then sees its terms in rising
// order.
class CellScaler {
 public:
  // The arguments are CoefficientScaler's.
  CellScaler(const RealSystem& system, absl::Span<const Scale> scales,
             int64_t shift, int64_t result_bits)
      : system_(system),
        scales_(scales),
        shift_(shift),
        result_bits_(result_bits),
        rows_(std::ranges::all_of(scales, &Scale::is_one)
                  ? 1
                  : kernels_internal::kBlockRows) {}

  CoefficientScaler& For(size_t polynomial, size_t cell) {
    if (polynomial != polynomial_) Start(polynomial);
    return scalers_[cell & (rows_ - 1)];
  }

 private:
  void Start(size_t polynomial);

  const RealSystem& system_;
  absl::Span<const Scale> scales_;
  int64_t shift_;
  int64_t result_bits_;
  size_t rows_;
  size_t polynomial_ = SIZE_MAX;
  std::vector<CoefficientScaler> scalers_;
};

// One vector of scaled points, as the kernels take it.
class LanePoints {
 public:
  LanePoints(const RealPoints& points, const PointGroup& group,
             const kernels_internal::Layout& layout, size_t limbs, size_t lanes)
      : points_(points),
        group_(group),
        layout_(layout),
        limbs_(limbs),
        lanes_(lanes),
        words_(points.variables() * points.parts() * limbs * lanes) {}

  // Loads `count` points of the group from `first` on. A failure names the
  // point.
  absl::Status Load(size_t first, size_t count);

  // A vector for each variable, part and limb.
  const uint64_t* words() const { return words_.data(); }

 private:
  const RealPoints& points_;
  const PointGroup& group_;
  const kernels_internal::Layout& layout_;
  size_t limbs_;
  size_t lanes_;
  std::vector<uint64_t> words_;
  Integer scratch_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_BILINEAR_FIXED_FORMAT_H_
