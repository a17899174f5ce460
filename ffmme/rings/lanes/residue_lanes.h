// Residues modulo any number, one to a lane, with Barrett's reduction.

#ifndef MME_FFMME_RINGS_LANES_RESIDUE_LANES_H_
#define MME_FFMME_RINGS_LANES_RESIDUE_LANES_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"
#include "base/simd/limbs.h"
#include "ffmme/rings/lanes/ring_constants.h"

namespace mme::MME_LANES {

using ffmme_internal::RowSumLimbs;
using ffmme_internal::TotalLimbs;

// Room for some words: in registers if kFixedSize says how many at compile
// time, else at `scratch`.
template <size_t kFixedSize, typename T = Word>
class Temporary {
 public:
  explicit Temporary(Word* scratch) : scratch_(reinterpret_cast<T*>(scratch)) {}
  T* get() { return kFixedSize > 0 ? local_ : scratch_; }

 private:
  T local_[kFixedSize + 1] = {};
  T* scratch_;
};

// The notation is that of RingConstants; kLimbs is L, or 0 for any. A stored
// residue is below M, or below 2 M where n <= 52 L - 6 leaves room.
template <size_t kLimbs>
class ResidueLanes {
 public:
  using Operand = Factor;
  using Sum = ProductSum;
  using Stored = SplatLimbs;
  using Carried = WordLimbs;

  static constexpr size_t kFixedLimbs = kLimbs;

  // Uses 8 L words of `scratch`.
  ResidueLanes(const ffmme_internal::RingConstants& ring, Word* scratch)
      : limbs_(ring.limbs),
        shift_(ring.bits - 2 - kLimbBits * (ring.limbs - 1)),
        complement_{ring.complement},
        reciprocal_{ring.reciprocal},
        folds_(ring.folds),
        scratch_(scratch) {
    if constexpr (kOnDoubles) {
      modulus_ = Double{} + static_cast<double>(ring.low_word);
      inverse_ = 1 / modulus_;
    }
  }

  size_t limbs() const { return kLimbs > 0 ? kLimbs : limbs_; }

  // Whether a coefficient's top limb times a residue's stays below B.
  bool HasShortTop() const { return 2 * (shift_ + 2) + 1 <= kLimbBits; }

  static Operand ToOperand(Word digit) { return CleanFactor(digit); }
  static Word FromOperand(Operand operand) { return ToWord(operand); }
  static Word Plus(Word a, Word b) { return a + b; }
  static void Carry(Word* x, size_t limbs) { MME_LANES::Carry(x, limbs); }

  template <typename A, typename B>
  [[gnu::always_inline]] static void AddProduct(Word* sum, A a, size_t a_limbs,
                                                B b, size_t b_limbs) {
    MME_LANES::AddProduct(sum, a, a_limbs, b, b_limbs);
  }

  // Adds low + B high, for any words, as at most one digit a limb.
  static void AddWide(Word* sum, Word low, Word high) {
    high += low >> kLimbBits;
    sum[0] += low & kLimbMask;
    sum[1] += high & kLimbMask;
    sum[2] += high >> kLimbBits;
  }

  // Writes the limbs of a stored residue, brought below M.
  [[gnu::always_inline]] void Normalize(Word* x, const Factor* a) const {
    for (size_t i = 0; i < limbs(); ++i) x[i] = ToWord(a[i]);
    SubtractModulusIfAbove(x);
  }

  // Writes 2 M - a, which is at most 2 M: the low limbs of 3 B^L - 2 (B^L - M)
  // - a, none of whose limbs is negative.
  [[gnu::always_inline]] void Negate(Factor* negative, const Factor* a) const {
    Word carry = Splat(3);
    for (size_t i = 0; i < limbs(); ++i) {
      carry += 3 * kLimbMask - 2 * ToWord(complement_[i]) - ToWord(a[i]);
      negative[i] = CleanFactor(carry & kLimbMask);
      carry >>= kLimbBits;
    }
  }

  // `product` may be `a` or `b`.
  [[gnu::always_inline]] void Multiply(Factor* product, const Factor* a,
                                       const Factor* b) const {
    if constexpr (kOnDoubles) {
      *product = ProductOfDoubles(*a, *b);
    } else {
      Temporary<2 * kLimbs> room(scratch_);
      Word* const x = room.get();
      WholeProduct(x, a, b);
      Barrett(product, x, /*subtractions=*/HasRoom() ? 0 : 2);
    }
  }

  // Independent products, stage by stage. One alone is a chain of dependent
  // instructions, too long for the processor to overlap with the next.
  template <size_t kCount>
    requires(kLimbs > 0)
  [[gnu::always_inline]] void MultiplySeveral(
      Factor* const (&products)[kCount], const Factor* const (&a)[kCount],
      const Factor* const (&b)[kCount]) const {
    Word x[kCount][2 * kLimbs];
    Word quotients[kCount][kLimbs + 2];
#pragma GCC unroll 4
    for (size_t i = 0; i < kCount; ++i) WholeProduct(x[i], a[i], b[i]);
#pragma GCC unroll 4
    for (size_t i = 0; i < kCount; ++i) Quotient(quotients[i], x[i]);
#pragma GCC unroll 4
    for (size_t i = 0; i < kCount; ++i) {
      Remainder(products[i], x[i], quotients[i],
                /*subtractions=*/HasRoom() ? 0 : 2);
    }
  }

  // Reduces a sum of up to TotalLimbs(L) limbs to below M, and destroys it.
  // Its halves of limbs times their weights modulo M sum to less than 2^(n+39).
  [[gnu::always_inline]] void Reduce(Factor* residue, Word* sum,
                                     size_t sum_limbs) const {
    Carry(sum, sum_limbs);
    Temporary<2 * kLimbs> room(scratch_);
    Word* const x = room.get();
    Clear(x, 2 * limbs());
    for (size_t i = 0; i < sum_limbs; ++i) {
      const Factor halves[] = {CleanFactor(sum[i] & ((1 << kHalf) - 1)),
                               CleanFactor(sum[i] >> kHalf)};
      for (size_t h = 0; h < 2; ++h) {
        AddProduct(x, &halves[h], 1, Stored{folds_ + (2 * i + h) * limbs()},
                   limbs());
      }
      if (i % 512 == 511) Carry(x, limbs() + 1);
    }
    Carry(x, 2 * limbs());
    Barrett(residue, x, /*subtractions=*/2);
  }

  // Reduces consecutive sums of RowSumLimbs(L) limbs, each below 2^17 M^2, to
  // stored residues, stage by stage, and destroys them. Barrett's top is below
  // 2^(n+19), which is at most B^L / 4 if n <= 52 L - 21. Otherwise one fold
  // makes it so. Either way the remainder is below 2 M.
  template <size_t kCount = 1>
  [[gnu::always_inline]] void ReduceSums(Factor* residues, Word* sums) const {
    static_assert(kCount == 1 || kLimbs > 0);
    const size_t width = RowSumLimbs(limbs());
    Temporary<kLimbs == 0 ? 0 : kCount*(kLimbs + 2)> room(scratch_ +
                                                          3 * limbs());
    const auto quotient = [&](size_t i) {
      return room.get() + i * (kLimbs + 2);
    };
#pragma GCC unroll 4
    for (size_t i = 0; i < kCount; ++i) CarryIfSeveral(sums + i * width, width);
    if (shift_ + 23 > kLimbBits) {
#pragma GCC unroll 4
      for (size_t i = 0; i < kCount; ++i) Fold(sums + i * width);
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < kCount; ++i) Quotient(quotient(i), sums + i * width);
#pragma GCC unroll 4
    for (size_t i = 0; i < kCount; ++i) {
      Remainder(residues + i * limbs(), sums + i * width, quotient(i),
                /*subtractions=*/HasRoom() ? 0 : 1);
    }
  }

 private:
  static constexpr int kHalf = kLimbBits / 2;

  // Where factors are doubles, one limb is fastest in their own arithmetic.
  static constexpr bool kOnDoubles = kLimbs == 1 && kPath == SimdPath::kAvx2;

  bool HasRoom() const { return shift_ + 8 <= kLimbBits; }

  // For one limb, Fold and Barrett read the value of x whatever its limbs are.
  // A third limb is zero unless there is a fold.
  [[gnu::always_inline]] static void CarryIfSeveral(Word* x, size_t limbs) {
    if constexpr (kLimbs != 1) Carry(x, limbs);
  }

  // a b / M is at most 2^50. Rounding toward zero, the product, the inverse and
  // theirs each lose less than 2^-52 of it, and the floor less than 1. So the
  // remainder is from 0 to 1.75 M. Both its parts are integers below 2^53 in
  // size, and hence exact.
  template <typename T>
  [[gnu::always_inline]] T ProductOfDoubles(T a, T b) const {
    const T high = a * b;
    const T quotient = MulAdd(high, inverse_, T{} + 0x1p52) - 0x1p52;
    const T rest = MulAdd(-quotient, modulus_, high) + MulAdd(a, b, -high);
    if (HasRoom()) return rest;
    return rest < modulus_ ? rest : rest - modulus_;
  }

  // The limbs that are kept below a quotient.
  size_t guard() const { return limbs() > 1 ? 2 : 1; }

  [[gnu::always_inline]] void WholeProduct(Word* x, const Factor* a,
                                           const Factor* b) const {
    Clear(x, 2 * limbs());
    AddProduct(x, a, limbs(), b, limbs());
    if (limbs() > 1) Carry(x + 1, 2 * limbs() - 1);
  }

  // Replaces the bits of a carried x < 2^(104 L + 13) from 104 L - 26 on by
  // their multiple of that power modulo M. Then x < 2^(104 L - 26) + 2^(n+39),
  // and for n >= 52 L - 20 Barrett's top is below B^L / 16 + 2^41.
  [[gnu::always_inline]] void Fold(Word* x) const {
    const size_t size = limbs();
    const Factor high =
        CleanFactor((x[2 * size - 1] >> kHalf) + (x[2 * size] << kHalf));
    x[2 * size - 1] &= (1 << kHalf) - 1;
    AddProduct(x, &high, 1, Stored{folds_ + (4 * size - 1) * size}, size);
    CarryIfSeveral(x, 2 * size);
  }

  // Reduces a carried x of 2 L limbs, whose top = floor(x / 2^(n-2)) is below
  // B^L. The quotient q = floor(top * reciprocal / B^L) is short of x / M by
  // less than: 1/2 for truncating top, top / B^L for the reciprocal, 2 L / B
  // for the low diagonals left out, and 1 for the floor. So x - q M is below
  // 3 M < B^L. With room, x < 4 M^2 gives top < B^L / 4, and it is below 2 M.
  [[gnu::always_inline]] void Barrett(Factor* residue, Word* x,
                                      int subtractions) const {
    Temporary<kLimbs == 0 ? 0 : kLimbs + 2> room(scratch_ + 3 * limbs());
    Quotient(room.get(), x);
    Remainder(residue, x, room.get(), subtractions);
  }

  // Writes q above guard() limbs.
  [[gnu::always_inline]] void Quotient(Word* quotient, const Word* x) const {
    const size_t size = limbs();
    Temporary<kLimbs, Factor> top_room(scratch_ + 2 * size);
    Factor* const top = top_room.get();
    for (size_t i = 0; i < size; ++i) {
      const Word bits =
          (x[size - 1 + i] >> shift_) + (x[size + i] << (kLimbBits - shift_));
      top[i] = kLimbs == 1 ? CleanFactor(bits) : ToFactor(bits);
    }
    Clear(quotient, size + guard());
    AddDiagonals(quotient, top, size, reciprocal_, size, size - guard(),
                 2 * size - 1);
    if (size > 1) Carry(quotient + 1, size + 1);
  }

  [[gnu::always_inline]] void Remainder(Factor* residue, Word* x,
                                        const Word* quotient,
                                        int subtractions) const {
    const size_t size = limbs();
    AddDiagonals(x, Carried{quotient + guard()}, size, complement_, size, 0,
                 size);
    Carry(x, size);
    x[size - 1] &= kLimbMask;
    if (subtractions > 0) SubtractModulusIfAbove(x);
    if (subtractions > 1) SubtractModulusIfAbove(x);
    for (size_t i = 0; i < size; ++i) residue[i] = CleanFactor(x[i]);
  }

  // x + B^L - M carries out of L limbs exactly if x >= M.
  [[gnu::always_inline]] void SubtractModulusIfAbove(Word* x) const {
    const size_t size = limbs();
    if (size == 1) {
      x[0] = Lower(x[0], kLimbMask + 1 - ToWord(complement_[0]));
      return;
    }
    Temporary<kLimbs> room(scratch_ + 2 * size);
    Word* const lowered = room.get();
    for (size_t i = 0; i < size; ++i) {
      lowered[i] = x[i] + ToWord(complement_[i]);
    }
    Carry(lowered, size);
    const Word above = lowered[size - 1] >> kLimbBits;
    lowered[size - 1] &= kLimbMask;
    for (size_t i = 0; i < size; ++i) x[i] = above != 0 ? lowered[i] : x[i];
  }

  size_t limbs_;
  uint64_t shift_;  // Of bit n - 2 within limb L - 1.
  Stored complement_;
  Stored reciprocal_;
  const uint64_t* folds_;
  Word* scratch_;
  Double modulus_ = {};  // These two are for kOnDoubles.
  Double inverse_ = {};
};

}  // namespace mme::MME_LANES

#endif  // MME_FFMME_RINGS_LANES_RESIDUE_LANES_H_
