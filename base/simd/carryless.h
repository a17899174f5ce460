// Products of binary polynomials below t^64, one to a lane, for kernel files
// alone.
//
// A CarrylessSum has the interface of a ProductSum: after calls of Add(a, b),
// the sum of the products is Low(n) + t^64 High(n).

#ifndef MME_BASE_SIMD_CARRYLESS_H_
#define MME_BASE_SIMD_CARRYLESS_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"

namespace mme::MME_LANES {

#if defined(MME_SIMD_AVX512)

// The instruction multiplies either the even lanes or the odd ones.
class CarrylessSum {
 public:
  void Add(Word a, Word b) {
    even_ ^= MulCarryless<0x00>(a, b);
    odd_ ^= MulCarryless<0x11>(a, b);
  }
  Word Low(size_t /*products*/) const {
    return __builtin_shufflevector(even_, odd_, 0, 8, 2, 10, 4, 12, 6, 14);
  }
  Word High(size_t /*products*/) const {
    return __builtin_shufflevector(even_, odd_, 1, 9, 3, 11, 5, 13, 7, 15);
  }

 private:
  Word even_{};
  Word odd_{};
};

#elif defined(MME_SIMD_AVX2)

// As above, on each half of the vector.
class CarrylessSum {
 public:
  void Add(Word a, Word b) {
    even_ ^= Multiply<0x00>(a, b);
    odd_ ^= Multiply<0x11>(a, b);
  }
  Word Low(size_t /*products*/) const {
    return __builtin_shufflevector(even_, odd_, 0, 4, 2, 6);
  }
  Word High(size_t /*products*/) const {
    return __builtin_shufflevector(even_, odd_, 1, 5, 3, 7);
  }

 private:
  template <int kWhich>
  static Word Multiply(Word a, Word b) {
    const auto x = reinterpret_cast<__m256i>(a);
    const auto y = reinterpret_cast<__m256i>(b);
    return reinterpret_cast<Word>(_mm256_set_m128i(
        _mm_clmulepi64_si128(_mm256_extracti128_si256(x, 1),
                             _mm256_extracti128_si256(y, 1), kWhich),
        _mm_clmulepi64_si128(_mm256_castsi256_si128(x),
                             _mm256_castsi256_si128(y), kWhich)));
  }

  Word even_{};
  Word odd_{};
};

#else

// Integer products of operands that keep every fifth bit. At most 13 terms meet
// in one position, so their carries stay within the four bits above it.
class CarrylessSum {
 public:
  void Add(Word a, Word b) {
    constexpr uint64_t kFifths = 0x1084210842108421;
    constexpr Wide kWideFifths = Wide{kFifths} << 65 | kFifths;
    for (int position = 0; position < 5; ++position) {
      Wide parities = 0;
      for (int i = 0; i < 5; ++i) {
        parities ^=
            Wide{a & kFifths << i} * (b & kFifths << (position + 5 - i) % 5);
      }
      sum_ ^= parities & kWideFifths << position;
    }
  }
  Word Low(size_t /*products*/) const { return static_cast<Word>(sum_); }
  Word High(size_t /*products*/) const { return static_cast<Word>(sum_ >> 64); }

 private:
  using Wide = unsigned __int128;

  Wide sum_ = 0;
};

#endif

}  // namespace mme::MME_LANES

#endif  // MME_BASE_SIMD_CARRYLESS_H_
