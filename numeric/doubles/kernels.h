// The program loop on doubles and on pairs of doubles, for one block of points.
// docs/internals/doubles.md has the proofs.

#ifndef MME_NUMERIC_DOUBLES_KERNELS_H_
#define MME_NUMERIC_DOUBLES_KERNELS_H_

#include <cstddef>
#include <cstdint>

#include "formula/internal/program_view.h"

namespace mme::numeric_internal {

// No number's size is taken to be less, which covers every underflow.
inline constexpr double kLeastSize = 0x1p-900;

// The radius of a coordinate or a constant, over its size. Half of it pays for
// the rounding in a sum that has the number.
inline constexpr double kRoundingRadius = 0x1p-92;

inline constexpr size_t kMaxChainDegree = 1 << 16;
inline constexpr size_t kMaxBlockVectors = 64;

// A polynomial in the slot of a variable, for Horner's rule in registers. Its
// coefficients are the constants from `first` on, the highest power's first.
struct Chain {
  uint32_t first;
  uint32_t degree = 0;
  uint32_t slot = 0;
};

// Where all coordinates are multiples of a power of two g <= 1, an output is a
// multiple of unit * g^degree. The unit is a power of two, or 0 if none is
// known.
struct Granularity {
  double unit;
  uint32_t degree;
};

struct DoubleProgramView {
  // In place of a constant, each sum starts with one of the chains.
  formula_internal::ProgramView program;
  const Chain* chains;
  // For plain doubles, each constant's parts. For pairs, its high parts, its
  // low parts, its size and its radius.
  const double* constants;
  bool has_low_constants;
  const Granularity* granularities;  // By output; for pairs.
  size_t slots;
  size_t variables;
  size_t outputs;
};

// One variable's coordinates. That of point i starts at data[i * stride], and
// an imaginary part follows its real part.
struct DoubleColumn {
  const double* data;
  ptrdiff_t stride;
};

struct DoubleBlock {
  const DoubleColumn* columns;
  // How far each low part is behind its high part, or 0 if there are none.
  size_t low_offset;
  size_t first;
  size_t count;    // At least 1, and at most kMaxBlockVectors vectors.
  double* values;  // Those of point `first` and the next, one after another.
  void*
      scratch;  // Aligned, with all slots for `count` points in whole vectors.
};

struct DoubleKernel {
  // Sets the values. Pairs give the nearest double, or NaN if they cannot prove
  // it. Returns true if that happened, or if a coordinate is not finite.
  bool (*run)(const DoubleProgramView& view, const DoubleBlock& block);
  size_t group_points;  // It is fastest on multiples of this.
  size_t slot_bytes;    // For each point.
};

// By the number of parts, less one.
struct DoubleKernels {
  DoubleKernel plain[2];
  DoubleKernel pairs[2];
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_DOUBLES_KERNELS_H_
