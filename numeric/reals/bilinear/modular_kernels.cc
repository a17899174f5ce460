#include "numeric/reals/bilinear/modular_kernels.h"

#include <cstddef>
#include <cstdint>

#include "base/simd/dispatch.h"
#include "base/simd/lanes.h"
#include "base/simd/limbs.h"
#include "kernels/bilinear/loop.h"

namespace mme::MME_LANES {
namespace {

using numeric_internal::ImaginaryUnit;
using numeric_internal::kSumLimbs;

// The half of kernels/bilinear/loop.h that sums. Nothing is reduced: operands
// are below 2^52, so a row's sum is below 2^113 and 2^30 rows stay below 2^195.
class ExactSums {
 public:
  ExactSums(const LayoutView& layout, const uint64_t* coefficients,
            const uint64_t* slots, uint64_t* sums)
      : entries_(layout.entries),
        coefficients_(coefficients),
        slots_(reinterpret_cast<const Factor*>(slots)),
        sums_(sums) {}

  void PrepareColumns() {}
  void BeginSum() { Clear(total_, kSumLimbs); }

  void AddBlock(const Block& block) {
    ProductSum sums[1][kBlockRows];
    AddPlaneProduct(coefficients_ + block.first_cell,
                    slots_ + block.first_column, 1, block.columns, SplatFactor,
                    sums);
#pragma GCC unroll 4
    for (size_t row = 0; row < kBlockRows; ++row) {
      AddRow(sums[0][row], block.columns, block.rows[row]);
    }
    Carry(total_, kSumLimbs);
  }

  void AddRun(const Run& run) {
    ProductSum sum;
    for (size_t i = 0; i < run.entries; ++i) {
      sum.Add(SplatFactor(coefficients_[run.first_cell + i]),
              slots_[entries_[run.first_entry + i].column]);
    }
    AddRow(sum, run.entries, run.row);
    Carry(total_, kSumLimbs);
  }

  void FinishSum(size_t polynomial) {
    for (size_t k = 0; k < kSumLimbs; ++k) {
      Store(sums_ + (polynomial * kSumLimbs + k) * kLanes, total_[k]);
    }
  }

 private:
  [[gnu::always_inline]] void AddRow(const ProductSum& sum, size_t products,
                                     size_t row) {
    Word limbs[] = {sum.Low(products), sum.High(products), Word{}};
    Carry(limbs, 3);
    AddProduct(total_, WordLimbs{limbs}, 3, slots_ + row, 1);
  }

  const RunEntry* const entries_;
  const uint64_t* const coefficients_;
  const Factor* const slots_;
  uint64_t* const sums_;
  Word total_[kSumLimbs];
};

void SumExactly(const LayoutView& layout, const uint64_t* coefficients,
                const uint64_t* slots, uint64_t* sums) {
  ExactSums arithmetic(layout, coefficients, slots, sums);
  SumTerms(layout, arithmetic);
}

void StoreFactor(uint64_t* to, Word word) {
  Store(to, __builtin_bit_cast(Word, CleanFactor(word)));
}

void ResiduesToFactors(uint64_t* residues, size_t count) {
  for (size_t i = 0; i < count; i += kLanes) {
    StoreFactor(residues + i, Load(residues + i));
  }
}

// Shoup's product leaves root y below 2 prime, so the results are below 2^52.
void ResiduesToConjugates(ImaginaryUnit unit, uint64_t* x, uint64_t* y,
                          size_t count) {
  const Factor prime = CleanFactor(Splat(unit.prime));
  const Factor root = CleanFactor(Splat(unit.root));
  const Factor quotient = CleanFactor(Splat(unit.quotient));
  for (size_t i = 0; i < count; i += kLanes) {
    const Word real = Load(x + i);
    const Factor imag = CleanFactor(Load(y + i));
    const Factor multiple = CleanFactor(MulHigh(Word{}, imag, quotient));
    const Word turned =
        (MulLow(Word{}, imag, root) - MulLow(Word{}, multiple, prime)) &
        kLimbMask;
    StoreFactor(x + i, real + turned);
    StoreFactor(y + i, real + 2 * unit.prime - turned);
  }
}

}  // namespace
}  // namespace mme::MME_LANES

namespace mme {

template <>
const numeric_internal::ModularKernels&
simd::KernelsOn<numeric_internal::ModularKernels, MME_LANES::kPath>() {
  static constexpr numeric_internal::ModularKernels kKernels = {
      .to_factors = &MME_LANES::ResiduesToFactors,
      .to_conjugates = MME_LANES::kEntry<&MME_LANES::ResiduesToConjugates>,
      .sum = MME_LANES::kEntry<&MME_LANES::SumExactly>};
  return kKernels;
}

}  // namespace mme
