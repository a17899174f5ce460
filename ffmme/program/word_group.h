// Sums and products on a group of vectors (see element_group.h), for a modulus
// M of two limbs that fits a word: 2^53 <= M < 2^64.
//
// A stored residue is below 2^65, so with B = 2^52 its top limb is below 2^13.
// That saves halves of products, and the quotient of a sum has one limb.

#ifndef MME_FFMME_PROGRAM_WORD_GROUP_H_
#define MME_FFMME_PROGRAM_WORD_GROUP_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"
#include "base/simd/limbs.h"
#include "ffmme/program/program_kernels.h"
#include "ffmme/rings/lanes/element_lanes.h"
#include "ffmme/rings/lanes/residue_lanes.h"
#include "ffmme/rings/lanes/ring_constants.h"

namespace mme::MME_LANES {

class WordGroup {
 public:
  using Base = ResidueLanes<2>;
  using Ring = ElementLanes<Base, /*kExtension=*/false>;
  using Operand = Factor;

  static constexpr size_t kVectors = ffmme_internal::GroupVectors(2, 1);
  static constexpr bool kStoresAsBase = false;

  // A term changes the three limbs by less than B, 3 B and 2^27. So 32 terms
  // leave them between 0 and 2^58 + B, 2^60 and 2^34, from a start that is 0
  // modulo M and just above 2^57, 2^59 and 2^33.
  struct Sum {
    Word limbs[kVectors][3];
  };

  WordGroup(const Ring& /*ring*/,
            const ffmme_internal::RingConstants& constants) {
    using Wide = unsigned __int128;
    const uint64_t m = constants.low_word;
    const auto fold = static_cast<uint64_t>((Wide{1} << 103) % m);
    const uint64_t top = ((m - 1) >> kLimbBits) + 1;
    fold_[0] = CleanFactor(Splat(fold & kLimbMask));
    fold_[1] = CleanFactor(Splat(fold >> kLimbBits));
    reciprocal_ =
        CleanFactor(Splat(static_cast<uint64_t>((Wide{1} << 104) / m)));
    top_ = CleanFactor(Splat(top));
    excess_ = CleanFactor(Splat(-m & kLimbMask));
    const Wide start = (Wide{1} << 57) + (Wide{1} << 111) + (Wide{fold} << 34);
    const uint64_t rest = m - static_cast<uint64_t>(start % m);
    zero_[0] = Splat((uint64_t{1} << 57) + (rest & kLimbMask));
    zero_[1] = Splat((uint64_t{1} << 59) + (rest >> kLimbBits));
    zero_[2] = Splat(uint64_t{1} << 33);
  }

  [[gnu::always_inline]] void Multiply(Factor* product, const Factor* a,
                                       const Factor* b) const {
    Sum sum = {};
    AddProduct(sum, a, b, /*negated=*/false);
    Reduce(product, sum);
  }

  [[gnu::always_inline]] Sum Zero() const {
    Sum sum;
    for (auto& x : sum.limbs) {
      for (size_t i = 0; i < 3; ++i) x[i] = zero_[i];
    }
    return sum;
  }

  [[gnu::always_inline]] static void AddConstant(Sum& sum,
                                                 const uint64_t* constant) {
    for (auto& x : sum.limbs) {
      x[0] += ToWord(SplatFactor(constant[1]));
      x[1] += ToWord(SplatFactor(constant[2]));
    }
  }

  [[gnu::always_inline]] static void AddScaled(Sum& sum,
                                               const uint64_t* constant,
                                               const Factor* a) {
    const auto integer = static_cast<int64_t>(constant[0]);
    if (integer > 0) return AddMultiple(sum, constant[0], a, false);
    if (integer < 0) return AddMultiple(sum, -constant[0], a, true);
    const Factor c[] = {SplatFactor(constant[1]), SplatFactor(constant[2])};
    for (size_t v = 0; v < kVectors; ++v) AddWhole(sum.limbs[v], c, a + 2 * v);
  }

  [[gnu::always_inline]] static void AddProduct(Sum& sum, const Factor* a,
                                                const Factor* b, bool negated) {
    for (size_t v = 0; v < kVectors; ++v) {
      if (negated) {
        Word x[3] = {};
        AddWhole(x, a + 2 * v, b + 2 * v);
        for (size_t i = 0; i < 3; ++i) sum.limbs[v][i] -= x[i];
      } else {
        AddWhole(sum.limbs[v], a + 2 * v, b + 2 * v);
      }
    }
  }

  [[gnu::always_inline]] static void Add(Sum& sum, const Factor* a,
                                         bool negated) {
    for (auto& x : sum.limbs) {
      for (size_t i = 0; i < 2; ++i, ++a) {
        x[i] += negated ? -ToWord(*a) : ToWord(*a);
      }
    }
  }

  // The bits from 103 on are below 2^36. Folding them in leaves x0 + B x1 with
  // x0 < 2^59 and x1 < 1.2 2^51. The quotient q is short of B x1 / M by less
  // than x1 / B + 1, so the remainder is below 1.6 M + 2^59 < 2^65. Its product
  // with top_ is at most x1 (1 + B / M) < B.
  [[gnu::always_inline]] void Reduce(Factor* result, Sum& sum) const {
    Factor factors[kVectors];
    for (size_t v = 0; v < kVectors; ++v) {
      Word* const x = sum.limbs[v];
      factors[v] = CleanFactor(x[2] + x[2] + (x[1] >> 51));
      x[1] &= kLimbMask >> 1;
    }
    for (size_t v = 0; v < kVectors; ++v) {
      Word* const x = sum.limbs[v];
      x[1] =
          MulShort(MulHigh(x[1], factors[v], fold_[0]), factors[v], fold_[1]);
      x[0] = MulLow(x[0], factors[v], fold_[0]);
    }
    for (size_t v = 0; v < kVectors; ++v) {
      factors[v] = CleanFactor(
          MulHigh(Word{}, CleanFactor(sum.limbs[v][1]), reciprocal_));
    }
    for (size_t v = 0; v < kVectors; ++v) {
      Word* const x = sum.limbs[v];
      x[0] = MulLow(x[0], factors[v], excess_);
      x[1] = MulHigh(x[1], factors[v], excess_) -
             MulShort(Word{}, factors[v], top_);
    }
    for (size_t v = 0; v < kVectors; ++v) {
      const Word* const x = sum.limbs[v];
      result[2 * v] = CleanFactor(x[0] & kLimbMask);
      result[2 * v + 1] = CleanFactor(x[1] + (x[0] >> kLimbBits));
    }
  }

 private:
  // w + a b, for a b < B.
  [[gnu::always_inline]] static Word MulShort(Word w, Factor a, Factor b) {
#if defined(MME_SIMD_AVX2)
    return w + (BitsOf(MulAdd(a, b, Double{} + 0x1p52)) - kLowBias);
#else
    return MulLow(w, a, b);
#endif
  }

  [[gnu::always_inline]] static void AddWhole(Word* x, const Factor* a,
                                              const Factor* b) {
    x[0] = MulLow(x[0], a[0], b[0]);
    x[1] = MulLow(MulLow(MulHigh(x[1], a[0], b[0]), a[0], b[1]), a[1], b[0]);
    x[2] = MulShort(MulHigh(MulHigh(x[2], a[0], b[1]), a[1], b[0]), a[1], b[1]);
  }

  [[gnu::always_inline]] static void AddMultiple(Sum& sum, uint64_t size,
                                                 const Factor* a,
                                                 bool negated) {
    static_assert(ffmme_internal::kShortConstantBits + 13 <= kLimbBits);
    const Factor c = CleanFactor(Splat(size));
    for (size_t v = 0; v < kVectors; ++v, a += 2) {
      Word* const x = sum.limbs[v];
      if (negated) {
        x[0] -= MulLow(Word{}, c, a[0]);
        x[1] -= MulShort(MulHigh(Word{}, c, a[0]), c, a[1]);
      } else {
        x[0] = MulLow(x[0], c, a[0]);
        x[1] = MulShort(MulHigh(x[1], c, a[0]), c, a[1]);
      }
    }
  }

  Factor fold_[2];     // 2^103 mod M.
  Factor reciprocal_;  // floor(B^2 / M).
  Factor top_;         // M = B top_ - excess_.
  Factor excess_;
  Word zero_[3];
};

}  // namespace mme::MME_LANES

#endif  // MME_FFMME_PROGRAM_WORD_GROUP_H_
