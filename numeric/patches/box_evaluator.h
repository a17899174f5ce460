// Evaluates patches at the points of their boxes.

#ifndef MME_NUMERIC_PATCHES_BOX_EVALUATOR_H_
#define MME_NUMERIC_PATCHES_BOX_EVALUATOR_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "base/simd/buffer.h"
#include "numeric/fixed/approximator.h"
#include "numeric/fixed/inputs.h"
#include "numeric/fixed/scaling.h"
#include "numeric/patches/itinerary.h"
#include "numeric/patches/kernels/kernels.h"
#include "numeric/patches/roots.h"
#include "numeric/patches/scheme.h"

namespace mme::patches_internal {

// What leads from a point to its local coordinates, in every box of a scheme.
class Frames {
 public:
  // The scheme must outlive the frames.
  explicit Frames(const Scheme& scheme);

  const Scheme& scheme() const { return scheme_; }
  const Roots& roots() const { return roots_; }

  // Fills in the centre, root and zoom of a level's cell in `box`.
  void Aim(size_t level, uint64_t box, PatchAxis& axis) const;

 private:
  const Scheme& scheme_;
  Roots roots_;
  // By level, [ring][limb]: 1 / radius, over the power of two below it.
  std::vector<std::vector<uint64_t>> multipliers_;
};

// What one call evaluates, and where the values go.
struct Errand {
  const numeric_internal::RealPoints& points;
  absl::Span<const numeric_internal::Scale> scales;
  int64_t exponent;  // The coefficients were divided by 2^this.
  const base_internal::Context& context;
  numeric_internal::ValueSink sink;
};

// One thread uses one evaluator. The arguments must outlive it.
class BoxEvaluator {
 public:
  BoxEvaluator(const Frames& frames, const Errand& errand);

  // The stops must lie in the patch's box.
  absl::Status Evaluate(const uint64_t* patch, absl::Span<const Stop> stops);

 private:
  absl::Status ReadPoint(size_t point, size_t lane);
  void WriteValues(size_t point, size_t lane);

  const Frames& frames_;
  const Scheme& scheme_;
  const Errand& errand_;
  size_t lanes_;
  size_t part_words_;  // Of one real number in all lanes.
  std::vector<PatchAxis> axes_;
  std::vector<uint64_t> coordinates_;
  simd::Buffer values_;
  simd::Buffer scratch_;
  std::array<Integer, 2> parts_;
};

}  // namespace mme::patches_internal

#endif  // MME_NUMERIC_PATCHES_BOX_EVALUATOR_H_
