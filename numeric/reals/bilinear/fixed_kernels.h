// The bilinear loop in fixed point, real and complex.

#ifndef MME_NUMERIC_REALS_BILINEAR_FIXED_KERNELS_H_
#define MME_NUMERIC_REALS_BILINEAR_FIXED_KERNELS_H_

#include <cstddef>
#include <cstdint>

#include "kernels/bilinear/layout_view.h"

namespace mme::numeric_internal {

// One less than the multiplier takes, so that two limbs may be added first.
inline constexpr int kFixedLimbBits = 51;

// The most limbs for which the lazy sums stay within a word.
inline constexpr size_t kMaxFixedLimbs = 1024;

// The real numbers that the kernel keeps for one with these parts.
constexpr size_t ComponentsOf(size_t parts) { return 2 * parts - 1; }

// Numbers and operands are those of numeric/reals/lanes.h.
struct FixedProblem {
  kernels_internal::LayoutView layout;
  size_t limbs;
  size_t parts;
  // Operands, as PackCoefficients lays them out and `to_factors` turns them.
  const uint64_t* coefficients = nullptr;
  // By block, row, component and limb, as `correct` sets them.
  const uint64_t* corrections = nullptr;
};

// The vectors of scratch memory that `run` takes.
constexpr size_t FixedScratchVectors(size_t slots, size_t block_columns,
                                     size_t limbs, size_t parts) {
  return (slots + block_columns / 2 + 8) * ComponentsOf(parts) * limbs;
}

struct FixedKernels {
  // Turns limbs into the form that the multiplier loads.
  void (*to_factors)(uint64_t* limbs, size_t count);

  // Sets what each row of a block must add to its sum. Takes as long as `run`.
  void (*correct)(const FixedProblem& problem, uint64_t* corrections,
                  uint64_t* scratch);

  // Evaluates at one vector of points. `coordinates` has a vector for each
  // variable, part and limb, and `values` gets one for each polynomial, part
  // and limb. Every monomial and sum must stay below 1.4 in modulus.
  void (*run)(const FixedProblem& problem, const uint64_t* coordinates,
              uint64_t* values, uint64_t* scratch);

  // Only fills the slots, and leaves them at the start of `scratch`: a vector
  // for each slot, component and limb.
  void (*monomials)(const FixedProblem& problem, const uint64_t* coordinates,
                    uint64_t* scratch);
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_BILINEAR_FIXED_KERNELS_H_
