#include "ffmme/rings/lanes/factor_kernels.h"

#include <cstddef>
#include <cstdint>

#include "base/simd/dispatch.h"
#include "base/simd/lanes.h"

namespace mme {
namespace MME_LANES {
namespace {

void DigitsToFactors(uint64_t* digits, size_t count) {
  for (size_t i = 0; i < count; ++i) digits[i] = FactorBits(digits[i]);
}

}  // namespace
}  // namespace MME_LANES

template <>
const ffmme_internal::FactorKernels&
simd::KernelsOn<ffmme_internal::FactorKernels, MME_LANES::kPath>() {
  static constexpr ffmme_internal::FactorKernels kKernels = {
      .to_factors = &MME_LANES::DigitsToFactors};
  return kKernels;
}

}  // namespace mme
