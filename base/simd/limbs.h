// Numbers of several 52-bit limbs, one number per lane, for kernel files alone.
//
// A number is an array of words, the lowest first, in base B = 2^52. A limb has
// room for 4096 digits below B, so sums are carried only now and then. With
// constant lengths the loops unroll and the limbs stay in registers.

#ifndef MME_BASE_SIMD_LIMBS_H_
#define MME_BASE_SIMD_LIMBS_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"

namespace mme::MME_LANES {

// A factor of AddProduct is a `const Factor*` or one of these two.

// One number for all lanes, whose limbs are stored as FactorBits.
struct SplatLimbs {
  const uint64_t* bits;
  Factor operator[](size_t i) const { return SplatFactor(bits[i]); }
};

// A carried number.
struct WordLimbs {
  const Word* words;
  Factor operator[](size_t i) const { return ToFactor(words[i]); }
};

inline void Clear(Word* x, size_t limbs) {
  for (size_t i = 0; i < limbs; ++i) x[i] = Word{};
}

// Brings every limb but the top one below B, keeping the value.
inline void Carry(Word* x, size_t limbs) {
  for (size_t i = 0; i + 1 < limbs; ++i) {
    x[i + 1] += x[i] >> kLimbBits;
    x[i] &= kLimbMask;
  }
}

// Adds a[i] b[j] B^(i + j - first) to `sum` for first <= i + j < last, which
// touches last - first + 1 limbs. Each gains at most 2 min(a_limbs, b_limbs)
// digits.
template <typename A, typename B>
[[gnu::always_inline]] inline void AddDiagonals(Word* sum, A a, size_t a_limbs,
                                                B b, size_t b_limbs,
                                                size_t first, size_t last) {
  for (size_t k = first; k < last; ++k) {
    const size_t begin = k < b_limbs ? 0 : k - b_limbs + 1;
    const size_t end = k < a_limbs ? k + 1 : a_limbs;
    ProductSum diagonal;
    for (size_t i = begin; i < end; ++i) diagonal.Add(a[i], b[k - i]);
    sum[k - first] += diagonal.Low(end - begin);
    sum[k - first + 1] += diagonal.High(end - begin);
  }
}

// Adds the whole product to the a_limbs + b_limbs limbs of `sum`.
template <typename A, typename B>
[[gnu::always_inline]] inline void AddProduct(Word* sum, A a, size_t a_limbs,
                                              B b, size_t b_limbs) {
  AddDiagonals(sum, a, a_limbs, b, b_limbs, 0, a_limbs + b_limbs - 1);
}

}  // namespace mme::MME_LANES

#endif  // MME_BASE_SIMD_LIMBS_H_
