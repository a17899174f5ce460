// Constants in the form that a vector path multiplies.

#ifndef MME_FFMME_RINGS_LANES_FACTOR_KERNELS_H_
#define MME_FFMME_RINGS_LANES_FACTOR_KERNELS_H_

#include <cstddef>
#include <cstdint>

namespace mme::ffmme_internal {

struct FactorKernels {
  // Turns digits below 2^52 into stored factors.
  void (*to_factors)(uint64_t* digits, size_t count);
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_RINGS_LANES_FACTOR_KERNELS_H_
