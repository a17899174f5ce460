// What a finite ring's lane arithmetic works on.

#ifndef MME_FFMME_RINGS_LANES_RING_JOB_H_
#define MME_FFMME_RINGS_LANES_RING_JOB_H_

#include <cstddef>
#include <cstdint>

#include "ffmme/rings/lanes/ring_constants.h"
#include "kernels/bilinear/layout_view.h"

namespace mme::ffmme_internal {

// The vectors of scratch space that a kernel may use.
constexpr size_t ScratchVectors(size_t limbs, size_t degree,
                                size_t block_columns) {
  return (kernels_internal::kBlockRows + 3) * 3 * degree * TotalLimbs(limbs) +
         16 * limbs + 2 * block_columns + 16;
}

struct RingJob {
  kernels_internal::LayoutView layout;
  RingConstants ring;
  const uint64_t* coefficients;  // From PackCoefficients, as factors.
  const uint64_t* corrections;   // For `word`: see word_arithmetic.h.
  size_t count;                  // Of points.
  const uint64_t* points;        // [point][variable][word], or null if the
  size_t variables;              // slots are filled already.
  uint64_t* values;              // [point][polynomial][word], or null for none.
  uint64_t* slots;               // Aligned.
  size_t slots_stride;           // Words from batch to batch; 0 reuses them.
  uint64_t* scratch;             // Aligned.
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_RINGS_LANES_RING_JOB_H_
