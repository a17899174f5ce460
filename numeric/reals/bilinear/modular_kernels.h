// The bilinear form modulo one word prime, on monomials that are given.

#ifndef MME_NUMERIC_REALS_BILINEAR_MODULAR_KERNELS_H_
#define MME_NUMERIC_REALS_BILINEAR_MODULAR_KERNELS_H_

#include <cstddef>
#include <cstdint>

#include "kernels/bilinear/layout_view.h"

namespace mme::numeric_internal {

// The 52-bit limbs of a sum that has not been reduced.
inline constexpr size_t kSumLimbs = 4;

// A square root of -1 modulo a prime below 2^50.
struct ImaginaryUnit {
  uint64_t prime;
  uint64_t root;
  uint64_t quotient;  // floor(root 2^52 / prime)
};

// Counts are multiples of the lanes, and arrays start on a vector's boundary.
struct ModularKernels {
  // Turns residues into the form that the multiplier loads.
  void (*to_factors)(uint64_t* residues, size_t count);

  // The same for x + root y and x - root y, in place of x and y.
  void (*to_conjugates)(ImaginaryUnit unit, uint64_t* x, uint64_t* y,
                        size_t count);

  // Sets kSumLimbs vectors for each polynomial, from a coefficient for each
  // cell and a vector for each slot. No entry of the layout has a cofactor.
  void (*sum)(const kernels_internal::LayoutView& layout,
              const uint64_t* coefficients, const uint64_t* slots,
              uint64_t* sums);
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_BILINEAR_MODULAR_KERNELS_H_
