// Binary polynomials modulo a fixed one, one to a lane, on the processor's
// carry-less multiplication.

#ifndef MME_FFMME_RINGS_LANES_BINARY_LANES_H_
#define MME_FFMME_RINGS_LANES_BINARY_LANES_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/carryless.h"
#include "base/simd/lanes.h"
#include "base/simd/limbs.h"
#include "ffmme/rings/lanes/residue_lanes.h"
#include "ffmme/rings/lanes/ring_constants.h"

namespace mme::MME_LANES {

// Has the interface of ResidueLanes. Nothing carries, and nothing overflows.
template <size_t kLimbs>
class BinaryLanes {
 public:
  using Operand = Word;
  using Sum = CarrylessSum;
  using Carried = const Word*;

  struct Stored {
    const uint64_t* words;
    Word operator[](size_t i) const { return Splat(words[i]); }
  };

  static constexpr size_t kFixedLimbs = kLimbs;

  BinaryLanes(const ffmme_internal::RingConstants& ring, Word* scratch)
      : limbs_(ring.limbs),
        low_terms_{ring.complement},
        reciprocal_{ring.reciprocal},
        scratch_(scratch) {}

  size_t limbs() const { return kLimbs > 0 ? kLimbs : limbs_; }

  static Operand ToOperand(Word digit) { return digit; }
  static Word FromOperand(Operand operand) { return operand; }
  static Word Plus(Word a, Word b) { return a ^ b; }
  static void Carry(Word* /*x*/, size_t /*limbs*/) {}

  static void AddWide(Word* sum, Word low, Word high) {
    sum[0] ^= low;
    sum[1] ^= high;
  }

  template <typename A, typename B>
  [[gnu::always_inline]] static void AddProduct(Word* sum, A a, size_t a_limbs,
                                                B b, size_t b_limbs) {
    for (size_t i = 0; i < a_limbs; ++i) {
      for (size_t j = 0; j < b_limbs; ++j) {
        Sum product;
        product.Add(a[i], b[j]);
        AddWide(sum + i + j, product.Low(1), product.High(1));
      }
    }
  }

  void Normalize(Word* x, const Word* a) const {
    for (size_t i = 0; i < limbs(); ++i) x[i] = a[i];
  }

  void Negate(Word* negative, const Word* a) const { Normalize(negative, a); }

  void Multiply(Word* product, const Word* a, const Word* b) const {
    Temporary<2 * kLimbs> room(scratch_);
    Clear(room.get(), 2 * limbs());
    AddProduct(room.get(), a, limbs(), b, limbs());
    Reduce(product, room.get(), 2 * limbs());
  }

  // Long division by words. Over GF(2) Barrett's quotient is exact: that of the
  // top word w is floor(w (t^64 + reciprocal) / t^64).
  [[gnu::always_inline]] void Reduce(Word* residue, Word* sum,
                                     size_t sum_limbs) const {
    for (size_t top = sum_limbs; top-- > limbs();) {
      Sum scaled;
      scaled.Add(sum[top], reciprocal_[0]);
      const Word quotient = sum[top] ^ scaled.High(1);
      AddProduct(sum + top - limbs(), &quotient, 1, low_terms_, limbs());
    }
    for (size_t i = 0; i < limbs(); ++i) residue[i] = sum[i];
  }

  // A sum's last limb is zero.
  template <size_t kCount = 1>
  [[gnu::always_inline]] void ReduceSums(Word* residues, Word* sums) const {
#pragma GCC unroll 4
    for (size_t i = 0; i < kCount; ++i) {
      Reduce(residues + i * limbs(), sums + i * RowSumLimbs(limbs()),
             2 * limbs());
    }
  }

 private:
  size_t limbs_;
  Stored low_terms_;
  Stored reciprocal_;
  Word* scratch_;
};

}  // namespace mme::MME_LANES

#endif  // MME_FFMME_RINGS_LANES_BINARY_LANES_H_
