// Conversions between a tile of numbers and their residues modulo a block of
// moduli. Each is one product of a table with the tile, in 52-bit limbs.
//
// A tile is a matrix with one column per number: entry (k, j) is at
// k * kTileWidth + j.

#ifndef MME_CRT_INTERNAL_BLOCK_KERNELS_H_
#define MME_CRT_INTERNAL_BLOCK_KERNELS_H_

#include <cstddef>
#include <cstdint>

namespace mme::crt_internal {

inline constexpr size_t kTileWidth = 16;

// Tables and the tiles that they fill are padded to a multiple of these rows.
inline constexpr size_t kRowMultiple = 4;

// Limits of a block. They keep every sum of products inside its lane.
inline constexpr size_t kMaxBlockModuli = 512;
inline constexpr int kMaxModulusBits = 50;

// A residue w modulo p with the quotient floor(w 2^52 / p).
struct Multiplier {
  uint64_t value;
  uint64_t quotient;
};

struct BlockModulus {
  uint64_t value;
  Multiplier limb_powers[3];  // 1, 2^52 and 2^104.
  Multiplier weight;          // Scales a residue before it is combined.
};

struct BlockTable {
  const BlockModulus* moduli;
  size_t size;   // The number of moduli, without padding.
  size_t limbs;  // The limbs of a number, with padding.
  const uint64_t* entries;
};

struct BlockKernels {
  // Row i of `tile` becomes the residues modulo modulus i. Before, its first
  // `words` rows hold magnitudes that fit the table's limbs, and the next is
  // zero. Row i of the table is 2^(52 k) modulo modulus i, for each limb k.
  // negative[j] is nonzero for a negative number. `scratch` has a row per limb.
  void (*reduce)(const BlockTable& table, size_t words,
                 const uint64_t* negative, uint64_t* tile, uint64_t* scratch);

  // The first floor(52 limbs / 64) rows of `tile` become the words of the sum
  // of y_i c_i. Before, row i holds residues r_i, and y_i is congruent to
  // weight_i r_i and below twice the modulus. Row k of the table is limb k of
  // each c_i. `scratch` has a row per modulus.
  void (*combine)(const BlockTable& table, uint64_t* tile, uint64_t* scratch);
};

}  // namespace mme::crt_internal

#endif  // MME_CRT_INTERNAL_BLOCK_KERNELS_H_
