// Every tuned constant. They steer the planner and never change a result.
//
// Times are seconds on one Zen 5 core with AVX-512. `./dev bench planner`
// prints each method's measured time beside its estimate: scale a method's
// constants by that ratio.

#ifndef MME_BASE_INTERNAL_TUNING_H_
#define MME_BASE_INTERNAL_TUNING_H_

#include "base/simd_path.h"

namespace mme::tuning {

// The work in one chunk of a parallel loop.
inline constexpr double kChunkSeconds = 250e-6;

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

}  // namespace mme::tuning

#endif  // MME_BASE_INTERNAL_TUNING_H_
