// Evaluates patches at the points of their boxes.

#ifndef MME_NUMERIC_REALS_PATCHES_BOX_EVALUATOR_H_
#define MME_NUMERIC_REALS_PATCHES_BOX_EVALUATOR_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/simd/buffer.h"
#include "numeric/reals/patches/kernels/kernels.h"
#include "numeric/reals/patches/roots.h"
#include "numeric/reals/patches/scheme.h"
#include "numeric/reals/patches/sorted_points.h"

namespace mme::numeric_internal::patches {

// What leads from a point to its local coordinates, in every box of a scheme.
class Frames {
 public:
  // The scheme must outlive the frames. The roots are its RootCount(), with its
  // table_limbs.
  Frames(const Scheme& scheme, Roots roots);

  const Scheme& scheme() const { return scheme_; }
  const Roots& roots() const { return roots_; }

  // Fills in the centre, root and zoom of a level's cell in `box`.
  void Aim(size_t level, uint64_t box, PatchAxis& axis) const;

 private:
  const Scheme& scheme_;
  Roots roots_;
  // By level, [annulus][limb]: 1 / radius, over the power of two below it.
  std::vector<std::vector<uint64_t>> multipliers_;
};

// One thread uses one evaluator. The arguments must outlive it.
class BoxEvaluator {
 public:
  BoxEvaluator(const Frames& frames, const base_internal::Context& context);

  // Replaces the coordinates in each point's record by the values, which are
  // 2^growth_bits too small. The points must lie in the patch's box.
  absl::Status Evaluate(const uint64_t* patch,
                        absl::Span<const LocatedPoint> located);

 private:
  const Frames& frames_;
  const Scheme& scheme_;
  const base_internal::Context& context_;
  size_t lanes_;
  std::vector<PatchAxis> axes_;
  std::vector<uint64_t> coordinates_;
  simd::Buffer values_;
  simd::Buffer scratch_;
};

}  // namespace mme::numeric_internal::patches

#endif  // MME_NUMERIC_REALS_PATCHES_BOX_EVALUATOR_H_
