// The arithmetic of kernels/program/loop.h on a block of points of a finite
// ring.
//
// Slots hold residues modulo the lanes' modulus M 2^s, which stand for those
// modulo M. Only what leaves the lanes is scaled by 2^s and fully reduced.

#ifndef MME_FFMME_PROGRAM_BLOCK_ARITHMETIC_H_
#define MME_FFMME_PROGRAM_BLOCK_ARITHMETIC_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"
#include "ffmme/program/block_inverse.h"
#include "ffmme/program/point_block.h"
#include "ffmme/program/program_kernels.h"

namespace mme::MME_LANES {

// Group is as in element_group.h.
template <typename Group>
class BlockArithmetic {
 public:
  using Operand = typename Group::Operand;

  class Sum {
   public:
    [[gnu::always_inline]] Sum(const BlockArithmetic& owner, size_t group)
        : owner_(owner),
          group_(owner.block_.group()),
          slots_(owner.slots_ + group * owner.block_.group_words()),
          sum_(group_.Zero()) {}

    [[gnu::always_inline]] void AddConstant(size_t constant) {
      group_.AddConstant(sum_, owner_.Constant(constant));
    }
    [[gnu::always_inline]] void AddScaled(size_t constant, size_t slot) {
      group_.AddScaled(sum_, owner_.Constant(constant), At(slot));
    }
    [[gnu::always_inline]] void AddProduct(size_t left, size_t right) {
      group_.AddProduct(sum_, At(left), At(right), /*negated=*/false);
    }
    [[gnu::always_inline]] void SubtractProduct(size_t left, size_t right) {
      group_.AddProduct(sum_, At(left), At(right), /*negated=*/true);
    }
    [[gnu::always_inline]] void Add(size_t slot) {
      group_.Add(sum_, At(slot), /*negated=*/false);
    }
    [[gnu::always_inline]] void Subtract(size_t slot) {
      group_.Add(sum_, At(slot), /*negated=*/true);
    }
    [[gnu::always_inline]] void Store(size_t slot) {
      group_.Reduce(At(slot), sum_);
    }

   private:
    Operand* At(size_t slot) const {
      return slots_ + slot * owner_.slot_words_;
    }

    const BlockArithmetic& owner_;
    const Group& group_;
    Operand* slots_;
    typename Group::Sum sum_;
  };

  explicit BlockArithmetic(const ProgramJob& job)
      : job_(job),
        block_(job),
        constants_(job.constants),
        slots_(reinterpret_cast<Operand*>(job.slots)),
        slot_words_(job.groups * block_.group_words()) {}

  size_t groups() const { return job_.groups; }

  [[gnu::always_inline]] Sum BeginSum(size_t group) const {
    return Sum(*this, group);
  }

  [[gnu::always_inline]] Sum BeginSum(size_t group, size_t constant) const {
    Sum sum(*this, group);
    sum.AddConstant(constant);
    return sum;
  }

  void Load(size_t slot, size_t variable) {
    const size_t words = block_.words();
    const size_t vectors = block_.vectors();
    const uint64_t* from = job_.points + variable * words * vectors * kLanes;
    for (size_t w = 0; w < words; ++w) {
      Operand* to = Slot(slot) + w;
      for (size_t v = 0; v < vectors; ++v, from += kLanes, to += words) {
        *to = Group::Base::ToOperand(MME_LANES::Load(from));
      }
    }
  }

  [[gnu::always_inline]] void Multiply(size_t slot, size_t left, size_t right) {
    for (size_t w = 0; w < slot_words_; w += block_.group_words()) {
      block_.group().Multiply(Slot(slot) + w, Slot(left) + w, Slot(right) + w);
    }
  }

  [[gnu::noinline]] void Invert(size_t slot, size_t operand) {
    BlockInverse<Group>(block_, *job_.divider).Run(Slot(slot), Slot(operand));
  }

  [[gnu::noinline]] void Output(size_t output, size_t slot) {
    const size_t words = block_.words();
    const size_t stride = job_.outputs * words;
    for (size_t v = 0; v < block_.vectors(); ++v) {
      block_.StoreValues(job_.values + v * kLanes * stride + output * words,
                         stride, Slot(slot) + v * words);
    }
  }

 private:
  Operand* Slot(size_t slot) const { return slots_ + slot * slot_words_; }
  const uint64_t* Constant(size_t index) const {
    return constants_ + index * (block_.words() + 1);
  }

  const ProgramJob& job_;
  PointBlock<Group> block_;
  const uint64_t* constants_;
  Operand* slots_;
  size_t slot_words_;
};

}  // namespace mme::MME_LANES

#endif  // MME_FFMME_PROGRAM_BLOCK_ARITHMETIC_H_
