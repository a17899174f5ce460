// The costs of the machine's own operations, which several packages share. Each
// method's constants stand beside it. All steer the planner, and none changes a
// result.
//
// Times are seconds on one Zen 5 core with AVX-512. `./dev bench topic planner
// --rows` prints each method's measured time beside its estimate: scale a
// method's constants by that ratio.

#ifndef MME_BASE_INTERNAL_TUNING_H_
#define MME_BASE_INTERNAL_TUNING_H_

#include "base/simd_path.h"

namespace mme::tuning {

// The least time of a call on the vector kernel, and of one that also builds
// transforms or takes several steps.
inline constexpr double kLeastKernelSeconds = 5e-6;
inline constexpr double kLeastCompoundSeconds = 15e-6;

// One product of 52-bit limbs in one lane, added to a sum.
constexpr double LimbProductSeconds(SimdPath path) {
  switch (path) {
    case SimdPath::kAvx512:
      return 0.040e-9;
    case SimdPath::kAvx2:
      return 0.13e-9;
    case SimdPath::kPortable:
      break;
  }
  return 0.40e-9;
}

// Outside the lanes: a product modulo a word, and reading or making a big
// number.
inline constexpr double kScalarProductSeconds = 2e-9;
inline constexpr double kIntegerSeconds = 12e-9;

// Reading a word from main memory, and the first write to a byte of a large
// allocation.
inline constexpr double kMemoryWordSeconds = 0.5e-9;
inline constexpr double kFreshByteSeconds = 0.25e-9;

// Planning the substitution of one variable of a grid.
inline constexpr double kGridStepSeconds = 7e-6;

}  // namespace mme::tuning

#endif  // MME_BASE_INTERNAL_TUNING_H_
