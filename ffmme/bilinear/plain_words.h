// The bilinear loop modulo an odd word of 51 to 64 bits, one point at a time on
// the processor's own 64-bit products.
//
// Lanes need two limbs for such a residue. Without IFMA that makes a product of
// monomials slower than a plain one, and sparse terms are mostly those. A
// single point's table also stays closer in the cache.

#ifndef MME_FFMME_BILINEAR_PLAIN_WORDS_H_
#define MME_FFMME_BILINEAR_PLAIN_WORDS_H_

#include <cstdint>

#include "base/internal/system.h"
#include "base/simd/buffer.h"
#include "ffmme/rings/lanes/ring_job.h"
#include "kernels/bilinear/layout.h"

namespace mme::ffmme_internal {

// For one point.
double SecondsOnPlainWords(const kernels_internal::LayoutSize& size,
                           const base_internal::Shape& shape);

// Turns coefficients that are packed in limbs into those that the kernel reads.
// `modulus` is that of the lanes.
void ToPlainWords(const kernels_internal::Layout& layout, uint64_t modulus,
                  simd::Buffer& coefficients);

// A kernel of the portable path, on such coefficients.
void RunOnPlainWords(const RingJob& job);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_BILINEAR_PLAIN_WORDS_H_
