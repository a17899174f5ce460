// The program kernel over finite rings, as plain code calls it.
//
// It runs on a block of points, which is some groups of a few vectors each.
// Every instruction passes over the whole block.

#ifndef MME_FFMME_PROGRAM_PROGRAM_KERNELS_H_
#define MME_FFMME_PROGRAM_PROGRAM_KERNELS_H_

#include <cstddef>
#include <cstdint>

#include "ffmme/rings/lanes/ring_constants.h"
#include "formula/internal/program_view.h"

namespace mme::ffmme_internal {

// A constant is stored as a signed word and then the element's words, as
// factors. The first is the constant as an integer below 2^kShortConstantBits
// in size, or 0 if it is none.
inline constexpr int kShortConstantBits = 38;

// The vectors of a group, whose independent chains of instructions overlap. In
// longer elements the limbs do.
constexpr size_t GroupVectors(size_t limbs, size_t degree) {
  return limbs <= 2 && degree == 1 ? 4 : 1;
}

// The vectors of scratch space for a block of so many.
constexpr size_t ProgramScratchVectors(size_t limbs, size_t degree,
                                       size_t block_vectors) {
  return 8 * limbs + 4 * degree * RowSumLimbs(limbs) +
         (block_vectors + 3 * GroupVectors(limbs, degree) + 2) * limbs * degree;
}

// The part of a division that plain code does.
class Divider {
 public:
  // Replaces the words of a value by those of its inverse, which is not scaled.
  // False for a non-unit, whose words stay.
  virtual bool Invert(uint64_t* words) = 0;

  // The divisor at a point of the block, or of its padding, is no unit.
  virtual void NotePole(size_t point) = 0;

  virtual void FinishDivision() = 0;

 protected:
  ~Divider() = default;
};

struct ProgramJob {
  formula_internal::ProgramView program;  // Or a part, on the same slots.
  RingConstants ring;
  size_t shift;  // That of the LaneFormat, by which outputs are scaled.
  const uint64_t* constants;
  size_t groups;
  const uint64_t* points;  // [variable][word][point]
  uint64_t* values;        // [point][output][word]
  size_t outputs;
  uint64_t* slots;    // Aligned.
  uint64_t* scratch;  // Aligned.
  Divider* divider;
};

struct ProgramKernels {
  void (*residues)(const ProgramJob&);
  void (*binary)(const ProgramJob&);
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PROGRAM_PROGRAM_KERNELS_H_
