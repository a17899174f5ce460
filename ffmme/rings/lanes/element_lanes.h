// The elements of any finite ring, one to a lane: products, and sums of them
// that are reduced once.

#ifndef MME_FFMME_RINGS_LANES_ELEMENT_LANES_H_
#define MME_FFMME_RINGS_LANES_ELEMENT_LANES_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"
#include "base/simd/limbs.h"
#include "ffmme/rings/lanes/residue_lanes.h"
#include "ffmme/rings/lanes/ring_constants.h"

namespace mme::MME_LANES {

// Base is ResidueLanes or BinaryLanes. An element has one coefficient over it,
// or with kExtension any number. A sum has RowSumLimbs for each power of t in a
// product.
template <typename Base, bool kExtension>
class ElementLanes {
 public:
  using Operand = typename Base::Operand;

  // Or 0 for any.
  static constexpr size_t kFixedWords = kExtension ? 0 : Base::kFixedLimbs;

  // Uses 8 L + sum_words() words of `scratch`. `ring` must outlive this.
  ElementLanes(const ffmme_internal::RingConstants& ring, Word* scratch)
      : ring_(ring),
        base_(ring, scratch),
        degree_(ring.degree),
        product_(scratch + 8 * limbs()) {}

  const Base& base() const { return base_; }
  size_t limbs() const { return base_.limbs(); }
  size_t degree() const { return kExtension ? degree_ : 1; }
  size_t words() const { return limbs() * degree(); }
  size_t sum_words() const { return (2 * degree() - 1) * RowSumLimbs(limbs()); }

  // The end of the scratch space that it uses.
  Word* free_scratch() const { return product_ + sum_words(); }

  // Adds number * element to sums of `width` limbs, one for each power of t.
  template <typename Number>
  [[gnu::always_inline]] void AddMultiple(Word* sums, size_t width,
                                          Number number, size_t number_limbs,
                                          const Operand* element) const {
    for (size_t k = 0; k < degree(); ++k) {
      Base::AddProduct(sums + k * width, number, number_limbs,
                       element + k * limbs(), limbs());
    }
  }

  // These two add at most 2 words() digits to a limb of the sum.
  [[gnu::always_inline]] void AddProduct(Word* sum, const Operand* a,
                                         const Operand* b) const {
    const size_t width = RowSumLimbs(limbs());
    for (size_t k = 0; k < degree(); ++k) {
      AddMultiple(sum + k * width, width, a + k * limbs(), limbs(), b);
    }
  }
  [[gnu::always_inline]] void AddScaled(Word* sum, const uint64_t* constant,
                                        const Operand* b) const {
    const size_t width = RowSumLimbs(limbs());
    for (size_t k = 0; k < degree(); ++k) {
      AddMultiple(sum + k * width, width,
                  typename Base::Stored{constant + k * limbs()}, limbs(), b);
    }
  }

  [[gnu::always_inline]] void CarrySum(Word* sum) const {
    for (size_t k = 0; k < 2 * degree() - 1; ++k) {
      Base::Carry(sum + k * RowSumLimbs(limbs()), RowSumLimbs(limbs()));
    }
  }

  // `product` may be `a` or `b`.
  [[gnu::always_inline]] void Multiply(Operand* product, const Operand* a,
                                       const Operand* b) const {
    if constexpr (kExtension) {
      MultiplyPolynomials(product, a, b);
    } else {
      base_.Multiply(product, a, b);
    }
  }

  // Reduces a sum of up to 32 products to stored residues, and destroys it. A
  // power of t has at most 32 degree() products up to 4 M^2, and gains
  // degree() more below 2 M^2 from the taps. With at most kMaxElementWords
  // coefficients that is below the 2^17 M^2 of ReduceSums.
  [[gnu::always_inline]] void ReduceSum(Operand* element, Word* sum) const {
    ReducePowers</*kFully=*/false>(element, sum, 2 * degree() - 1,
                                   RowSumLimbs(limbs()));
  }

  // Reduces a sum of products of three, with TotalLimbs for each power of t, to
  // residues below M, and destroys it.
  [[gnu::always_inline]] void ReduceTotal(Operand* element, Word* total) const {
    ReducePowers</*kFully=*/true>(element, total, 3 * degree() - 2,
                                  TotalLimbs(limbs()));
  }

 private:
  void MultiplyPolynomials(Operand* product, const Operand* a,
                           const Operand* b) const {
    Clear(product_, sum_words());
    AddProduct(product_, a, b);
    ReduceSum(product, product_);
  }

  // Reduces `count` sums of `width` limbs, the coefficients of 1, t, ..., from
  // the top down. The taps add at most 2 * words() digits to a limb.
  template <bool kFully>
  [[gnu::always_inline]] void ReducePowers(Operand* element, Word* sums,
                                           size_t count, size_t width) const {
    for (size_t k = count; k-- > 0;) {
      Operand* const residue = element + (k < degree() ? k : 0) * limbs();
      if constexpr (kFully) {
        base_.Reduce(residue, sums + k * width, width);
      } else {
        base_.ReduceSums(residue, sums + k * width);
      }
      for (size_t i = 0; k >= degree() && i < ring_.tap_count; ++i) {
        Base::AddProduct(sums + (k - degree() + ring_.tap_positions[i]) * width,
                         typename Base::Stored{ring_.taps + i * limbs()},
                         limbs(), residue, limbs());
      }
    }
  }

  const ffmme_internal::RingConstants& ring_;
  Base base_;
  size_t degree_;
  Word* product_;
};

}  // namespace mme::MME_LANES

#endif  // MME_FFMME_RINGS_LANES_ELEMENT_LANES_H_
