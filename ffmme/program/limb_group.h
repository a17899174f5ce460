// Sums and products on a group of vectors (see element_group.h), for elements
// of one limb: moduli below 2^50, and binary rings up to degree 64.

#ifndef MME_FFMME_PROGRAM_LIMB_GROUP_H_
#define MME_FFMME_PROGRAM_LIMB_GROUP_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"
#include "ffmme/program/program_kernels.h"
#include "ffmme/rings/lanes/element_lanes.h"
#include "ffmme/rings/lanes/ring_constants.h"

namespace mme::MME_LANES {

template <typename BaseLanes>
class LimbGroup {
 public:
  using Base = BaseLanes;
  using Ring = ElementLanes<Base, /*kExtension=*/false>;
  using Operand = typename Base::Operand;

  static constexpr size_t kVectors = ffmme_internal::GroupVectors(1, 1);
  static constexpr bool kStoresAsBase = true;

  struct Sum {
    typename Base::Sum products[kVectors];
    size_t count = 0;  // Of products.
    Word addends[kVectors];
  };

  LimbGroup(const Ring& ring,
            const ffmme_internal::RingConstants& /*constants*/)
      : base_(ring.base()) {}

  [[gnu::always_inline]] void Multiply(Operand* product, const Operand* a,
                                       const Operand* b) const {
    Operand products[kVectors];
    for (size_t v = 0; v < kVectors; ++v) {
      base_.Multiply(products + v, a + v, b + v);
    }
    for (size_t v = 0; v < kVectors; ++v) product[v] = products[v];
  }

  [[gnu::always_inline]] static Sum Zero() {
    Sum sum;
    for (Word& addend : sum.addends) addend = Word{};
    return sum;
  }

  [[gnu::always_inline]] static void AddConstant(Sum& sum,
                                                 const uint64_t* constant) {
    const Word word = Base::FromOperand(typename Base::Stored{constant}[1]);
    for (Word& addend : sum.addends) addend = Base::Plus(addend, word);
  }

  [[gnu::always_inline]] static void AddScaled(Sum& sum,
                                               const uint64_t* constant,
                                               const Operand* a) {
    const Operand c = typename Base::Stored{constant}[1];
    for (size_t v = 0; v < kVectors; ++v) sum.products[v].Add(c, a[v]);
    ++sum.count;
  }

  [[gnu::always_inline]] void AddProduct(Sum& sum, const Operand* a,
                                         const Operand* b, bool negated) const {
    for (size_t v = 0; v < kVectors; ++v) {
      sum.products[v].Add(Signed(a[v], negated), b[v]);
    }
    ++sum.count;
  }

  [[gnu::always_inline]] void Add(Sum& sum, const Operand* a,
                                  bool negated) const {
    for (size_t v = 0; v < kVectors; ++v) {
      sum.addends[v] =
          Base::Plus(sum.addends[v], Base::FromOperand(Signed(a[v], negated)));
    }
  }

  [[gnu::always_inline]] void Reduce(Operand* result, const Sum& sum) const {
    Word x[kVectors * RowSumLimbs(1)];
    for (size_t v = 0; v < kVectors; ++v) {
      x[v * RowSumLimbs(1) + 2] = Word{};
      x[v * RowSumLimbs(1)] =
          Base::Plus(sum.products[v].Low(sum.count), sum.addends[v]);
      x[v * RowSumLimbs(1) + 1] = sum.products[v].High(sum.count);
    }
    base_.template ReduceSums<kVectors>(result, x);
  }

 private:
  [[gnu::always_inline]] Operand Signed(Operand a, bool negated) const {
    if (negated) base_.Negate(&a, &a);
    return a;
  }

  Base base_;
};

}  // namespace mme::MME_LANES

#endif  // MME_FFMME_PROGRAM_LIMB_GROUP_H_
