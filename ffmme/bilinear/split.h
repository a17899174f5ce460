// Chooses where to cut the monomials into rows and columns.

#ifndef MME_FFMME_BILINEAR_SPLIT_H_
#define MME_FFMME_BILINEAR_SPLIT_H_

#include <cstddef>

#include "base/internal/system.h"
#include "ffmme/bilinear/exponent_bits.h"

namespace mme::ffmme_internal {

struct Split {
  size_t position = 0;
  double rows = 0;     // Summed over the polynomials.
  double columns = 0;  // Shared by them; an estimate.
};

// The cut that leaves the least work outside the matrix product. Takes linear
// time, and for dense supports time in the number of bits alone.
Split ChooseSplit(const base_internal::Shape& shape, const ExponentBits& bits);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_BILINEAR_SPLIT_H_
