// Lanes on AVX-512 IFMA. base/simd/lanes.h has the contract.

#ifndef MME_BASE_SIMD_LANES_AVX512_H_
#define MME_BASE_SIMD_LANES_AVX512_H_

#include <cstddef>
#include <cstdint>

#include "base/simd_path.h"

#if defined(MME_SIMD_AVX512_EMULATED)
#include "base/simd/lanes_avx512_emulated.h"  // IWYU pragma: export
#else
#include "base/simd/lanes_avx512_native.h"  // IWYU pragma: export
#endif

namespace mme::avx512 {

inline constexpr SimdPath kPath = SimdPath::kAvx512;

using Factor = Word;

inline Factor ToFactor(Word w) { return w; }
inline Factor CleanFactor(Word w) { return w; }
inline Word ToWord(Factor f) { return f; }
inline uint64_t FactorBits(uint64_t n) { return n; }
inline Factor SplatFactor(uint64_t bits) { return Word{} + bits; }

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
