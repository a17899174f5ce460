// A finite ring as the lanes hold it.
//
// An element is `degree` coefficients of `limbs` words each. A word holds 52
// bits of a residue, or 64 coefficients of a binary polynomial.

#ifndef MME_FFMME_RINGS_LANES_RING_CONSTANTS_H_
#define MME_FFMME_RINGS_LANES_RING_CONSTANTS_H_

#include <cstddef>
#include <cstdint>

namespace mme::ffmme_internal {

// The most words in an element. Products of two then add at most 2000 digits
// to a limb, which has room for 4096.
inline constexpr size_t kMaxElementWords = 1000;

// The limbs of a row's sum, and of a polynomial's.
constexpr size_t RowSumLimbs(size_t limbs) { return 2 * limbs + 1; }
constexpr size_t TotalLimbs(size_t limbs) { return 3 * limbs + 1; }

// Numbers are stored limb by limb. With B = 2^52 and L limbs, the modulus M has
// n bits, 52 (L - 1) + 2 <= n <= 52 L - 2. A binary one has degree 64 L.
struct RingConstants {
  size_t limbs;
  size_t degree;
  int bits;                    // n.
  uint64_t low_word;           // M mod 2^64.
  const uint64_t* complement;  // B^L - M, as factors; binary: M - t^(64 L).
  const uint64_t* reciprocal;  // floor(B^L 2^(n-2) / M), as factors; binary:
                               // floor(t^(64 L + 64) / M) - t^64.
  const uint64_t* folds;       // 2^(26 h) mod M for h < 2 TotalLimbs(L).
  // In an extension, t^degree is the sum of taps[i] t^tap_positions[i].
  size_t tap_count;
  const uint32_t* tap_positions;
  const uint64_t* taps;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_RINGS_LANES_RING_CONSTANTS_H_
