// How plain code calls kernels that are compiled once per vector path.
//
// foo_kernels.h declares a struct of function pointers, FooKernels, whose
// arguments are pointers and plain structs. foo_kernels.cc, built by
// mme_simd_library, writes them on base/simd/lanes.h and ends with:
//
//   template <>
//   const FooKernels& simd::KernelsOn<FooKernels, MME_LANES::kPath>() {
//     static constexpr FooKernels kKernels = {
//         .run = MME_LANES::kEntry<&MME_LANES::Run>};
//     return kKernels;
//   }
//
// Callers say simd::KernelsFor<FooKernels>(context.simd()).run(...).
//
// The linker keeps one copy of an inline function, and might keep the one
// compiled for AVX-512. So kernel files put their code in mme::MME_LANES, and
// use no container or other library code that may be left out of line.

#ifndef MME_BASE_SIMD_DISPATCH_H_
#define MME_BASE_SIMD_DISPATCH_H_

#include <cstddef>
#include <cstdint>

#include "base/simd_path.h"

namespace mme::simd {

// Lanes multiply numbers of this many bits.
inline constexpr int kLimbBits = 52;
inline constexpr uint64_t kLimbMask = (uint64_t{1} << kLimbBits) - 1;

// The 64-bit lanes in one vector.
constexpr size_t LanesOf(SimdPath path) {
  if (path == SimdPath::kAvx512) return 8;
  return path == SimdPath::kAvx2 ? 4 : 1;
}

template <typename Kernels, SimdPath kPath>
const Kernels& KernelsOn();

template <typename Kernels>
const Kernels& KernelsFor([[maybe_unused]] SimdPath path) {
#if defined(__x86_64__)
  if (path == SimdPath::kAvx512) return KernelsOn<Kernels, SimdPath::kAvx512>();
  if (path == SimdPath::kAvx2) return KernelsOn<Kernels, SimdPath::kAvx2>();
#endif
  return KernelsOn<Kernels, SimdPath::kPortable>();
}

}  // namespace mme::simd

#endif  // MME_BASE_SIMD_DISPATCH_H_
