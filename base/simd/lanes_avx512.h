// Lanes on AVX-512 IFMA. base/simd/lanes.h has the contract.

#ifndef MME_BASE_SIMD_LANES_AVX512_H_
#define MME_BASE_SIMD_LANES_AVX512_H_

#include <immintrin.h>

#include <cstddef>
#include <cstdint>

#include "base/simd_path.h"

namespace mme::avx512 {

inline constexpr SimdPath kPath = SimdPath::kAvx512;

using Word = uint64_t __attribute__((vector_size(64)));
using Double = double __attribute__((vector_size(64)));
using Factor = Word;

inline __m512i Native(Word w) { return reinterpret_cast<__m512i>(w); }
inline Word FromNative(__m512i v) { return reinterpret_cast<Word>(v); }

inline Factor ToFactor(Word w) { return w; }
inline Factor CleanFactor(Word w) { return w; }
inline Word ToWord(Factor f) { return f; }
inline uint64_t FactorBits(uint64_t n) { return n; }
inline Factor SplatFactor(uint64_t bits) { return Word{} + bits; }

inline Word MulLow(Word w, Factor a, Factor b) {
  return FromNative(_mm512_madd52lo_epu64(Native(w), Native(a), Native(b)));
}

inline Word MulHigh(Word w, Factor a, Factor b) {
  return FromNative(_mm512_madd52hi_epu64(Native(w), Native(a), Native(b)));
}

inline Double MulAdd(Double x, Double y, Double z) {
  return _mm512_fmadd_pd(x, y, z);
}

inline Word Lower(Word w, Word m) {
  const Word lowered = w - m;
  return lowered < w ? lowered : w;
}

class ProductSum {
 public:
  void Add(Factor a, Factor b) {
    low_ = MulLow(low_, a, b);
    high_ = MulHigh(high_, a, b);
  }
  Word Low(size_t /*products*/) const { return low_; }
  Word High(size_t /*products*/) const { return high_; }

 private:
  Word low_{};
  Word high_{};
};

struct RoundingScope {};

}  // namespace mme::avx512

#endif  // MME_BASE_SIMD_LANES_AVX512_H_
