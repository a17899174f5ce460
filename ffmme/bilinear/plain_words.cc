#include "ffmme/bilinear/plain_words.h"

#include <bit>
#include <cstddef>
#include <cstdint>

#include "base/internal/system.h"
#include "base/simd/buffer.h"
#include "base/simd/dispatch.h"
#include "base/simd/lanes.h"
#include "crt/word_modulus.h"
#include "ffmme/rings/lanes/ring_job.h"
#include "kernels/bilinear/layout.h"
#include "kernels/bilinear/layout_view.h"
#include "kernels/bilinear/loop.h"

namespace mme::ffmme_internal {
namespace {

using kernels_internal::kBlockRows;
using Wide = WordModulus::Wide;

// A cell of a block or a run, a product of monomials, a row's sum times its
// monomial, a coordinate and a value.
constexpr double kPlainCellSeconds = 0.55e-9;
constexpr double kPlainProductSeconds = 1e-9;
constexpr double kPlainRowSeconds = 3e-9;
constexpr double kPlainCoordinateSeconds = 3e-9;
constexpr double kPlainValueSeconds = 40e-9;

// A sum of products of two words. Fewer than 2^50 leave `carries` a residue.
struct ThreeWords {
  void Add(uint64_t a, uint64_t b) {
    carries += __builtin_add_overflow(low, Wide{a} * b, &low) ? 1 : 0;
  }

  uint64_t word(size_t i) const {
    return i == 2 ? carries : static_cast<uint64_t>(low >> 64 * i);
  }

  Wide low = 0;
  uint64_t carries = 0;
};

// Montgomery's product a b / 2^64 of residues modulo an odd word.
class MontgomeryWord {
 public:
  // Each of Newton's steps doubles the inverse's right bits, from three.
  explicit MontgomeryWord(uint64_t modulus)
      : modulus_(modulus), inverse_(modulus) {
    for (int step = 0; step < 5; ++step) inverse_ *= 2 - modulus * inverse_;
  }

  uint64_t Multiply(uint64_t a, uint64_t b) const {
    const Wide product = Wide{a} * b;
    const uint64_t quotient = static_cast<uint64_t>(product) * inverse_;
    const auto high = static_cast<uint64_t>(product >> 64);
    const auto taken = static_cast<uint64_t>(Wide{quotient} * modulus_ >> 64);
    const uint64_t raised = high + modulus_;
    return (high < taken ? raised : high) - taken;
  }

 private:
  uint64_t modulus_;
  uint64_t inverse_;  // Modulo 2^64.
};

// The arithmetic of kernels/bilinear/loop.h. It works modulo M, without the
// lanes' factor 2^s. Slots hold monomials times 2^64.
class PlainWordArithmetic {
 public:
  explicit PlainWordArithmetic(const RingJob& job)
      : job_(job),
        shift_(std::countr_zero(job.ring.low_word)),
        modulus_(job.ring.low_word >> shift_),
        montgomery_(modulus_.value()) {}

  void SetPoint(size_t point) {
    point_ = point;
    slots_ = job_.slots + point * job_.slots_stride;
  }

  void SetOne(size_t slot) { slots_[slot] = modulus_.Reduce(1, 0); }

  void LoadVariable(size_t slot, size_t variable) {
    const uint64_t* const x =
        job_.points + 2 * (point_ * job_.variables + variable);
    slots_[slot] = modulus_.Reduce(x[0] | x[1] << simd::kLimbBits, 0);
  }

  void Multiply(size_t slot, size_t left, size_t right) {
    slots_[slot] = montgomery_.Multiply(slots_[left], slots_[right]);
  }

  static void PrepareColumns() {}

  void BeginSum() {
    for (ThreeWords& part : total_) part = {};
  }

  void AddBlock(const kernels_internal::Block& block) {
    const uint64_t* const columns = slots_ + block.first_column;
    for (size_t row = 0; row < kBlockRows; row += 2) {
      const uint64_t* c = job_.coefficients + 2 * block.first_cell + row;
      ThreeWords first;
      ThreeWords second;
      for (size_t j = 0; j < block.columns; ++j, c += kBlockRows) {
        first.Add(c[0], columns[j]);
        second.Add(c[1], columns[j]);
      }
      AddRow(first, block.rows[row]);
      AddRow(second, block.rows[row + 1]);
    }
  }

  // A column times its cofactor is not reduced, and has a spare factor 2^64. So
  // its high word takes the coefficient c, and its low word c / 2^64, which is
  // stored next. Only a function of its own has the registers for this.
  [[gnu::noinline]] void AddRun(const kernels_internal::Run& run) {
    const kernels_internal::RunEntry* entry =
        job_.layout.entries + run.first_entry;
    const kernels_internal::RunEntry* const end = entry + run.entries;
    const uint64_t* c = job_.coefficients + 2 * run.first_cell;
    const uint64_t* const slots = slots_;
    ThreeWords sum;
    for (; entry != end; ++entry, c += 2) {
      uint64_t column = slots[entry->column];
      if (entry->cofactor != kernels_internal::kNoSlot) [[likely]] {
        const Wide product = Wide{column} * slots[entry->cofactor];
        column = static_cast<uint64_t>(product >> 64);
        sum.Add(static_cast<uint64_t>(product), c[1]);
      }
      sum.Add(column, c[0]);
    }
    AddRow(sum, run.row);
  }

  void FinishSum(size_t polynomial) {
    uint64_t value = 0;
    for (size_t i = 3; i-- > 0;) {
      const ThreeWords& part = total_[i];
      const uint64_t high =
          modulus_.Add(modulus_.Reduce(part.word(2), part.word(1)), value);
      value = modulus_.Reduce(high, part.word(0));
    }
    value = montgomery_.Multiply(montgomery_.Multiply(value, 1), 1) << shift_;
    uint64_t* const limbs =
        job_.values + 2 * (point_ * job_.layout.output_count + polynomial);
    limbs[0] = value & simd::kLimbMask;
    limbs[1] = value >> simd::kLimbBits;
  }

 private:
  [[gnu::always_inline]] void AddRow(const ThreeWords& sum, size_t slot) {
    const uint64_t monomial = slots_[slot];
    total_[0].Add(sum.word(0), monomial);
    total_[1].Add(sum.word(1), monomial);
    total_[2].Add(sum.word(2), monomial);
  }

  const RingJob& job_;
  int shift_;
  WordModulus modulus_;
  MontgomeryWord montgomery_;
  size_t point_ = 0;
  uint64_t* slots_ = nullptr;
  ThreeWords total_[3];  // The coefficients of the powers of 2^64.
};

}  // namespace

double SecondsOnPlainWords(const kernels_internal::LayoutSize& size,
                           const base_internal::Shape& shape) {
  return (size.block_cells + size.run_cells) * kPlainCellSeconds +
         size.products * kPlainProductSeconds +
         size.row_sums * kPlainRowSeconds +
         static_cast<double>(shape.variables()) * kPlainCoordinateSeconds +
         static_cast<double>(shape.supports().size()) * kPlainValueSeconds;
}

void ToPlainWords(const kernels_internal::Layout& layout, uint64_t modulus,
                  simd::Buffer& coefficients) {
  const int shift = std::countr_zero(modulus);
  const auto join = [&](uint64_t low, uint64_t high) {
    return (low | high << simd::kLimbBits) >> shift;
  };
  for (const kernels_internal::Block& block : layout.blocks) {
    uint64_t* const c = &coefficients[2 * block.first_cell];
    const size_t cells = block.columns * kBlockRows;
    for (size_t i = 0; i < cells; ++i) c[i] = join(c[i], c[cells + i]);
  }
  const MontgomeryWord montgomery(modulus >> shift);
  for (const kernels_internal::Run& run : layout.runs) {
    uint64_t* c = &coefficients[2 * run.first_cell];
    for (size_t i = 0; i < run.entries; ++i, c += 2) {
      c[0] = join(c[0], c[1]);
      c[1] = montgomery.Multiply(c[0], 1);
    }
  }
}

void RunOnPlainWords(const RingJob& job) {
  PlainWordArithmetic arithmetic(job);
  for (size_t point = 0; point < job.count; ++point) {
    arithmetic.SetPoint(point);
    if (job.points != nullptr) MME_LANES::FillSlots(job.layout, arithmetic);
    if (job.values != nullptr) MME_LANES::SumTerms(job.layout, arithmetic);
  }
}

}  // namespace mme::ffmme_internal
