#include "base/simd_path.h"

#include <vector>

namespace mme {

const char* SimdPathName(SimdPath path) {
  switch (path) {
    case SimdPath::kAvx512:
      return "avx512";
    case SimdPath::kAvx2:
      return "avx2";
    case SimdPath::kPortable:
      break;
  }
  return "portable";
}

SimdPath BestSimdPath() {
#if defined(__x86_64__)
  __builtin_cpu_init();
  const bool avx2 =
      __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
      __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("pclmul");
#if defined(MME_SIMD_AVX512_EMULATED)
  const bool avx512 = true;
#else
  const bool avx512 = __builtin_cpu_supports("avx512f") &&
                      __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512ifma") &&
                      __builtin_cpu_supports("avx512vbmi") &&
                      __builtin_cpu_supports("avx512vbmi2") &&
                      __builtin_cpu_supports("vpclmulqdq");
#endif
  if (avx2) return avx512 ? SimdPath::kAvx512 : SimdPath::kAvx2;
#endif
  return SimdPath::kPortable;
}

std::vector<SimdPath> SupportedSimdPaths() {
  std::vector<SimdPath> paths;
  for (SimdPath path :
       {SimdPath::kPortable, SimdPath::kAvx2, SimdPath::kAvx512}) {
    if (path <= BestSimdPath()) paths.push_back(path);
  }
  return paths;
}

}  // namespace mme
