// The vector loops of `patches`, on the fixed-point numbers of
// numeric/reals/lanes.h. A number is held carried, as in
// numeric/reals/convert.h, or as an operand of a product.
//
// A block is kBlock numbers side by side, as an array [part][limb][kBlock] on a
// cache line's boundary. Scratch memory is aligned likewise.

#ifndef MME_NUMERIC_REALS_PATCHES_KERNELS_KERNELS_H_
#define MME_NUMERIC_REALS_PATCHES_KERNELS_KERNELS_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/dispatch.h"

namespace mme::numeric_internal::patches {

inline constexpr size_t kBlock = 8;

// The lazy sums of the kernels have room for this many limbs.
inline constexpr size_t kMaxLimbs = size_t{1} << 17;

// A number is its limbs over 2^this.
constexpr int64_t FractionBits(size_t limbs) {
  return static_cast<int64_t>(limbs) * simd::kLimbBits - 2;
}

// The temporaries of any kernel take at most this many words for each limb.
inline constexpr size_t kScratchWords = 24 * kBlock;

// A row holds the coefficients of one series, which are not negative, as
// operands: an array [limb][kBlock + order] whose first kBlock entries are
// padding. One more block of padding follows the last row of an array.
constexpr size_t RowWords(size_t order, size_t limbs) {
  return (kBlock + order) * limbs;
}

// The step from one row to the next. New coefficient k is the sum over j < 3 of
// weights[j * order + k] / 2^52 times old coefficient k - 1 + j. It comes out
// less than 3 units too low.
struct Recurrence {
  const uint64_t* weights;
  size_t order;  // A multiple of kBlock.
  size_t limbs;
  bool chebyshev;  // Otherwise j < 2, and a row may step in place.
};

// A real matrix of operands. Limb i of term n in column w is at
// w / kBlock * tile_step + w % kBlock + n * term_step + i * limb_step.
struct MatrixView {
  const uint64_t* words;
  size_t tile_step;
  size_t term_step;
  size_t limb_step;
};

// For each column, the sum over n of its term n times row n. These series go
// one after another into real blocks, carried.
struct Fold {
  MatrixView matrix;
  size_t columns;
  size_t terms;
  const uint64_t* rows;
  size_t row_step;
  size_t order;
  size_t limbs;
  uint64_t* blocks;
  size_t block_step;
  bool add;  // To what the blocks hold.
};

struct TableKernels {
  // Steps the row at from + i * step to to + i * step, for rising i < count.
  void (*advance)(const Recurrence& recurrence, const uint64_t* from,
                  uint64_t* to, size_t step, size_t count);

  void (*fold)(const Fold& fold, uint64_t* scratch);

  // Multiplies `count` carried complex blocks by a carried root [part][limb].
  void (*rotate)(uint64_t* blocks, size_t count, const uint64_t* root,
                 size_t limbs, uint64_t* scratch);

  // (a, b) = (a + b, a - b), on `count` carried real blocks each.
  void (*butterfly)(uint64_t* a, uint64_t* b, size_t count, size_t limbs);

  // Turns a carried array [count][limbs][width] into operands.
  void (*to_operands)(uint64_t* words, size_t count, size_t limbs,
                      size_t width);

  // Writes the top `patch_limbs` of `count` carried blocks as operands, in an
  // array [part][limb][count * kBlock].
  void (*to_patch)(const uint64_t* blocks, size_t count, size_t parts,
                   size_t limbs, uint64_t* patch, size_t patch_limbs);
};

// One index of a patch, and the functions of the point that go with it.
struct PatchAxis {
  enum class Argument : uint8_t {
    kCoordinate,  // Powers of the coordinate.
    kLocal,       // Of the local coordinate: powers, or if real, Chebyshev's.
    kStride,      // Powers of the first power that the next axis lacks.
  };

  Argument argument;
  size_t length;

  // The local coordinate is (x / root - centre) 2^shift multiplier.
  const uint64_t* root = nullptr;  // If complex: carried, [part][limb].
  size_t root_part_step = 0;
  bool negative = false;  // If real: whether the root is -1.
  uint64_t centre = 0;    // A top limb.
  int shift = 0;
  const uint64_t* multiplier = nullptr;  // Carried.
};

// A patch is an array [part][limb][entries] of operands, and its entries are a
// C array over the polynomials and the axes.
struct PatchView {
  const uint64_t* words;
  size_t entries;
  const PatchAxis* axes;
  size_t axis_count;  // At least 1.
  size_t parts;
  size_t limbs;
};

struct ValueKernels {
  // Evaluates at one vector of points: from carried coordinates
  // [axis][part][limb][lane] to carried values [polynomial][part][limb][lane].
  // For each limb, `scratch` has kScratchWords, and `parts` vectors for each
  // row of the last axis, and 2 parts - 1 for each function of an axis.
  void (*evaluate)(const PatchView& patch, const uint64_t* coordinates,
                   uint64_t* values, uint64_t* scratch);
};

}  // namespace mme::numeric_internal::patches

#endif  // MME_NUMERIC_REALS_PATCHES_KERNELS_KERNELS_H_
