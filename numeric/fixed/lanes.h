// Fixed-point numbers across the vector lanes, for kernel files alone.
//
// A number of L limbs is an integer, laid out as in convert.h, times the unit
// 2^(2 - 52 L). Arithmetic is modulo 4: the top limb may hold anything above
// its 52 bits, and a result is right if its true value lies in [-2, 2).
//
// The multiplier is unsigned, so an operand holds x as the fraction
// a = (x + 2) / 4. Then x y = 4 (4 a b - 2 a - 2 b) modulo 4, and a sum of
// products needs only the sums of a b, of a and of b.
//
// Of a b, only the diagonals from L - 1 up are formed, and of the lowest only
// the high halves: L^2 instructions. What is left out is less than 2 L - 1
// limb units, so x y comes out less than 8 L units too low.

#ifndef MME_NUMERIC_FIXED_LANES_H_
#define MME_NUMERIC_FIXED_LANES_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"

namespace mme::MME_LANES {

// The 2 in the top limb.
inline constexpr uint64_t kFixedOffset = uint64_t{1} << (kLimbBits - 1);

// w >> bits, for signed lanes.
inline Word ShiftSigned(Word w, int bits) {
#if defined(MME_SIMD_AVX2)
  constexpr uint64_t kSign = uint64_t{1} << 63;
  return ((w ^ kSign) >> bits) - (kSign >> bits);
#else
  using Signed = decltype(+(w == Word{}) + int64_t{});
  return __builtin_bit_cast(Word, __builtin_bit_cast(Signed, w) >> bits);
#endif
}

// Sums and differences of up to 2047 numbers may be taken limb by limb. This
// brings their low limbs back into [0, 2^52).
inline void CarrySigned(Word* x, size_t limbs) {
  for (size_t i = 0; i + 1 < limbs; ++i) {
    x[i + 1] += ShiftSigned(x[i], kLimbBits);
    x[i] &= kLimbMask;
  }
}

// The top limb of a carried number as an int64_t, for a value in [-2, 2).
inline Word SignExtend(Word top) {
  return ((top + kFixedOffset) & kLimbMask) - kFixedOffset;
}

// The operand for a carried number in [-2, 2).
inline void ToOperand(const Word* x, size_t limbs, Factor* operand) {
  for (size_t i = 0; i + 1 < limbs; ++i) operand[i] = CleanFactor(x[i]);
  operand[limbs - 1] = CleanFactor((x[limbs - 1] + kFixedOffset) & kLimbMask);
}

// Adds 4 a b - 2 (a + b) to a carried number, from the lowest limb up.
class OffsetRemover {
 public:
  // The new limb. `products` is any word; `operands` is below 2^61.
  Word Next(Word limb, Word products, Word operands) {
    const Word sum =
        limb + ((products & kLimbMask) << 2) - (operands << 1) + carry_;
    carry_ = ShiftSigned(sum, kLimbBits) + ((products >> kLimbBits) << 2);
    return sum & kLimbMask;
  }

 private:
  Word carry_{};
};

// Adds the product of two operands to the carried number `sum`, which stays
// carried. An operand is a `const Factor*` or SplatLimbs; limbs <= 2048.
template <typename A, typename B>
[[gnu::always_inline]] inline void AddFixedProduct(Word* sum, A a, B b,
                                                   size_t limbs) {
  ProductSum lowest;
  for (size_t i = 0; i < limbs; ++i) lowest.Add(a[i], b[limbs - 1 - i]);
  Word high = lowest.High(limbs);
  OffsetRemover remover;
  for (size_t k = 0; k < limbs; ++k) {
    ProductSum diagonal;
    for (size_t i = k + 1; i < limbs; ++i) diagonal.Add(a[i], b[limbs + k - i]);
    sum[k] = remover.Next(sum[k], high + diagonal.Low(limbs - 1 - k),
                          ToWord(a[k]) + ToWord(b[k]));
    high = diagonal.High(limbs - 1 - k);
  }
}

// A complex operand is three real ones in a row: the real part, the imaginary
// part and their sum, which must lie in [-2, 2) too. This turns the three sums
// of their products, in place, into the same three numbers for the result.
inline void CombineComplexProducts(Word* x, size_t limbs) {
  Word* const real = x;
  Word* const imag = x + limbs;
  Word* const both = x + 2 * limbs;
  for (size_t i = 0; i < limbs; ++i) {
    real[i] -= imag[i];
    both[i] -= imag[i] << 1;
    imag[i] = both[i] - real[i];
  }
  for (size_t c = 0; c < 3; ++c) CarrySigned(x + c * limbs, limbs);
}

}  // namespace mme::MME_LANES

#endif  // MME_NUMERIC_FIXED_LANES_H_
