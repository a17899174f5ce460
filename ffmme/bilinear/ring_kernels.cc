#include "ffmme/bilinear/ring_kernels.h"

#include <cstddef>

#include "base/simd/dispatch.h"
#include "base/simd/lanes.h"
#include "ffmme/rings/lanes/binary_lanes.h"
#include "ffmme/rings/lanes/plane_arithmetic.h"
#include "ffmme/rings/lanes/residue_lanes.h"
#include "ffmme/rings/lanes/ring_batch.h"
#include "ffmme/rings/lanes/word_arithmetic.h"

namespace mme {
namespace MME_LANES {
namespace {

template <typename Base, bool kExtension = false>
void RunPlanes(const RingJob& job) {
  RunBatches<PlaneArithmetic<Base, kExtension>>(job);
}

// Short numbers get code of their own, which keeps them in registers.
void RunResidues(const RingJob& job) {
  const size_t limbs = job.ring.limbs;
  if (job.ring.degree == 1) {
    if (limbs == 2) return RunPlanes<ResidueLanes<2>>(job);
    return RunPlanes<ResidueLanes<0>>(job);
  }
  if (limbs == 1) return RunPlanes<ResidueLanes<1>, true>(job);
  if (limbs == 2) return RunPlanes<ResidueLanes<2>, true>(job);
  RunPlanes<ResidueLanes<0>, true>(job);
}

void RunBinary(const RingJob& job) {
  if (job.ring.limbs == 1) return RunPlanes<BinaryLanes<1>>(job);
  RunPlanes<BinaryLanes<0>>(job);
}

}  // namespace
}  // namespace MME_LANES

template <>
const ffmme_internal::RingKernels&
simd::KernelsOn<ffmme_internal::RingKernels, MME_LANES::kPath>() {
  namespace lanes = MME_LANES;
  static constexpr ffmme_internal::RingKernels kKernels = {
      .word = lanes::kEntry<&lanes::RunBatches<lanes::WordArithmetic>>,
      .word_vectors = lanes::WordArithmetic::kVectors,
      .residues = lanes::kEntry<&lanes::RunResidues>,
      .binary = &lanes::RunBinary};
  return kKernels;
}

}  // namespace mme
