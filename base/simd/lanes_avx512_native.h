// The vectors of base/simd/lanes_avx512.h, and the four instructions on them
// that C has no operator for.

#ifndef MME_BASE_SIMD_LANES_AVX512_NATIVE_H_
#define MME_BASE_SIMD_LANES_AVX512_NATIVE_H_

#include <immintrin.h>

#include <cstdint>

namespace mme::avx512 {

using Word = uint64_t __attribute__((vector_size(64)));
using Double = double __attribute__((vector_size(64)));

inline __m512i Native(Word w) { return reinterpret_cast<__m512i>(w); }
inline Word FromNative(__m512i v) { return reinterpret_cast<Word>(v); }

inline Word MulLow(Word w, Word a, Word b) {
  return FromNative(_mm512_madd52lo_epu64(Native(w), Native(a), Native(b)));
}

inline Word MulHigh(Word w, Word a, Word b) {
  return FromNative(_mm512_madd52hi_epu64(Native(w), Native(a), Native(b)));
}

inline Double MulAdd(Double x, Double y, Double z) {
  return _mm512_fmadd_pd(x, y, z);
}

// The 128-bit carryless products of the even lanes for 0x00, or the odd for
// 0x11.
template <int kWhich>
Word MulCarryless(Word a, Word b) {
  return FromNative(_mm512_clmulepi64_epi128(Native(a), Native(b), kWhich));
}

}  // namespace mme::avx512

#endif  // MME_BASE_SIMD_LANES_AVX512_NATIVE_H_
