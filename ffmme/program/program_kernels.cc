#include "ffmme/program/program_kernels.h"

#include <cstddef>

#include "base/simd/dispatch.h"
#include "base/simd/lanes.h"
#include "ffmme/program/block_arithmetic.h"
#include "ffmme/program/element_group.h"
#include "ffmme/program/limb_group.h"
#include "ffmme/program/word_group.h"
#include "ffmme/rings/lanes/binary_lanes.h"
#include "ffmme/rings/lanes/residue_lanes.h"
#include "kernels/program/loop.h"

namespace mme {
namespace MME_LANES {
namespace {

template <typename Group>
[[gnu::noinline]] void RunBlock(const ProgramJob& job) {
  BlockArithmetic<Group> arithmetic(job);
  kernels_internal::RunProgram(job.program, arithmetic);
}

template <typename Base, bool kExtension = false>
void RunElements(const ProgramJob& job) {
  RunBlock<ElementGroup<Base, kExtension>>(job);
}

// Short numbers get code of their own, which keeps them in registers.
void RunOnResidues(const ProgramJob& job) {
  const size_t limbs = job.ring.limbs;
  if (job.ring.degree > 1) {
    if (limbs == 1) return RunElements<ResidueLanes<1>, true>(job);
    if (limbs == 2) return RunElements<ResidueLanes<2>, true>(job);
    return RunElements<ResidueLanes<0>, true>(job);
  }
  if (limbs == 1) return RunBlock<LimbGroup<ResidueLanes<1>>>(job);
  if (job.ring.bits <= 64) return RunBlock<WordGroup>(job);
  if (limbs == 2) return RunElements<ResidueLanes<2>>(job);
  RunElements<ResidueLanes<0>>(job);
}

void RunOnBinary(const ProgramJob& job) {
  if (job.ring.limbs == 1) return RunBlock<LimbGroup<BinaryLanes<1>>>(job);
  if (job.ring.limbs == 2) return RunElements<BinaryLanes<2>>(job);
  RunElements<BinaryLanes<0>>(job);
}

}  // namespace
}  // namespace MME_LANES

template <>
const ffmme_internal::ProgramKernels&
simd::KernelsOn<ffmme_internal::ProgramKernels, MME_LANES::kPath>() {
  static constexpr ffmme_internal::ProgramKernels kKernels = {
      .residues = MME_LANES::kEntry<&MME_LANES::RunOnResidues>,
      .binary = &MME_LANES::RunOnBinary};
  return kKernels;
}

}  // namespace mme
