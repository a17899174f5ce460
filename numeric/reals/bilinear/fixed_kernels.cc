// Blocks halve their multiplications by Winograd's inner product ("A New
// Algorithm for Inner Product", 1968), on the operands of
// numeric/reals/lanes.h:
//
//   c0 v0 + c1 v1 = (c0 + v1) (c1 + v0) - c0 c1 - v0 v1.
//
// What depends on the columns alone is a difference of prefix sums, which serve
// every row. What depends on the coefficients alone is the row's correction:
// the number that makes its sum zero where all columns are zero.

#include "numeric/reals/bilinear/fixed_kernels.h"

#include <cstddef>
#include <cstdint>

#include "base/simd/dispatch.h"
#include "base/simd/lanes.h"
#include "base/simd/limbs.h"
#include "kernels/bilinear/loop.h"
#include "numeric/reals/lanes.h"

namespace mme::MME_LANES {
namespace {

using numeric_internal::FixedProblem;

constexpr int kBits = numeric_internal::kFixedLimbBits;

// A diagonal's sums are emptied before they hold more products than this, which
// leaves a word room for twice their high half.
constexpr size_t kMostLazyProducts = 2048;

// One component of a block, whose limbs are planes of cells and of columns.
struct BlockOperands {
  const uint64_t* planes;
  const Factor* columns;
  size_t width;  // From one column to the next.
  size_t count;  // Of the columns.
};

// Sets rows[row * width + limb] to the sum of (c0 + v1) (c1 + v0), for two
// limbs. They are not carried: 256 products leave a limb below 5 * 2^60.
[[gnu::always_inline]] inline void SumTwoLimbPairs(BlockOperands block,
                                                   Word* rows) {
  // Only AVX-512 has the registers for the sums of all rows.
  constexpr size_t kRows = kPath == SimdPath::kAvx512 ? kBlockRows : 2;
  const size_t pairs = block.count / 2;
  for (size_t first = 0; first < kBlockRows; first += kRows) {
    const uint64_t* low = block.planes + first;
    const uint64_t* high = low + block.count * kBlockRows;
    const Factor* v0 = block.columns;
    ProductSum cross[kRows];
    ProductSum top[kRows];
    for (size_t pair = 0; pair < pairs; ++pair) {
      const Factor* const v1 = v0 + block.width;
#pragma GCC unroll 4
      for (size_t row = 0; row < kRows; ++row) {
        const Factor a_high = SplatFactor(high[row]) + v1[1];
        const Factor b_high = SplatFactor(high[kBlockRows + row]) + v0[1];
        cross[row].Add(SplatFactor(low[row]) + v1[0], b_high);
        top[row].Add(a_high, b_high);
        cross[row].Add(a_high, SplatFactor(low[kBlockRows + row]) + v0[0]);
      }
      low += 2 * kBlockRows;
      high += 2 * kBlockRows;
      v0 += 2 * block.width;
    }
#pragma GCC unroll 4
    for (size_t row = 0; row < kRows; ++row) {
      Word* const sum = rows + (first + row) * block.width;
      sum[0] = top[row].Low(pairs) + (cross[row].High(2 * pairs) << 1);
      sum[1] = top[row].High(pairs) << 1;
    }
  }
}

// Adds the part of diagonal d with the limbs from `first` to `end` of the sums
// c0 + v1. Its low halves go to limb d - 1, and its high halves twice to limb
// d.
template <bool kLowHalves>
[[gnu::always_inline]] inline void AddPairDiagonal(BlockOperands block,
                                                   size_t limbs, size_t d,
                                                   size_t first, size_t end,
                                                   Word* rows) {
  const size_t cells = block.count * kBlockRows;
  ProductSum sums[kBlockRows];
  for (size_t i = first; i < end; ++i) {
    const size_t j = limbs - 1 + d - i;
    const uint64_t* const c0 = block.planes + i * cells;
    const uint64_t* const c1 = block.planes + j * cells + kBlockRows;
    const Factor* pair = block.columns;
    for (size_t cell = 0; cell < cells; cell += 2 * kBlockRows) {
      const Factor v0 = pair[j];
      const Factor v1 = pair[block.width + i];
#pragma GCC unroll 4
      for (size_t row = 0; row < kBlockRows; ++row) {
        sums[row].Add(SplatFactor(c0[cell + row]) + v1,
                      SplatFactor(c1[cell + row]) + v0);
      }
      pair += 2 * block.width;
    }
  }
  const size_t products = (end - first) * block.count / 2;
#pragma GCC unroll 4
  for (size_t row = 0; row < kBlockRows; ++row) {
    Word* const x = rows + row * block.width;
    const auto add_at = [&](size_t k, Word sum) {
      x[k] += sum & kMaskOf<kBits>;
      if (k + 1 < limbs) x[k + 1] += sum >> kBits;
    };
    if constexpr (kLowHalves) add_at(d - 1, sums[row].Low(products));
    add_at(d, sums[row].High(products) << 1);
  }
}

// As SumTwoLimbPairs for any length, onto rows that start as zero.
[[gnu::noinline]] void AddPairs(BlockOperands block, size_t limbs, Word* rows) {
  const size_t most = 2 * kMostLazyProducts / block.count;
  for (size_t d = 0; d < limbs; ++d) {
    for (size_t i = d; i < limbs; i += most) {
      const size_t end = i + most < limbs ? i + most : limbs;
      if (d == 0) {
        AddPairDiagonal<false>(block, limbs, d, i, end, rows);
      } else {
        AddPairDiagonal<true>(block, limbs, d, i, end, rows);
      }
    }
  }
}

const Factor* Skip(const Factor* a, size_t limbs) { return a + limbs; }
SplatLimbs Skip(SplatLimbs a, size_t limbs) { return {a.bits + limbs}; }

// One copy for all callers keeps the code small.
template <typename A>
[[gnu::noinline]] void AddLongProduct(Word* sum, A a, const Factor* b,
                                      size_t limbs) {
  AddFixedProduct<kBits>(sum, a, b, limbs);
}

// The arithmetic of kernels/bilinear/loop.h. A value is kComponents numbers in
// a row. kLimbs is their length, or 0 to read it from the problem.
template <size_t kParts, size_t kLimbs>
class FixedArithmetic {
 public:
  FixedArithmetic(const FixedProblem& problem, const uint64_t* coordinates,
                  uint64_t* values, uint64_t* scratch)
      : problem_(problem),
        coordinates_(coordinates),
        values_(values),
        slots_(reinterpret_cast<Factor*>(scratch)),
        prefixes_(reinterpret_cast<Word*>(scratch) +
                  problem.layout.slots * width()),
        spare_(prefixes_ + (problem.layout.block_columns / 2 + 1) * width()) {}

  void SetOne(size_t slot) {
    Temporary<0> one(*this);
    one[limbs() - 1] = Splat(kOffsetOf<kBits> / 2);
    if constexpr (kParts == 2) one[width() - 1] = one[limbs() - 1];
    ToOperands(one, Slot(slot));
  }

  void LoadVariable(size_t slot, size_t variable) {
    Temporary<0> x(*this);
    const size_t given = kParts * limbs();
    for (size_t k = 0; k < given; ++k) {
      x[k] = Load(coordinates_ + (variable * given + k) * kLanes);
    }
    if constexpr (kParts == 2) {
      for (size_t k = 0; k < limbs(); ++k) x[given + k] = x[k] + x[limbs() + k];
      CarrySigned<kBits>(x + given, limbs());
    }
    ToOperands(x, Slot(slot));
  }

  [[gnu::always_inline]] void Multiply(size_t slot, size_t left, size_t right) {
    MultiplyInto(Slot(slot), left, right);
  }

  // A row's sum is 4 (c0 + v1) (c1 + v0) less, for the columns,
  // 4 v0 v1 + 2 (v0 + v1), which is their fixed product plus 4 (v0 + v1). The
  // prefix sums may wrap; over one block they differ by less than 9 * 2^59.
  void PrepareColumns() {
    Word* prefix = prefixes_;
    Clear(prefix, width());
    for (size_t column = 0; column < problem_.layout.block_columns;
         column += 2, prefix += width()) {
      const Factor* pair = Slot(column);
      Temporary<0> product(*this);
      AddProducts(product, pair, pair + width());
      for (size_t k = 0; k < width(); ++k) {
        prefix[width() + k] =
            prefix[k] + product[k] +
            ((ToWord(pair[k]) + ToWord(pair[width() + k])) << 2);
      }
    }
  }

  void BeginSum() { Clear(Total(), width()); }

  void AddBlock(const Block& block) {
    Temporary<1, kBlockRows> rows(*this);
    SumRows(block, rows);
#pragma GCC unroll 4
    for (size_t row = 0; row < kBlockRows; ++row) {
      AddRow(rows + row * width(), block.rows[row]);
    }
  }

  // `corrections` are the problem's, and start as zero.
  void SetCorrections(uint64_t* corrections) {
    const LayoutView& layout = problem_.layout;
    for (size_t column = 0; column < layout.block_columns; ++column) {
      Temporary<0> zero(*this);
      ToOperands(zero, Slot(column));
    }
    PrepareColumns();
    const size_t blocks = layout.outputs[layout.output_count - 1].blocks_end;
    for (size_t b = 0; b < blocks; ++b) {
      Temporary<1, kBlockRows> rows(*this);
      SumRows(layout.blocks[b], rows);
      for (size_t k = 0; k < kBlockRows * width(); ++k) {
        StoreStrided(corrections++, 1, 1, Word{} - rows[k]);
      }
    }
  }

  void AddRun(const Run& run) {
    const uint64_t* coefficient =
        problem_.coefficients + run.first_cell * width();
    const RunEntry* entry = problem_.layout.entries + run.first_entry;
    Temporary<1> sum(*this);
    for (size_t i = 0; i < run.entries; ++i, ++entry, coefficient += width()) {
      const Factor* column = Slot(entry->column);
      if (entry->cofactor != kNoSlot) {
        MultiplyInto(SpareOperand(), entry->column, entry->cofactor);
        column = SpareOperand();
      }
      AddProducts(sum, SplatLimbs{coefficient}, column);
    }
    AddRow(sum, run.row);
  }

  void FinishSum(size_t polynomial) {
    Word* const total = Total();
    if constexpr (kParts == 2) CombineComplexProducts<kBits>(total, limbs());
    const size_t given = kParts * limbs();
    for (size_t top = limbs() - 1; top < given; top += limbs()) {
      total[top] = SignExtend<kBits>(total[top]);
    }
    for (size_t k = 0; k < given; ++k) {
      Store(values_ + (polynomial * given + k) * kLanes, total[k]);
    }
  }

  // Turns the operands in the slots back into numbers.
  void ExportSlots() {
    for (size_t c = 0; c < problem_.layout.slots * width(); c += limbs()) {
      for (size_t k = c; k < c + limbs(); ++k) {
        const uint64_t offset = k + 1 == c + limbs() ? kOffsetOf<kBits> : 0;
        Store(reinterpret_cast<uint64_t*>(slots_ + k),
              ToWord(slots_[k]) - offset);
      }
    }
  }

 private:
  static constexpr size_t kComponents = numeric_internal::ComponentsOf(kParts);

  // kCount values that start as zero: in registers where their length is
  // constant, and otherwise from place kPlace of the spare memory on.
  template <size_t kPlace, size_t kCount = 1>
  class Temporary {
   public:
    explicit Temporary(FixedArithmetic& owner)
        : spare_(owner.spare_ + (kPlace + 2) * owner.width()) {
      Clear(*this, kCount * owner.width());
    }
    operator Word*() { return kLimbs == 0 ? spare_ : local_; }

   private:
    Word local_[kLimbs == 0 ? 1 : kCount * kComponents * kLimbs];
    Word* spare_;
  };

  size_t limbs() const { return kLimbs == 0 ? problem_.limbs : kLimbs; }
  size_t width() const { return kComponents * limbs(); }

  Factor* Slot(size_t slot) const { return slots_ + slot * width(); }
  Word* Total() const { return spare_; }
  Factor* SpareOperand() const {
    return reinterpret_cast<Factor*>(spare_ + width());
  }

  [[gnu::always_inline]] void ToOperands(const Word* x, Factor* out) const {
    for (size_t c = 0; c < width(); c += limbs()) {
      ToOperand<kBits>(x + c, limbs(), out + c);
    }
  }

  // Component by component, so complex sums are combined afterwards.
  template <typename A>
  [[gnu::always_inline]] void AddProducts(Word* sum, A a,
                                          const Factor* b) const {
    for (size_t c = 0; c < width(); c += limbs()) {
      if constexpr (kLimbs != 0) {
        AddFixedProduct<kBits>(sum + c, Skip(a, c), b + c, kLimbs);
      } else {
        AddLongProduct(sum + c, Skip(a, c), b + c, limbs());
      }
    }
  }

  [[gnu::always_inline]] void MultiplyInto(Factor* out, size_t left,
                                           size_t right) {
    Temporary<0> product(*this);
    AddProducts(product, Slot(left), Slot(right));
    if constexpr (kParts == 2) CombineComplexProducts<kBits>(product, limbs());
    ToOperands(product, out);
  }

  // Adds a row's sum of products, times its monomial, to the total.
  [[gnu::always_inline]] void AddRow(Word* sum, size_t row_slot) {
    if constexpr (kParts == 2) CombineComplexProducts<kBits>(sum, limbs());
    ToOperands(sum, SpareOperand());
    AddProducts(Total(), SpareOperand(), Slot(row_slot));
  }

  // Sets each row to the carried sums of its products, component by component.
  [[gnu::always_inline]] void SumRows(const Block& block, Word* rows) const {
    const uint64_t* const planes =
        problem_.coefficients + block.first_cell * width();
    for (size_t c = 0; c < width(); c += limbs()) {
      const BlockOperands operands{planes + c * block.columns * kBlockRows,
                                   Slot(block.first_column) + c, width(),
                                   block.columns};
      if constexpr (kLimbs == 2) {
        SumTwoLimbPairs(operands, rows + c);
      } else {
        AddPairs(operands, limbs(), rows + c);
      }
    }
    const uint64_t* const corrections =
        problem_.corrections +
        (&block - problem_.layout.blocks) * kBlockRows * width();
    const Word* const before = prefixes_ + block.first_column / 2 * width();
    const Word* const after = before + block.columns / 2 * width();
#pragma GCC unroll 4
    for (size_t row = 0; row < kBlockRows; ++row) {
      Word* const sum = rows + row * width();
      for (size_t c = 0; c < width(); c += limbs()) {
        OffsetRemover<kBits> remover;
        for (size_t k = c; k < c + limbs(); ++k) {
          sum[k] = remover.Next(
              before[k] - after[k] + corrections[row * width() + k], sum[k],
              Word{});
        }
      }
    }
  }

  const FixedProblem problem_;
  const uint64_t* const coordinates_;
  uint64_t* const values_;
  Factor* const slots_;
  Word* const prefixes_;
  Word* const spare_;  // The total, an operand, and the temporaries.
};

// Calls work(arithmetic). Two limbs serve every accuracy near that of a double.
template <typename Work>
void WithArithmetic(const FixedProblem& problem, const uint64_t* coordinates,
                    uint64_t* values, uint64_t* scratch, Work work) {
  if (problem.parts == 1 && problem.limbs == 2) {
    work(FixedArithmetic<1, 2>(problem, coordinates, values, scratch));
  } else if (problem.parts == 1) {
    work(FixedArithmetic<1, 0>(problem, coordinates, values, scratch));
  } else if (problem.limbs == 2) {
    work(FixedArithmetic<2, 2>(problem, coordinates, values, scratch));
  } else {
    work(FixedArithmetic<2, 0>(problem, coordinates, values, scratch));
  }
}

void CorrectFixed(const FixedProblem& problem, uint64_t* corrections,
                  uint64_t* scratch) {
  WithArithmetic(problem, nullptr, nullptr, scratch, [&](auto arithmetic) {
    arithmetic.SetCorrections(corrections);
  });
}

void RunFixed(const FixedProblem& problem, const uint64_t* coordinates,
              uint64_t* values, uint64_t* scratch) {
  WithArithmetic(problem, coordinates, values, scratch, [&](auto arithmetic) {
    FillSlots(problem.layout, arithmetic);
    SumTerms(problem.layout, arithmetic);
  });
}

void FillFixed(const FixedProblem& problem, const uint64_t* coordinates,
               uint64_t* scratch) {
  WithArithmetic(problem, coordinates, nullptr, scratch, [&](auto arithmetic) {
    FillSlots(problem.layout, arithmetic);
    arithmetic.ExportSlots();
  });
}

void LimbsToFactors(uint64_t* limbs, size_t count) {
  for (size_t i = 0; i < count; ++i) limbs[i] = FactorBits(limbs[i]);
}

}  // namespace
}  // namespace mme::MME_LANES

namespace mme {

template <>
const numeric_internal::FixedKernels&
simd::KernelsOn<numeric_internal::FixedKernels, MME_LANES::kPath>() {
  static constexpr numeric_internal::FixedKernels kKernels = {
      .to_factors = &MME_LANES::LimbsToFactors,
      .correct = MME_LANES::kEntry<&MME_LANES::CorrectFixed>,
      .run = MME_LANES::kEntry<&MME_LANES::RunFixed>,
      .monomials = MME_LANES::kEntry<&MME_LANES::FillFixed>};
  return kKernels;
}

}  // namespace mme
