#include "numeric/reals/bilinear/monomials.h"

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/simd/buffer.h"
#include "base/simd/dispatch.h"
#include "base/simd_path.h"
#include "kernels/bilinear/layout.h"
#include "kernels/bilinear/layout_view.h"
#include "numeric/reals/bilinear/fixed_format.h"
#include "numeric/reals/bilinear/fixed_kernels.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/floating.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal {
namespace {

double GmpSeconds(size_t limbs, size_t parts) {
  const auto bits = static_cast<double>(FractionBitsOf(limbs));
  return static_cast<double>(parts * parts) * FloatingStepSeconds(bits, bits);
}

bool UsesLanes(size_t limbs, size_t parts, SimdPath path) {
  return limbs <= kMaxFixedLimbs &&
         FixedProductSeconds(limbs, parts, path) < GmpSeconds(limbs, parts);
}

}  // namespace

RoundedMonomials::RoundedMonomials(const RealPoints& points,
                                   const PointGroup& group,
                                   const kernels_internal::Layout& layout,
                                   size_t limbs, SimdPath path)
    : points_(points),
      group_(group),
      layout_(layout),
      limbs_(limbs),
      path_(path),
      lanes_(simd::LanesOf(path)),
      integers_(points.parts() * layout.slots * lanes_),
      lane_points_(points, group, layout, limbs, lanes_) {
  if (!UsesLanes(limbs, points.parts(), path)) return;
  scratch_ = simd::Buffer(lanes_ * FixedScratchVectors(layout.slots,
                                                       layout.block_columns,
                                                       limbs, points.parts()));
}

double RoundedMonomials::ProductSeconds(size_t limbs, size_t parts,
                                        SimdPath path) {
  return UsesLanes(limbs, parts, path) ? FixedProductSeconds(limbs, parts, path)
                                       : GmpSeconds(limbs, parts);
}

absl::Status RoundedMonomials::Load(size_t first, size_t count) {
  if (scratch_.size() > 0) return LoadInLanes(first, count);
  for (size_t lane = 0; lane < count; ++lane) {
    MME_RETURN_IF_ERROR(LoadWithGmp(group_.point(first + lane), lane));
  }
  return absl::OkStatus();
}

absl::Status RoundedMonomials::LoadInLanes(size_t first, size_t count) {
  MME_RETURN_IF_ERROR(lane_points_.Load(first, count));
  const size_t parts = points_.parts();
  simd::KernelsFor<FixedKernels>(path_).monomials(
      {.layout = ViewOf(layout_), .limbs = limbs_, .parts = parts},
      lane_points_.words(), scratch_.data());
  for (size_t slot = 0; slot < layout_.slots; ++slot) {
    for (size_t part = 0; part < parts; ++part) {
      const uint64_t* const limbs =
          &scratch_[(slot * ComponentsOf(parts) + part) * limbs_ * lanes_];
      for (size_t lane = 0; lane < count; ++lane) {
        LimbsToInteger(limbs + lane, limbs_, lanes_, At(part, slot, lane),
                       kFixedLimbBits);
      }
    }
  }
  return absl::OkStatus();
}

// Floating point keeps the powers of a short coordinate short.
absl::Status RoundedMonomials::LoadWithGmp(size_t point, size_t lane) {
  const int64_t bits = FractionBitsOf(limbs_);
  const size_t parts = points_.parts();
  std::vector<Complex<Dyadic>> slots(layout_.slots);
  slots[layout_.one].real.mantissa = 1;
  for (const auto [slot, v] : layout_.loads) {
    for (size_t part = 0; part < parts; ++part) {
      Dyadic& x = PartOf(slots[slot], part);
      const absl::Status status = ScaleCoordinate(
          points_.at(point, v, part), group_.scales[v], bits, x.mantissa);
      if (!status.ok()) return AtPoint(points_.NumberOf(point), status);
      x.exponent = -bits;
      Shorten(x);
    }
  }
  Floating floating(bits);
  for (const auto [slot, left, right] : layout_.steps) {
    slots[slot] = slots[left];
    floating.Multiply(slots[slot], slots[right]);
  }
  for (size_t slot = 0; slot < slots.size(); ++slot) {
    for (size_t part = 0; part < parts; ++part) {
      const Dyadic& x = PartOf(slots[slot], part);
      ShiftInteger(Gmp(x.mantissa), x.exponent + bits, At(part, slot, lane));
    }
  }
  return absl::OkStatus();
}

}  // namespace mme::numeric_internal
