// The four instructions of base/simd/lanes_avx512.h as loops, so that a
// processor with AVX2 alone can test the AVX-512 kernels. The compiler splits
// the operators on their vectors by itself.

#ifndef MME_BASE_SIMD_LANES_AVX512_EMULATED_H_
#define MME_BASE_SIMD_LANES_AVX512_EMULATED_H_

#include <immintrin.h>

#include <cstdint>

#include "base/simd/dispatch.h"

namespace mme::avx512 {

using Word = uint64_t __attribute__((vector_size(64)));
using Double = double __attribute__((vector_size(64)));

inline unsigned __int128 LimbProduct(uint64_t a, uint64_t b) {
  const unsigned __int128 limb = a & simd::kLimbMask;
  return limb * (b & simd::kLimbMask);
}

// Inlined into the unrolled kernels, these loops would take long to compile.
[[gnu::noinline]] inline Word MulLow(Word w, Word a, Word b) {
  return w + (a * b & simd::kLimbMask);
}

[[gnu::noinline]] inline Word MulHigh(Word w, Word a, Word b) {
  for (int i = 0; i < 8; ++i) {
    w[i] += static_cast<uint64_t>(LimbProduct(a[i], b[i]) >> simd::kLimbBits);
  }
  return w;
}

[[gnu::noinline]] inline Double MulAdd(Double x, Double y, Double z) {
  for (int i = 0; i < 8; ++i) z[i] = __builtin_fma(x[i], y[i], z[i]);
  return z;
}

template <int kWhich>
[[gnu::noinline]] Word MulCarryless(Word a, Word b) {
  using Pair = uint64_t __attribute__((vector_size(16)));
  Word products{};
  for (int i = 0; i < 8; i += 2) {
    const auto x = reinterpret_cast<__m128i>(Pair{a[i], a[i + 1]});
    const auto y = reinterpret_cast<__m128i>(Pair{b[i], b[i + 1]});
    const auto pair =
        reinterpret_cast<Pair>(_mm_clmulepi64_si128(x, y, kWhich));
    products[i] = pair[0];
    products[i + 1] = pair[1];
  }
  return products;
}

}  // namespace mme::avx512

#endif  // MME_BASE_SIMD_LANES_AVX512_EMULATED_H_
