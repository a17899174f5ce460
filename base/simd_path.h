// The instruction sets that the kernels are compiled for.
//
//   for (mme::SimdPath path : mme::SupportedSimdPaths()) {
//     std::cout << mme::SimdPathName(path) << "\n";
//   }

#ifndef MME_BASE_SIMD_PATH_H_
#define MME_BASE_SIMD_PATH_H_

#include <cstdint>
#include <vector>

namespace mme {

// In rising order. All give the same exact results and the same error bounds.
enum class SimdPath : uint8_t {
  kPortable,
  kAvx2,    // With FMA, BMI2 and carry-less multiplication.
  kAvx512,  // With IFMA, VBMI2 and vector carry-less multiplication.
};

// "portable", "avx2" or "avx512".
const char* SimdPathName(SimdPath path);

// The best path that this processor runs.
SimdPath BestSimdPath();

// Every path that this processor runs, in rising order.
std::vector<SimdPath> SupportedSimdPaths();

}  // namespace mme

#endif  // MME_BASE_SIMD_PATH_H_
