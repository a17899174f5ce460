// The lane arithmetic for moduli below 2^50.
//
// Blocks halve their multiplications by Winograd's inner product ("A New
// Algorithm for Inner Product", 1968):
//
//   c0 v0 + c1 v1 = (c0 + v1) (c1 + v0) - c0 c1 - v0 v1.
//
// The sum of c0 c1 over a row is the same for every point, and the sum of v0 v1
// is a difference of prefix sums, which serve every row. RingJob::corrections
// has two words for each row of each block: with the first sum as l + 2^52 h,
// they are 2^62 - l and -2^10 - h. The extra 2^62 keeps the low word positive.

#ifndef MME_FFMME_RINGS_LANES_WORD_ARITHMETIC_H_
#define MME_FFMME_RINGS_LANES_WORD_ARITHMETIC_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"
#include "base/simd/limbs.h"
#include "ffmme/rings/lanes/residue_lanes.h"
#include "ffmme/rings/lanes/ring_batch.h"
#include "kernels/bilinear/loop.h"

namespace mme::MME_LANES {

class WordArithmetic {
 public:
  // Only AVX-512 has the registers for the sums of two vectors.
  static constexpr size_t kVectors = kPath == SimdPath::kAvx512 ? 2 : 1;

  WordArithmetic(const RingJob& job, RingBatch batch, uint64_t* slots)
      : job_(job),
        batch_(batch),
        residues_(job.ring, nullptr),
        slots_(reinterpret_cast<Slot*>(slots)),
        prefixes_(reinterpret_cast<Prefix*>(job.scratch)),
        corrections_(job.corrections) {}

  void SetOne(size_t slot) {
    for (Factor& f : slots_[slot]) f = CleanFactor(Splat(1));
  }

  void LoadVariable(size_t slot, size_t variable) {
    for (size_t v = 0; v < kVectors; ++v) {
      slots_[slot][v] = CleanFactor(batch_.Coordinate(v, variable, 0));
    }
  }

  [[gnu::always_inline]] void Multiply(size_t slot, size_t left, size_t right) {
    for (size_t v = 0; v < kVectors; ++v) {
      residues_.Multiply(&slots_[slot][v], &slots_[left][v], &slots_[right][v]);
    }
  }

  // The prefix sums may wrap around; their differences over a block do not.
  void PrepareColumns() {
    const size_t pairs = job_.layout.block_columns / 2;
    Prefix sum{};
    prefixes_[0] = sum;
    for (size_t pair = 0; pair < pairs; ++pair) {
      for (size_t v = 0; v < kVectors; ++v) {
        const Factor even = slots_[2 * pair][v];
        const Factor odd = slots_[2 * pair + 1][v];
        sum.low[v] = MulLow(sum.low[v], even, odd);
        sum.high[v] = MulHigh(sum.high[v], even, odd);
      }
      prefixes_[pair + 1] = sum;
    }
  }

  void BeginSum() {
    for (Total& total : totals_) Clear(total, kTotalLimbs);
  }

  // Coefficients are below 2^50 and residues below 2^51, so their sums are
  // factors. The sums of at most 256 products stay below 2^60 in each half.
  void AddBlock(const Block& block) {
    const size_t pairs = block.columns / 2;
    const uint64_t* c = job_.coefficients + block.first_cell;
    const Slot* column = slots_ + block.first_column;
    ProductSum sums[kBlockRows][kVectors];
    for (size_t pair = 0; pair < pairs; ++pair) {
      for (size_t row = 0; row < kBlockRows; ++row) {
        const Factor even = SplatFactor(c[row]);
        const Factor odd = SplatFactor(c[kBlockRows + row]);
        for (size_t v = 0; v < kVectors; ++v) {
          sums[row][v].Add(even + column[1][v], odd + column[0][v]);
        }
      }
      c += 2 * kBlockRows;
      column += 2;
    }

    const Prefix& before = prefixes_[block.first_column / 2];
    const Prefix& after = prefixes_[block.first_column / 2 + pairs];
#pragma GCC unroll 2
    for (size_t v = 0; v < kVectors; ++v) {
      const Word low = before.low[v] - after.low[v];
      const Word high = before.high[v] - after.high[v];
      Total total = {};
#pragma GCC unroll 4
      for (size_t row = 0; row < kBlockRows; ++row) {
        AddRow(total, sums[row][v].Low(pairs) + low + corrections_[2 * row],
               sums[row][v].High(pairs) + high + corrections_[2 * row + 1],
               slots_[block.rows[row]][v]);
      }
      AddToTotal(v, total);
    }
    corrections_ += 2 * kBlockRows;
  }

  void AddRun(const Run& run) {
    const uint64_t* c = job_.coefficients + run.first_cell;
    const RunEntry* entries = job_.layout.entries + run.first_entry;
    ProductSum sums[kVectors];
    for (size_t i = 0; i < run.entries; ++i) {
      for (size_t v = 0; v < kVectors; ++v) {
        Factor column = slots_[entries[i].column][v];
        if (entries[i].cofactor != kNoSlot) {
          residues_.Multiply(&column, &column, &slots_[entries[i].cofactor][v]);
        }
        sums[v].Add(SplatFactor(c[i]), column);
      }
    }
    for (size_t v = 0; v < kVectors; ++v) {
      Total total = {};
      AddRow(total, sums[v].Low(run.entries), sums[v].High(run.entries),
             slots_[run.row][v]);
      AddToTotal(v, total);
    }
  }

  void FinishSum(size_t polynomial) {
    for (size_t v = 0; v < kVectors; ++v) {
      Factor value;
      residues_.Reduce(&value, totals_[v], kTotalLimbs);
      batch_.SetValue(v, polynomial, 0, ToWord(value));
    }
  }

 private:
  static constexpr size_t kTotalLimbs = TotalLimbs(1);

  using Slot = Factor[kVectors];
  using Total = Word[kTotalLimbs];

  struct Prefix {
    Word low[kVectors];
    Word high[kVectors];
  };

  // Adds (low + 2^52 high) * monomial, with no reduction. `high` may be
  // negative until it has taken the carry from `low`.
  [[gnu::always_inline]] static void AddRow(Word* total, Word low, Word high,
                                            Factor monomial) {
    high += low >> kLimbBits;
    const Factor sum[] = {ToFactor(low), ToFactor(high),
                          CleanFactor(high >> kLimbBits)};
    total[0] = MulLow(total[0], sum[0], monomial);
    for (size_t i = 1; i < 3; ++i) {
      total[i] =
          MulLow(MulHigh(total[i], sum[i - 1], monomial), sum[i], monomial);
    }
    total[3] = MulHigh(total[3], sum[2], monomial);
  }

  [[gnu::always_inline]] void AddToTotal(size_t vector, const Word* part) {
    for (size_t i = 0; i < kTotalLimbs; ++i) totals_[vector][i] += part[i];
    Carry(totals_[vector], kTotalLimbs);
  }

  const RingJob& job_;
  RingBatch batch_;
  ResidueLanes<1> residues_;
  Slot* slots_;
  Prefix* prefixes_;
  const uint64_t* corrections_;  // Those of the next block.
  Total totals_[kVectors];
};

}  // namespace mme::MME_LANES

#endif  // MME_FFMME_RINGS_LANES_WORD_ARITHMETIC_H_
