// The bilinear kernel over finite rings, as plain code calls it.

#ifndef MME_FFMME_BILINEAR_RING_KERNELS_H_
#define MME_FFMME_BILINEAR_RING_KERNELS_H_

#include <cstddef>

#include "ffmme/rings/lanes/ring_job.h"

namespace mme::ffmme_internal {

struct RingKernels {
  // One limb and degree 1. A batch is `word_vectors` vectors of points.
  void (*word)(const RingJob&);
  size_t word_vectors;
  // Any limbs and degree. A batch is one vector.
  void (*residues)(const RingJob&);
  // Any limbs and degree 1, carry-less. A batch is one vector.
  void (*binary)(const RingJob&);
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_BILINEAR_RING_KERNELS_H_
