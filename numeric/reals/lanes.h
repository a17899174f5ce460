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
//
// With kBits = 51, read 51 for 52 above. Then the sum of two operands' limbs is
// still a factor. What is left out is less than 3 L limb units, and x y comes
// out less than 12 L units too low.

#ifndef MME_NUMERIC_REALS_LANES_H_
#define MME_NUMERIC_REALS_LANES_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"

namespace mme::MME_LANES {

// The 2 in the top limb.
template <int kBits>
inline constexpr uint64_t kOffsetOf = uint64_t{1} << (kBits - 1);
inline constexpr uint64_t kFixedOffset = kOffsetOf<kLimbBits>;

template <int kBits>
inline constexpr uint64_t kMaskOf = (uint64_t{1} << kBits) - 1;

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
// brings their low limbs back into [0, 2^kBits).
template <int kBits = kLimbBits>
inline void CarrySigned(Word* x, size_t limbs) {
  for (size_t i = 0; i + 1 < limbs; ++i) {
    x[i + 1] += ShiftSigned(x[i], kBits);
    x[i] &= kMaskOf<kBits>;
  }
}

// The top limb of a carried number as an int64_t, for a value in [-2, 2).
template <int kBits = kLimbBits>
inline Word SignExtend(Word top) {
  return ((top + kOffsetOf<kBits>)&kMaskOf<kBits>)-kOffsetOf<kBits>;
}

// The operand for a carried number in [-2, 2).
template <int kBits = kLimbBits>
inline void ToOperand(const Word* x, size_t limbs, Factor* operand) {
  for (size_t i = 0; i + 1 < limbs; ++i) operand[i] = CleanFactor(x[i]);
  operand[limbs - 1] =
      CleanFactor((x[limbs - 1] + kOffsetOf<kBits>)&kMaskOf<kBits>);
}

// Adds 4 a b - 2 (a + b) to a number, from the lowest limb up, and carries it.
template <int kBits>
class OffsetRemover {
 public:
  // The new limb. `products` is any word, `operands` is below 2^61, and
  // limb - 2 operands is below 2^63 - 2^55 in size.
  Word Next(Word limb, Word products, Word operands) {
    const Word sum =
        limb + ((products & kMaskOf<kBits>) << 2) - (operands << 1) + carry_;
    carry_ = ShiftSigned(sum, kBits) + ((products >> kBits) << 2);
    return sum & kMaskOf<kBits>;
  }

 private:
  Word carry_{};
};

// Both halves of the sum of a[i] b[first + last - i] for first <= i <= last.
struct Diagonal {
  Word low{};
  Word high{};
};
template <typename A, typename B>
[[gnu::always_inline]] inline Diagonal SumDiagonal(A a, B b, size_t first,
                                                   size_t last) {
  // Long diagonals take several sums, which hide the multiplier's latency.
  constexpr size_t kSums = kPath == SimdPath::kAvx512 ? 4 : 1;
  const size_t rounds = last < first + 7 ? 0 : (last + 1 - first) / kSums;
  const size_t rest = first + rounds * kSums;
  ProductSum sums[kSums];
  for (size_t i = first; i < rest; i += kSums) {
    for (size_t s = 0; s < kSums; ++s) {
      sums[s].Add(a[i + s], b[first + last - i - s]);
    }
  }
  for (size_t i = rest; i <= last; ++i) sums[0].Add(a[i], b[first + last - i]);
  Diagonal total;
  for (size_t s = 0; s < kSums; ++s) {
    const size_t products = rounds + (s == 0 ? last + 1 - rest : 0);
    total.low += sums[s].Low(products);
    total.high += sums[s].High(products);
  }
  return total;
}

// Adds the product of two operands to the carried number `sum`, which stays
// carried. An operand is a `const Factor*` or SplatLimbs; limbs <= 2048.
template <int kBits = kLimbBits, typename A, typename B>
[[gnu::always_inline]] inline void AddFixedProduct(Word* sum, A a, B b,
                                                   size_t limbs) {
  Word high = SumDiagonal(a, b, 0, limbs - 1).high;
  OffsetRemover<kBits> remover;
  for (size_t k = 0; k < limbs; ++k) {
    const Diagonal diagonal = SumDiagonal(a, b, k + 1, limbs - 1);
    sum[k] = remover.Next(sum[k], (high << (kLimbBits - kBits)) + diagonal.low,
                          ToWord(a[k]) + ToWord(b[k]));
    high = diagonal.high;
  }
}

// A complex operand is three real ones in a row: the real part, the imaginary
// part and their sum, which must lie in [-2, 2) too. This turns the three sums
// of their products, in place, into the same three numbers for the result.
template <int kBits = kLimbBits>
inline void CombineComplexProducts(Word* x, size_t limbs) {
  Word* const real = x;
  Word* const imag = x + limbs;
  Word* const both = x + 2 * limbs;
  for (size_t i = 0; i < limbs; ++i) {
    real[i] -= imag[i];
    both[i] -= imag[i] << 1;
    imag[i] = both[i] - real[i];
  }
  for (size_t c = 0; c < 3; ++c) CarrySigned<kBits>(x + c * limbs, limbs);
}

}  // namespace mme::MME_LANES

#endif  // MME_NUMERIC_REALS_LANES_H_
