#include "numeric/patches/box_evaluator.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/errors.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/simd/dispatch.h"
#include "numeric/fixed/approximator.h"
#include "numeric/fixed/convert.h"
#include "numeric/patches/cover.h"
#include "numeric/patches/itinerary.h"
#include "numeric/patches/kernels/kernels.h"
#include "numeric/patches/scheme.h"

namespace mme::patches_internal {
namespace {

// The points between two polls for cancellation.
constexpr size_t kPolledPoints = 1024;

// A centre or a radius as a top limb.
uint64_t TopLimb(double x) {
  static_assert(kCellBits == FractionBits(1));
  return static_cast<uint64_t>(x * (uint64_t{1} << kCellBits));
}

// The largest s with 2^s radius <= 1.
int ShiftOf(const Ring& ring) {
  return kCellBits - static_cast<int>(std::bit_width(TopLimb(ring.radius) - 1));
}

bool ReadsCoordinate(const PatchAxis& axis) {
  return axis.argument != PatchAxis::Argument::kStride && axis.length > 1;
}

}  // namespace

Frames::Frames(const Scheme& scheme)
    : scheme_(scheme), roots_(scheme.RootCount(), scheme.table_limbs) {
  const size_t limbs = scheme.value_limbs;
  for (const Level& level : scheme.levels) {
    const std::vector<Ring>& rings = level.cover->rings();
    uint64_t* words = multipliers_.emplace_back(rings.size() * limbs).data();
    for (const Ring& ring : rings) {
      Integer multiplier = 1;
      multiplier <<= FractionBits(limbs) + kCellBits - ShiftOf(ring);
      multiplier /= TopLimb(ring.radius);
      numeric_internal::IntegerToLimbs(Gmp(multiplier), {words, limbs});
      words += limbs;
    }
  }
}

void Frames::Aim(size_t level, uint64_t box, PatchAxis& axis) const {
  const Cover& cover = *scheme_.levels[level].cover;
  const uint64_t cell = scheme_.levels[level].CellOf(box);
  const size_t index = cover.RingOf(cell);
  const Ring& ring = cover.rings()[index];
  if (scheme_.parts == 2) {
    axis.root = roots_[cell - ring.first_cell] +
                (scheme_.table_limbs - scheme_.value_limbs);
    axis.root_part_step = scheme_.table_limbs;
  } else {
    axis.negative = cell != ring.first_cell;
  }
  axis.centre = TopLimb(ring.centre);
  axis.shift = ShiftOf(ring);
  axis.multiplier = &multipliers_[level][index * scheme_.value_limbs];
}

BoxEvaluator::BoxEvaluator(const Frames& frames, const Errand& errand)
    : frames_(frames),
      scheme_(frames.scheme()),
      errand_(errand),
      lanes_(simd::LanesOf(errand.context.simd())),
      part_words_(scheme_.value_limbs * lanes_),
      axes_(scheme_.PatchAxes()),
      coordinates_(axes_.size() * scheme_.parts * part_words_),
      values_(scheme_.polynomials * scheme_.parts * part_words_),
      scratch_(scheme_.ValueScratchWords(lanes_)) {}

absl::Status BoxEvaluator::Evaluate(const uint64_t* patch,
                                    absl::Span<const Stop> stops) {
  const size_t levels = scheme_.levels.size();
  for (size_t level = 0; level < levels; ++level) {
    frames_.Aim(level, stops[0].box, axes_[axes_.size() - levels + level]);
  }
  const PatchView view{patch,        scheme_.entries, axes_.data(),
                       axes_.size(), scheme_.parts,   scheme_.value_limbs};
  const auto& kernels = simd::KernelsFor<ValueKernels>(errand_.context.simd());
  for (size_t first = 0; first < stops.size(); first += lanes_) {
    if (first % kPolledPoints == 0) MME_RETURN_IF_ERROR(errand_.context.Poll());
    const size_t count = std::min(lanes_, stops.size() - first);
    for (size_t lane = 0; lane < count; ++lane) {
      MME_RETURN_IF_ERROR(ReadPoint(stops[first + lane].point, lane));
    }
    kernels.evaluate(view, coordinates_.data(), values_.data(),
                     scratch_.data());
    for (size_t lane = 0; lane < count; ++lane) {
      WriteValues(stops[first + lane].point, lane);
    }
  }
  return absl::OkStatus();
}

absl::Status BoxEvaluator::ReadPoint(size_t point, size_t lane) {
  const size_t limbs = scheme_.value_limbs;
  for (size_t a = 0; a < axes_.size(); ++a) {
    if (!ReadsCoordinate(axes_[a])) continue;
    const size_t variable = axes_[a].variable;
    for (size_t part = 0; part < scheme_.parts; ++part) {
      uint64_t* const words =
          &coordinates_[(a * scheme_.parts + part) * part_words_ + lane];
      const absl::Status status = numeric_internal::ScaleCoordinate(
          errand_.points.at(point, variable, part), errand_.scales[variable],
          FractionBits(limbs), {words, limbs, lanes_}, parts_[0]);
      if (!status.ok()) return AtPoint(errand_.points.NumberOf(point), status);
    }
  }
  return absl::OkStatus();
}

void BoxEvaluator::WriteValues(size_t point, size_t lane) {
  const int64_t unit = errand_.exponent + scheme_.growth_bits -
                       FractionBits(scheme_.value_limbs);
  const numeric_internal::DyadicView views[] = {{Gmp(parts_[0]), unit},
                                                {Gmp(parts_[1]), unit}};
  const uint64_t* words = values_.data() + lane;
  for (size_t j = 0; j < scheme_.polynomials; ++j) {
    for (size_t part = 0; part < scheme_.parts; ++part, words += part_words_) {
      numeric_internal::LimbsToInteger(words, scheme_.value_limbs, lanes_,
                                       parts_[part]);
    }
    errand_.sink(point * scheme_.polynomials + j, {views, scheme_.parts});
  }
}

}  // namespace mme::patches_internal
