// A block of points in the lanes: its sizes, its ring, and the way out of it.

#ifndef MME_FFMME_PROGRAM_POINT_BLOCK_H_
#define MME_FFMME_PROGRAM_POINT_BLOCK_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"
#include "base/simd/limbs.h"
#include "ffmme/program/program_kernels.h"
#include "ffmme/rings/lanes/residue_lanes.h"

namespace mme::MME_LANES {

using ffmme_internal::ProgramJob;

// Group is as in element_group.h. A slot is vectors() elements.
template <typename Group>
class PointBlock {
 public:
  using Base = typename Group::Base;
  using Operand = typename Group::Operand;

  explicit PointBlock(const ProgramJob& job)
      : ring_(job.ring, reinterpret_cast<Word*>(job.scratch)),
        group_(ring_, job.ring),
        scale_(Base::ToOperand(Splat(uint64_t{1} << job.shift))),
        is_scaled_(job.shift > 0),
        groups_(job.groups) {}

  const Group& group() const { return group_; }
  size_t words() const { return ring_.words(); }
  size_t group_words() const { return Group::kVectors * words(); }
  size_t vectors() const { return groups_ * Group::kVectors; }

  // The scratch space that neither this nor the group uses.
  Word* free_scratch() const {
    return ring_.free_scratch() + ring_.sum_words() + words();
  }

  // Writes the values in one vector as LaneFormat::Read takes them, `stride`
  // words apart. No sum may be open.
  void StoreValues(uint64_t* to, size_t stride, const Operand* element) const {
    constexpr size_t kFixed = Base::kFixedLimbs;
    const size_t limbs = ring_.limbs();
    Temporary<kFixed == 0 ? 0 : RowSumLimbs(kFixed)> sum(ring_.free_scratch());
    Temporary<kFixed, Operand> residue(ring_.free_scratch() +
                                       RowSumLimbs(limbs));
    Word* const x = sum.get();
    for (size_t w = 0; w < words(); w += limbs) {
      const Operand* coefficient = element + w;
      if (is_scaled_ || !Group::kStoresAsBase) {
        Clear(x, RowSumLimbs(limbs));
        Base::AddProduct(x, &scale_, 1, coefficient, limbs);
        ring_.base().ReduceSums(residue.get(), x);
        coefficient = residue.get();
      }
      ring_.base().Normalize(x, coefficient);
      for (size_t i = 0; i < limbs; ++i) {
        StoreStrided(to + w + i, stride, kLanes, x[i]);
      }
    }
  }

 private:
  typename Group::Ring ring_;
  Group group_;
  Operand scale_;
  bool is_scaled_;
  size_t groups_;
};

}  // namespace mme::MME_LANES

#endif  // MME_FFMME_PROGRAM_POINT_BLOCK_H_
