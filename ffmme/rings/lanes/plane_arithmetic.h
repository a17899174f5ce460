// The lane arithmetic for elements of several words: large moduli, binary
// fields, and extensions of Z/M.
//
// A block's product is the sum of one plain matrix product for each pair of a
// coefficient's word and a monomial's. Nothing is reduced until a polynomial's
// total is complete: it is below 2^30 terms * degree^2 * 4 M^3, which
// TotalLimbs hold, as RowSumLimbs hold 512 * degree * 2 M^2.

#ifndef MME_FFMME_RINGS_LANES_PLANE_ARITHMETIC_H_
#define MME_FFMME_RINGS_LANES_PLANE_ARITHMETIC_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"
#include "base/simd/limbs.h"
#include "ffmme/rings/lanes/element_lanes.h"
#include "ffmme/rings/lanes/residue_lanes.h"
#include "ffmme/rings/lanes/ring_batch.h"
#include "ffmme/rings/lanes/ring_constants.h"
#include "kernels/bilinear/loop.h"

namespace mme::MME_LANES {

// A ProductSum for products that are known to stay below 2^52.
class ShortProductSum {
 public:
  void Add(Factor a, Factor b) { sum_ = MulLow(sum_, a, b); }
  Word Low(size_t /*products*/) const { return sum_; }
  static Word High(size_t /*products*/) { return Word{}; }

 private:
  Word sum_{};
};

// The parameters are those of ElementLanes.
template <typename Base, bool kExtension>
class PlaneArithmetic {
 public:
  static constexpr size_t kVectors = 1;

  PlaneArithmetic(const RingJob& job, RingBatch batch, uint64_t* slots)
      : job_(job),
        batch_(batch),
        ring_(job.ring, reinterpret_cast<Word*>(job.scratch)),
        slots_(reinterpret_cast<Operand*>(slots)),
        element_(ring_.free_scratch()),
        total_(element_ + words()),
        rows_(total_ + (3 * degree() - 2) * TotalLimbs(limbs())) {}

  void SetOne(size_t slot) {
    for (size_t w = 0; w < words(); ++w) {
      Slot(slot)[w] = Base::ToOperand(Splat(w == 0 ? 1 : 0));
    }
  }

  void LoadVariable(size_t slot, size_t variable) {
    for (size_t w = 0; w < words(); ++w) {
      Slot(slot)[w] = Base::ToOperand(batch_.Coordinate(0, variable, w));
    }
  }

  [[gnu::always_inline]] void Multiply(size_t slot, size_t left, size_t right) {
    ring_.Multiply(Slot(slot), Slot(left), Slot(right));
  }

  // Only AVX2's products are slow enough to gain from this.
  [[gnu::always_inline]] void MultiplyGroup(const Step* steps)
    requires(kPath == SimdPath::kAvx2 && !kExtension && Base::kFixedLimbs == 2)
  {
    Operand* products[kGroupSteps];
    const Operand* left[kGroupSteps];
    const Operand* right[kGroupSteps];
    for (size_t i = 0; i < kGroupSteps; ++i) {
      products[i] = Slot(steps[i].slot);
      left[i] = Slot(steps[i].left);
      right[i] = Slot(steps[i].right);
    }
    ring_.base().MultiplySeveral(products, left, right);
  }

  static void PrepareColumns() {}

  void BeginSum() { Clear(total_, (3 * degree() - 2) * TotalLimbs(limbs())); }

  // A limb of a row's sum gains a digit from at most 3 * words() products.
  void AddBlock(const Block& block) {
    Clear(rows_, kBlockRows * RowSumWords());
    for (size_t i = 0; i < degree(); ++i) {
      for (size_t j = 0; j < degree(); ++j) AddBlockPart(block, i, j);
    }
    for (size_t row = 0; row < kBlockRows; ++row) {
      AddRow(rows_ + row * RowSumWords(), block.rows[row]);
    }
  }

  void AddRun(const Run& run) {
    const uint64_t* c = job_.coefficients + run.first_cell * words();
    const RunEntry* entries = job_.layout.entries + run.first_entry;
    if constexpr (kFixedWords == 2) {
      if (ring_.base().HasShortTop()) {
        Word sum[RowSumLimbs(kFixedWords)];
        SumShortRun(c, entries, run.entries, sum);
        return AddRow(sum, run.row);
      }
    }
    Temporary<kFixedWords == 0 ? 0 : RowSumLimbs(kFixedWords)> sum_room(rows_);
    Word* const sum = sum_room.get();
    Clear(sum, RowSumWords());
    for (size_t i = 0; i < run.entries; ++i, c += words()) {
      Temporary<kFixedWords, Operand> column_room(element_);
      Operand* const column = column_room.get();
      const Operand* const first = Slot(entries[i].column);
      if (entries[i].cofactor != kNoSlot) {
        ring_.Multiply(column, first, Slot(entries[i].cofactor));
      } else {
        for (size_t w = 0; w < words(); ++w) column[w] = first[w];
      }
      ring_.AddScaled(sum, c, column);
      // An entry adds 2 * words() digits to a limb.
      if (2 * words() * kMaxRowCells >= 4096 && i % 2 == 1) ring_.CarrySum(sum);
    }
    AddRow(sum, run.row);
  }

  void FinishSum(size_t polynomial) {
    auto* const value = reinterpret_cast<Operand*>(element_);
    ring_.ReduceTotal(value, total_);
    for (size_t w = 0; w < words(); ++w) {
      batch_.SetValue(0, polynomial, w, Base::FromOperand(value[w]));
    }
  }

 private:
  using Operand = typename Base::Operand;

  using Ring = ElementLanes<Base, kExtension>;

  static constexpr size_t kFixedWords = Ring::kFixedWords;

  size_t limbs() const { return ring_.limbs(); }
  size_t degree() const { return ring_.degree(); }
  size_t words() const { return ring_.words(); }
  size_t RowSumWords() const { return ring_.sum_words(); }
  Operand* Slot(size_t slot) const { return slots_ + slot * words(); }

  // The coefficients of t^i in the block times those of t^j in its columns.
  void AddBlockPart(const Block& block, size_t i, size_t j) {
    for (size_t a = 0; a < limbs(); ++a) {
      for (size_t b = 0; b < limbs(); ++b) {
        Word* const sums = rows_ + (i + j) * RowSumLimbs(limbs()) + a + b;
        const size_t plane = i * limbs() + a;
        const size_t word = j * limbs() + b;
        if constexpr (kPath == SimdPath::kAvx512 &&
                      requires { ring_.base().HasShortTop(); }) {
          if (a + b == 2 * limbs() - 2 && ring_.base().HasShortTop()) {
            AddPlane<ShortProductSum>(block, plane, word, sums);
            continue;
          }
        }
        AddPlane<typename Base::Sum>(block, plane, word, sums);
      }
    }
  }

  template <typename Sum>
  void AddPlane(const Block& block, size_t plane, size_t word, Word* sums) {
    constexpr size_t kSets = kPath == SimdPath::kAvx512 ? 2 : 1;
    const size_t products = block.columns / kSets;
    Sum parts[kSets][kBlockRows];
    AddPlaneProduct(
        job_.coefficients + block.first_cell * words() +
            plane * block.columns * kBlockRows,
        Slot(block.first_column) + word, words(), block.columns,
        [](const uint64_t& c) { return typename Base::Stored{&c}[0]; }, parts);
#pragma GCC unroll 4
    for (size_t row = 0; row < kBlockRows; ++row) {
      Word low = parts[0][row].Low(products);
      Word high = parts[0][row].High(products);
      if constexpr (kSets == 2) {
        low = Base::Plus(low, parts[1][row].Low(products));
        high = Base::Plus(high, parts[1][row].High(products));
      }
      Base::AddWide(sums + row * RowSumWords(), low, high);
    }
  }

  // For two limbs with a short top, so M < 2^77. A column with its cofactor is
  // below 2^156 and needs no reduction: the row's sum stays below 2^242, and
  // the total below 2^341.
  [[gnu::always_inline]] void SumShortRun(const uint64_t* c,
                                          const RunEntry* entries, size_t count,
                                          Word* sum) const {
    ProductSum diagonals[4];
    for (size_t i = 0; i < count; ++i, c += 2) {
      const Factor* const a = Slot(entries[i].column);
      Factor column[] = {a[0], a[1], Factor{}};
      if (entries[i].cofactor != kNoSlot) {
        const Factor* const b = Slot(entries[i].cofactor);
        const Word middle =
            MulLow(MulLow(MulHigh(Word{}, a[0], b[0]), a[0], b[1]), a[1], b[0]);
        const Word top = MulLow(
            MulHigh(MulHigh(Word{}, a[0], b[1]), a[1], b[0]), a[1], b[1]);
        column[0] = ToFactor(MulLow(Word{}, a[0], b[0]));
        column[1] = ToFactor(middle);
        column[2] = ToFactor(top + (middle >> kLimbBits));
      }
#pragma GCC unroll 3
      for (size_t k = 0; k < 3; ++k) {
        diagonals[k].Add(SplatFactor(c[0]), column[k]);
        diagonals[k + 1].Add(SplatFactor(c[1]), column[k]);
      }
    }
    static_assert(RowSumLimbs(2) == 5);
    sum[0] = Word{};
#pragma GCC unroll 4
    for (size_t k = 0; k < 4; ++k) {
      const size_t products = k == 0 || k == 3 ? count : 2 * count;
      sum[k] += diagonals[k].Low(products);
      sum[k + 1] = diagonals[k].High(products);
    }
  }

  // Adds a row's sum times its monomial to the total.
  [[gnu::always_inline]] void AddRow(Word* sum, size_t slot) {
    const size_t row_width = RowSumLimbs(limbs());
    const size_t width = TotalLimbs(limbs());
    ring_.CarrySum(sum);
    for (size_t k = 0; k < 2 * degree() - 1; ++k) {
      ring_.AddMultiple(total_ + k * width, width,
                        typename Base::Carried{sum + k * row_width}, row_width,
                        Slot(slot));
    }
    for (size_t k = 0; k < 3 * degree() - 2; ++k) {
      Base::Carry(total_ + k * width, width);
    }
  }

  const RingJob& job_;
  RingBatch batch_;
  Ring ring_;
  Operand* slots_;
  // Scratch space, after the ring's.
  Word* element_;
  Word* total_;
  Word* rows_;
};

}  // namespace mme::MME_LANES

#endif  // MME_FFMME_RINGS_LANES_PLANE_ARITHMETIC_H_
