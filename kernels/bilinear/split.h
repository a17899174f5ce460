// Chooses where to cut the monomials into rows and columns.

#ifndef MME_KERNELS_BILINEAR_SPLIT_H_
#define MME_KERNELS_BILINEAR_SPLIT_H_

#include <cstddef>

#include "base/internal/system.h"
#include "kernels/bilinear/exponent_bits.h"

namespace mme::kernels_internal {

struct Split {
  size_t position = 0;
  double rows = 0;     // Summed over the polynomials.
  double columns = 0;  // Shared by them; an estimate.
};

// The cut that leaves the least work outside the matrix product. Takes linear
// time, and for dense supports time in the number of bits alone.
Split ChooseSplit(const base_internal::Shape& shape, const ExponentBits& bits);

}  // namespace mme::kernels_internal

#endif  // MME_KERNELS_BILINEAR_SPLIT_H_
