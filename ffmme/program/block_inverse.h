// Inverts a whole block of points with one inverse in plain code, by prefix
// products (Montgomery, "Speeding the Pollard and Elliptic Curve Methods of
// Factorization", section 10.3.1).
//
// A product is a unit exactly if all its factors are. If it is none, the zeros
// are noted and replaced by ones, which in a field leaves a unit. Otherwise the
// points are inverted one by one.

#ifndef MME_FFMME_PROGRAM_BLOCK_INVERSE_H_
#define MME_FFMME_PROGRAM_BLOCK_INVERSE_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "base/simd/lanes.h"
#include "ffmme/program/point_block.h"
#include "ffmme/program/program_kernels.h"

namespace mme::MME_LANES {

template <typename Group>
class BlockInverse {
 public:
  using Base = typename Group::Base;
  using Operand = typename Group::Operand;

  // Uses an element, three groups and a slot of the free scratch space.
  BlockInverse(const PointBlock<Group>& block, ffmme_internal::Divider& divider)
      : block_(block),
        divider_(divider),
        words_(block.words()),
        values_(reinterpret_cast<uint64_t*>(block.free_scratch())),
        product_(reinterpret_cast<Operand*>(block.free_scratch() + words_)),
        others_(product_ + block.group_words()),
        swapped_(others_ + block.group_words()),
        nonzero_(swapped_ + block.group_words()) {}

  // The slots differ. A pole gets any stored residues.
  void Run(Operand* inverses, const Operand* divisors) {
    if (!InvertUnits(inverses, divisors)) {
      ReplaceZeros(divisors);
      if (!InvertUnits(inverses, nonzero_)) InvertEach(inverses, nonzero_);
    }
    divider_.FinishDivision();
  }

 private:
  static constexpr size_t kGroupPoints = Group::kVectors * kLanes;

  // False if there is a non-unit.
  [[gnu::noinline]] bool InvertUnits(Operand* inverses, const Operand* units) {
    const size_t group = block_.group_words();
    const size_t end = block_.vectors() * words_;
    std::memcpy(product_, units, group * sizeof(Operand));
    for (size_t w = group; w < end; w += group) {
      std::memcpy(inverses + w, product_, group * sizeof(Operand));
      Multiply(product_, product_, units + w);
    }
    if (!InvertProduct()) return false;
    for (size_t w = end - group; w > 0; w -= group) {
      Multiply(inverses + w, inverses + w, product_);
      Multiply(product_, product_, units + w);
    }
    std::memcpy(inverses, product_, group * sizeof(Operand));
    return true;
  }

  // Inverts the group product_. After each round, a point has the product over
  // twice as many points there, and in others_ that without its own factor.
  bool InvertProduct() {
    for (size_t step = 1; step < kGroupPoints; step *= 2) {
      Operand* const partners = step == 1 ? others_ : swapped_;
      Swap(partners, product_, step);
      if (step > 1) Multiply(others_, others_, partners);
      Multiply(product_, product_, partners);
    }
    block_.StoreValues(values_, words_, product_);
    if (!divider_.Invert(values_)) return false;
    for (size_t w = 0; w < block_.group_words(); ++w) {
      product_[w] = Base::ToOperand(Splat(values_[w % words_]));
    }
    if (kGroupPoints > 1) Multiply(product_, product_, others_);
    return true;
  }

  // Gives point i of a group the element of point i ^ step.
  void Swap(Operand* to, const Operand* from, size_t step) const {
    for (size_t v = 0; v < Group::kVectors; ++v) {
      for (size_t w = 0; w < words_; ++w) {
        uint64_t lanes[kLanes];
        uint64_t swapped[kLanes];
        std::memcpy(lanes, from + (v ^ step / kLanes) * words_ + w,
                    sizeof lanes);
        for (size_t i = 0; i < kLanes; ++i) {
          swapped[i] = lanes[i ^ step % kLanes];
        }
        std::memcpy(to + v * words_ + w, swapped, sizeof swapped);
      }
    }
  }

  void ReplaceZeros(const Operand* divisors) {
    for (size_t v = 0; v < block_.vectors(); ++v) {
      block_.StoreValues(values_, words_, divisors + v * words_);
      uint64_t zeros[kLanes];
      for (size_t i = 0; i < kLanes; ++i) {
        uint64_t bits = 0;
        for (size_t w = 0; w < words_; ++w) bits |= values_[i * words_ + w];
        zeros[i] = bits == 0 ? 1 : 0;
        if (bits == 0) divider_.NotePole(v * kLanes + i);
      }
      const Word is_zero = Load(zeros);
      for (size_t w = 0; w < words_; ++w) {
        const Word kept =
            Base::FromOperand(divisors[v * words_ + w]) & (is_zero - 1);
        nonzero_[v * words_ + w] =
            Base::ToOperand(w == 0 ? kept | is_zero : kept);
      }
    }
  }

  void InvertEach(Operand* inverses, const Operand* divisors) {
    for (size_t v = 0; v < block_.vectors(); ++v) {
      block_.StoreValues(values_, words_, divisors + v * words_);
      for (size_t i = 0; i < kLanes; ++i) {
        if (divider_.Invert(values_ + i * words_)) continue;
        divider_.NotePole(v * kLanes + i);
      }
      for (size_t w = 0; w < words_; ++w) {
        inverses[v * words_ + w] =
            Base::ToOperand(LoadStrided(values_ + w, words_, kLanes));
      }
    }
  }

  [[gnu::noinline]] void Multiply(Operand* product, const Operand* a,
                                  const Operand* b) const {
    block_.group().Multiply(product, a, b);
  }

  const PointBlock<Group>& block_;
  ffmme_internal::Divider& divider_;
  size_t words_;
  uint64_t* values_;  // Of one vector, point by point.
  Operand* product_;
  Operand* others_;
  Operand* swapped_;
  Operand* nonzero_;
};

}  // namespace mme::MME_LANES

#endif  // MME_FFMME_PROGRAM_BLOCK_INVERSE_H_
