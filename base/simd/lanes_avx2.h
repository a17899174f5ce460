// Lanes on AVX2 with FMA. base/simd/lanes.h has the contract.
//
// A factor is a double. Write a b = 2^52 h + l with h, l < 2^52. Doubles from
// 2^104 to 2^105 are 2^52 apart, so rounding toward zero,
//
//   high = fma(a, b, 2^104)                 = 2^104 + 2^52 h
//   low  = fma(a, b, 2^104 + 2^52 - high)   = 2^52 + l, exactly.
//
// Read as integers, they are h and l plus the bit patterns of 2^104 and 2^52.

#ifndef MME_BASE_SIMD_LANES_AVX2_H_
#define MME_BASE_SIMD_LANES_AVX2_H_

#include <immintrin.h>

#include <cstddef>
#include <cstdint>

#include "base/simd/dispatch.h"
#include "base/simd_path.h"

namespace mme::avx2 {

inline constexpr SimdPath kPath = SimdPath::kAvx2;

using Word = uint64_t __attribute__((vector_size(32)));
using Double = double __attribute__((vector_size(32)));
using Factor = Double;

inline constexpr uint64_t kLowBias = __builtin_bit_cast(uint64_t, 0x1p52);
inline constexpr uint64_t kHighBias = __builtin_bit_cast(uint64_t, 0x1p104);

inline Word BitsOf(Double x) { return reinterpret_cast<Word>(x); }
inline Double FromBits(Word w) { return reinterpret_cast<Double>(w); }

inline Factor CleanFactor(Word w) { return FromBits(w | kLowBias) - 0x1p52; }
inline Factor ToFactor(Word w) { return CleanFactor(w & simd::kLimbMask); }
inline Word ToWord(Factor f) { return BitsOf(f + 0x1p52) - kLowBias; }
inline Factor SplatFactor(uint64_t bits) { return FromBits(Word{} + bits); }

inline uint64_t FactorBits(uint64_t n) {
  return __builtin_bit_cast(uint64_t,
                            static_cast<double>(static_cast<int64_t>(n)));
}

inline Double MulAdd(Double x, Double y, Double z) {
  return _mm256_fmadd_pd(x, y, z);
}

inline Double BiasedHigh(Factor a, Factor b) {
  Double bias = Double{} + 0x1p104;
  asm("" : "+x"(bias));  // The compiler would fold constants to nearest.
  return MulAdd(a, b, bias);
}

inline Double BiasedLow(Factor a, Factor b, Double high) {
  return MulAdd(a, b, (0x1p104 + 0x1p52) - high);
}

inline Word MulLow(Word w, Factor a, Factor b) {
  return w + (BitsOf(BiasedLow(a, b, BiasedHigh(a, b))) - kLowBias);
}

inline Word MulHigh(Word w, Factor a, Factor b) {
  return w + (BitsOf(BiasedHigh(a, b)) - kHighBias);
}

inline Word Lower(Word w, Word m) {
  const Double lowered = FromBits(w - m);
  return BitsOf(_mm256_blendv_pd(lowered, FromBits(w), lowered));
}

class ProductSum {
 public:
  void Add(Factor a, Factor b) {
    const Double high = BiasedHigh(a, b);
    high_ += BitsOf(high);
    low_ += BitsOf(BiasedLow(a, b, high));
  }
  Word Low(size_t products) const { return low_ - products * kLowBias; }
  Word High(size_t products) const { return high_ - products * kHighBias; }

 private:
  Word low_{};
  Word high_{};
};

// Rounds toward zero, with every exception masked, while it lives.
class RoundingScope {
 public:
  RoundingScope() : saved_(_mm_getcsr()) {
    _mm_setcsr(_MM_MASK_MASK | _MM_ROUND_TOWARD_ZERO);
  }
  RoundingScope(const RoundingScope&) = delete;
  RoundingScope& operator=(const RoundingScope&) = delete;
  ~RoundingScope() { _mm_setcsr(saved_); }

 private:
  unsigned saved_;
};

}  // namespace mme::avx2

#endif  // MME_BASE_SIMD_LANES_AVX2_H_
