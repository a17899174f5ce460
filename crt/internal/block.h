// A block of moduli whose conversions run on the vector kernels.

#ifndef MME_CRT_INTERNAL_BLOCK_H_
#define MME_CRT_INTERNAL_BLOCK_H_

#include <gmp.h>

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <vector>

#include "absl/types/span.h"
#include "base/simd/buffer.h"
#include "base/simd_path.h"
#include "crt/internal/block_kernels.h"
#include "crt/word_modulus.h"

namespace mme::crt_internal {

// Both calls take at most kTileWidth numbers, with residue i of number j at
// residues[i * stride + j], and grow `scratch` as they need.
class Block {
 public:
  // The moduli are within the kernels' limits. `product` is theirs, and must
  // outlive the block.
  Block(absl::Span<const WordModulus> moduli,
        absl::Span<const uint64_t> weights, mpz_srcptr product, SimdPath path);

  // No number may have more words than the product.
  void Reduce(absl::Span<const mpz_srcptr> numbers, uint64_t* residues,
              size_t stride, simd::Buffer& scratch) const;

  // Sets each number to the sum of y_i product / modulus_i, for some y_i in
  // [0, 2 modulus_i) congruent to weight_i residue_i.
  void Combine(const uint64_t* residues, size_t stride,
               absl::Span<const mpz_ptr> numbers, simd::Buffer& scratch) const;

 private:
  struct LazyTable {
    std::once_flag built;
    std::vector<uint64_t> entries;
  };

  BlockTable LimbPowers() const;
  BlockTable Cofactors() const;

  // Makes room for two tiles, and returns the second.
  uint64_t* SecondTile(simd::Buffer& scratch) const;

  const BlockKernels& kernels_;
  std::vector<BlockModulus> moduli_;
  mpz_srcptr product_;
  size_t limbs_;  // Enough for one word more than the product has.
  mutable LazyTable limb_powers_;
  mutable LazyTable cofactors_;
};

}  // namespace mme::crt_internal

#endif  // MME_CRT_INTERNAL_BLOCK_H_
