// One lane in plain C++. base/simd/lanes.h has the contract.

#ifndef MME_BASE_SIMD_LANES_PORTABLE_H_
#define MME_BASE_SIMD_LANES_PORTABLE_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/dispatch.h"
#include "base/simd_path.h"

namespace mme::portable {

inline constexpr SimdPath kPath = SimdPath::kPortable;

using Word = uint64_t;
using Double = double;
using Factor = uint64_t;

inline Factor ToFactor(Word w) { return w & simd::kLimbMask; }
inline Factor CleanFactor(Word w) { return w; }
inline Word ToWord(Factor f) { return f; }
inline uint64_t FactorBits(uint64_t n) { return n; }
inline Factor SplatFactor(uint64_t bits) { return bits; }

inline Word MulLow(Word w, Factor a, Factor b) {
  return w + (a * b & simd::kLimbMask);
}

inline Word MulHigh(Word w, Factor a, Factor b) {
  return w + static_cast<Word>(static_cast<unsigned __int128>(a) * b >>
                               simd::kLimbBits);
}

inline Double MulAdd(Double x, Double y, Double z) {
  return __builtin_fma(x, y, z);
}

inline Word Lower(Word w, Word m) {
  const Word lowered = w - m;
  return lowered < w ? lowered : w;
}

class ProductSum {
 public:
  void Add(Factor a, Factor b) {
    sum_ += static_cast<unsigned __int128>(a) * b;
  }
  Word Low(size_t /*products*/) const {
    return static_cast<Word>(sum_) & simd::kLimbMask;
  }
  Word High(size_t /*products*/) const {
    return static_cast<Word>(sum_ >> simd::kLimbBits);
  }

 private:
  unsigned __int128 sum_ = 0;
};

struct RoundingScope {};

}  // namespace mme::portable

#endif  // MME_BASE_SIMD_LANES_PORTABLE_H_
