// Sums and products on a group of vectors, in any finite ring.
//
// A group is kVectors elements, one after another. LimbGroup and WordGroup have
// the same interface, for the rings that most people use.

#ifndef MME_FFMME_PROGRAM_ELEMENT_GROUP_H_
#define MME_FFMME_PROGRAM_ELEMENT_GROUP_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"
#include "base/simd/limbs.h"
#include "ffmme/program/program_kernels.h"
#include "ffmme/rings/lanes/element_lanes.h"
#include "ffmme/rings/lanes/residue_lanes.h"
#include "ffmme/rings/lanes/ring_constants.h"
#include "formula/internal/program_view.h"

namespace mme::MME_LANES {

// The bounds of all three kinds of group are for so many terms.
static_assert(formula_internal::kMaxSumTerms <= 32);

template <typename BaseLanes, bool kExtension>
class ElementGroup {
 public:
  using Base = BaseLanes;
  using Ring = ElementLanes<Base, kExtension>;
  using Operand = typename Base::Operand;

  static constexpr size_t kFixedWords = Ring::kFixedWords;
  static constexpr size_t kVectors =
      kFixedWords == 0 ? 1 : ffmme_internal::GroupVectors(kFixedWords, 1);
  // Whether stored residues keep to the bound of Base.
  static constexpr bool kStoresAsBase = true;

  // As a Temporary, but not cleared as a whole, which would be slow.
  struct Sum {
    Word* get() { return kFixedWords > 0 ? local : scratch; }

    Word local[kVectors * RowSumLimbs(kFixedWords)];
    Word* scratch;
  };

  // Uses sum_words() + words() words of the ring's free scratch space.
  ElementGroup(const Ring& ring,
               const ffmme_internal::RingConstants& /*constants*/)
      : ring_(ring) {}

  // `product` may be `a` or `b`.
  [[gnu::always_inline]] void Multiply(Operand* product, const Operand* a,
                                       const Operand* b) const {
    for (size_t v = 0; v < kVectors; ++v) {
      ring_.Multiply(product + v * words(), a + v * words(), b + v * words());
    }
  }

  [[gnu::always_inline]] Sum Zero() const {
    Sum sum;
    sum.scratch = ring_.free_scratch();
#pragma GCC unroll 4
    for (size_t v = 0; v < kVectors; ++v) Clear(At(sum, v), ring_.sum_words());
    return sum;
  }

  // Constants are in the form of program_kernels.h.
  [[gnu::always_inline]] void AddConstant(Sum& sum,
                                          const uint64_t* constant) const {
    for (size_t v = 0; v < kVectors; ++v) {
      AddElement(At(sum, v), typename Base::Stored{constant + 1});
    }
  }

  [[gnu::always_inline]] void AddScaled(Sum& sum, const uint64_t* constant,
                                        const Operand* a) const {
    const auto integer = static_cast<int64_t>(constant[0]);
    const Operand size =
        Base::ToOperand(Splat(integer < 0 ? -constant[0] : constant[0]));
    for (size_t v = 0; v < kVectors; ++v, a += words()) {
      if (integer == 0) {
        ring_.AddScaled(At(sum, v), constant + 1, a);
        CarryIfLong(At(sum, v));
        continue;
      }
      Element room = Spare();
      ring_.AddMultiple(At(sum, v), RowSumLimbs(ring_.limbs()), &size, 1,
                        Signed(a, integer < 0, room));
    }
  }

  [[gnu::always_inline]] void AddProduct(Sum& sum, const Operand* a,
                                         const Operand* b, bool negated) const {
    for (size_t v = 0; v < kVectors; ++v, a += words(), b += words()) {
      Element room = Spare();
      ring_.AddProduct(At(sum, v), Signed(a, negated, room), b);
      CarryIfLong(At(sum, v));
    }
  }

  [[gnu::always_inline]] void Add(Sum& sum, const Operand* a,
                                  bool negated) const {
    for (size_t v = 0; v < kVectors; ++v, a += words()) {
      Element room = Spare();
      AddElement(At(sum, v), Signed(a, negated, room));
    }
  }

  [[gnu::always_inline]] void Reduce(Operand* result, Sum& sum) const {
    if constexpr (kExtension) {
      ring_.ReduceSum(result, sum.get());
    } else {
      ring_.base().template ReduceSums<kVectors>(result, sum.get());
    }
  }

 private:
  using Element = Temporary<kFixedWords, Operand>;

  size_t words() const { return ring_.words(); }
  Word* At(Sum& sum, size_t vector) const {
    return sum.get() + vector * ring_.sum_words();
  }
  Element Spare() const {
    return Element(ring_.free_scratch() + ring_.sum_words());
  }

  // `a`, or its negative in `room`.
  [[gnu::always_inline]] const Operand* Signed(const Operand* a, bool negated,
                                               Element& room) const {
    if (!negated) return a;
    for (size_t w = 0; w < words(); w += ring_.limbs()) {
      ring_.base().Negate(room.get() + w, a + w);
    }
    return room.get();
  }

  template <typename Words>
  [[gnu::always_inline]] void AddElement(Word* sum, Words element) const {
    const size_t limbs = ring_.limbs();
    for (size_t k = 0; k < ring_.degree(); ++k, sum += RowSumLimbs(limbs)) {
      for (size_t i = 0; i < limbs; ++i) {
        sum[i] = Base::Plus(sum[i], Base::FromOperand(element[k * limbs + i]));
      }
    }
  }

  // A limb has room for 4096 digits. A whole product adds 2 words() of them,
  // and so do the taps; any other term adds two.
  [[gnu::always_inline]] void CarryIfLong(Word* sum) const {
    if (2 * words() * (formula_internal::kMaxSumTerms + 1) >= 4096) {
      ring_.CarrySum(sum);
    }
  }

  const Ring& ring_;
};

}  // namespace mme::MME_LANES

#endif  // MME_FFMME_PROGRAM_ELEMENT_GROUP_H_
