#include "numeric/reals/patches/box_evaluator.h"

#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/simd/dispatch.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/patches/cover.h"
#include "numeric/reals/patches/kernels/kernels.h"
#include "numeric/reals/patches/roots.h"
#include "numeric/reals/patches/scheme.h"
#include "numeric/reals/patches/sorted_points.h"

namespace mme::numeric_internal::patches {
namespace {

// The points between two polls for cancellation.
constexpr size_t kPolledPoints = 1024;

// A centre or a radius as a top limb.
uint64_t TopLimb(double x) {
  static_assert(kCellBits == FractionBits(1));
  return static_cast<uint64_t>(x * (uint64_t{1} << kCellBits));
}

// The largest s with 2^s radius <= 1.
int ShiftOf(const Annulus& annulus) {
  return kCellBits -
         static_cast<int>(std::bit_width(TopLimb(annulus.radius) - 1));
}

}  // namespace

Frames::Frames(const Scheme& scheme, Roots roots)
    : scheme_(scheme), roots_(std::move(roots)) {
  const size_t limbs = scheme.value_limbs;
  for (const Level& level : scheme.levels) {
    const std::vector<Annulus>& annuli = level.cover->annuli();
    uint64_t* words = multipliers_.emplace_back(annuli.size() * limbs).data();
    for (const Annulus& annulus : annuli) {
      Integer multiplier = 1;
      multiplier <<= FractionBits(limbs) + kCellBits - ShiftOf(annulus);
      multiplier /= TopLimb(annulus.radius);
      IntegerToLimbs(Gmp(multiplier), {words, limbs});
      words += limbs;
    }
  }
}

void Frames::Aim(size_t level, uint64_t box, PatchAxis& axis) const {
  const Cover& cover = *scheme_.levels[level].cover;
  const uint64_t cell = scheme_.levels[level].CellOf(box);
  const size_t index = cover.AnnulusOf(cell);
  const Annulus& annulus = cover.annuli()[index];
  if (scheme_.parts == 2) {
    axis.root = roots_[cell - annulus.first_cell] +
                (scheme_.table_limbs - scheme_.value_limbs);
    axis.root_part_step = scheme_.table_limbs;
  } else {
    axis.negative = cell != annulus.first_cell;
  }
  axis.centre = TopLimb(annulus.centre);
  axis.shift = ShiftOf(annulus);
  axis.multiplier = &multipliers_[level][index * scheme_.value_limbs];
}

BoxEvaluator::BoxEvaluator(const Frames& frames,
                           const base_internal::Context& context)
    : frames_(frames),
      scheme_(frames.scheme()),
      context_(context),
      lanes_(simd::LanesOf(context.simd())),
      axes_(scheme_.PatchAxes()),
      coordinates_(axes_.size() * scheme_.parts * scheme_.value_limbs * lanes_),
      values_(scheme_.ValueWords() * lanes_),
      scratch_(scheme_.ValueScratchWords(lanes_)) {}

absl::Status BoxEvaluator::Evaluate(const uint64_t* patch,
                                    absl::Span<const LocatedPoint> located) {
  const size_t levels = scheme_.levels.size();
  for (size_t level = 0; level < levels; ++level) {
    frames_.Aim(level, located[0].box, axes_[axes_.size() - levels + level]);
  }
  const PatchView view{patch,        scheme_.entries, axes_.data(),
                       axes_.size(), scheme_.parts,   scheme_.value_limbs};
  const auto& kernels = simd::KernelsFor<ValueKernels>(context_.simd());
  const size_t lanes = lanes_;
  const size_t given = scheme_.CoordinateWords();
  const size_t taken = scheme_.ValueWords();
  // An axis without a variable comes first.
  uint64_t* const coordinates =
      coordinates_.data() + (coordinates_.size() - given * lanes);
  for (size_t first = 0; first < located.size(); first += lanes) {
    if (first % kPolledPoints == 0) MME_RETURN_IF_ERROR(context_.Poll());
    const absl::Span<const LocatedPoint> vector = located.subspan(first, lanes);
    for (size_t lane = 0; lane < vector.size(); ++lane) {
      const uint64_t* const record = vector[lane].record;
      for (size_t k = 0; k < given; ++k)
        coordinates[k * lanes + lane] = record[k];
    }
    for (const LocatedPoint& next :
         located.subspan(first + vector.size(), lanes)) {
      __builtin_prefetch(next.record);
      __builtin_prefetch(next.record + given);
    }
    kernels.evaluate(view, coordinates_.data(), values_.data(),
                     scratch_.data());
    for (size_t lane = 0; lane < vector.size(); ++lane) {
      uint64_t* const record = vector[lane].record;
      for (size_t k = 0; k < taken; ++k) record[k] = values_[k * lanes + lane];
    }
  }
  return absl::OkStatus();
}

}  // namespace mme::numeric_internal::patches
