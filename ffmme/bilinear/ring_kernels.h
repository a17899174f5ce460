// The bilinear kernel over finite rings, as plain code calls it.
//
// An element is `degree` coefficients of `limbs` words each. A word holds 52
// bits of a residue, or 64 coefficients of a binary polynomial.

#ifndef MME_FFMME_BILINEAR_RING_KERNELS_H_
#define MME_FFMME_BILINEAR_RING_KERNELS_H_

#include <cstddef>
#include <cstdint>

#include "ffmme/bilinear/layout_view.h"

namespace mme::ffmme_internal {

// The most words in an element. Products of two then add at most 2000 digits
// to a limb, which has room for 4096.
inline constexpr size_t kMaxElementWords = 1000;

// The limbs of a row's sum, and of a polynomial's.
constexpr size_t RowSumLimbs(size_t limbs) { return 2 * limbs + 1; }
constexpr size_t TotalLimbs(size_t limbs) { return 3 * limbs + 1; }

// The vectors of scratch space that a kernel may use.
constexpr size_t ScratchVectors(size_t limbs, size_t degree,
                                size_t block_columns) {
  return (kBlockRows + 3) * 3 * degree * TotalLimbs(limbs) + 16 * limbs +
         2 * block_columns + 16;
}

// Numbers are stored limb by limb. With B = 2^52 and L limbs, the modulus M has
// n bits, 52 (L - 1) + 2 <= n <= 52 L - 2. A binary one has degree 64 L.
struct RingConstants {
  size_t limbs;
  size_t degree;
  int bits;                    // n.
  const uint64_t* complement;  // B^L - M, as factors; binary: M - t^(64 L).
  const uint64_t* reciprocal;  // floor(B^L 2^(n-2) / M), as factors; binary:
                               // floor(t^(64 L + 64) / M) - t^64.
  const uint64_t* folds;       // 2^(26 h) mod M for h < 2 TotalLimbs(L).
  // In an extension, t^degree is the sum of taps[i] t^tap_positions[i].
  size_t tap_count;
  const uint32_t* tap_positions;
  const uint64_t* taps;
};

struct RingJob {
  LayoutView layout;
  RingConstants ring;
  const uint64_t* coefficients;  // From PackCoefficients, as factors.
  const uint64_t* corrections;   // For `word`: see word_arithmetic.h.
  size_t count;                  // Of points.
  const uint64_t* points;        // [point][variable][word], or null if the
  size_t variables;              // slots are filled already.
  uint64_t* values;              // [point][polynomial][word], or null for none.
  uint64_t* slots;               // Aligned.
  size_t slots_stride;           // Words from batch to batch; 0 reuses them.
  uint64_t* scratch;             // Aligned.
};

struct RingKernels {
  // One limb and degree 1. A batch is `word_vectors` vectors of points.
  void (*word)(const RingJob&);
  size_t word_vectors;
  // Any limbs and degree. A batch is one vector.
  void (*residues)(const RingJob&);
  // Any limbs and degree 1, carry-less. A batch is one vector.
  void (*binary)(const RingJob&);
  // Turns digits below 2^52 into stored factors.
  void (*to_factors)(uint64_t* digits, size_t count);
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_BILINEAR_RING_KERNELS_H_
