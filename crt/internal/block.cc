#include "crt/internal/block.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <vector>

#include "absl/types/span.h"
#include "base/simd/buffer.h"
#include "base/simd/dispatch.h"
#include "base/simd_path.h"
#include "crt/internal/block_kernels.h"
#include "crt/word_modulus.h"

namespace mme::crt_internal {
namespace {

using simd::kLimbBits;
using Wide = WordModulus::Wide;

constexpr uint64_t kLimbRadix = uint64_t{1} << kLimbBits;

size_t Padded(size_t rows) {
  return (rows + kRowMultiple - 1) / kRowMultiple * kRowMultiple;
}

Multiplier MultiplierOf(uint64_t residue, const WordModulus& p) {
  return {residue,
          static_cast<uint64_t>((Wide{residue} << kLimbBits) / p.value())};
}

// A whole row is copied inline.
void CopyRow(const uint64_t* from, size_t count, uint64_t* to) {
  if (count == kTileWidth) {
    for (size_t j = 0; j < kTileWidth; ++j) to[j] = from[j];
  } else {
    std::copy_n(from, count, to);
  }
}

}  // namespace

Block::Block(absl::Span<const WordModulus> moduli,
             absl::Span<const uint64_t> weights, mpz_srcptr product,
             SimdPath path)
    : kernels_(simd::KernelsFor<BlockKernels>(path)),
      product_(product),
      limbs_(Padded((mpz_size(product) + 1) * 64 / kLimbBits + 1)) {
  moduli_.reserve(moduli.size());
  for (size_t i = 0; i < moduli.size(); ++i) {
    const WordModulus& p = moduli[i];
    const uint64_t radix = p.Reduce(kLimbRadix);
    moduli_.push_back({p.value(),
                       {MultiplierOf(1, p), MultiplierOf(radix, p),
                        MultiplierOf(p.Multiply(radix, radix), p)},
                       MultiplierOf(weights[i], p)});
  }
}

BlockTable Block::LimbPowers() const {
  std::vector<uint64_t>& entries = limb_powers_.entries;
  std::call_once(limb_powers_.built, [&] {
    entries.resize(Padded(moduli_.size()) * limbs_);
    for (size_t i = 0; i < moduli_.size(); ++i) {
      const WordModulus p(moduli_[i].value);
      uint64_t power = 1;
      for (size_t k = 0; k < limbs_; ++k) {
        entries[i * limbs_ + k] = power;
        power = p.Multiply(power, kLimbRadix);
      }
    }
  });
  return {moduli_.data(), moduli_.size(), limbs_, entries.data()};
}

BlockTable Block::Cofactors() const {
  std::vector<uint64_t>& entries = cofactors_.entries;
  std::call_once(cofactors_.built, [&] {
    entries.resize(limbs_ * moduli_.size());
    std::vector<mp_limb_t> cofactor(limbs_ + 1);
    for (size_t i = 0; i < moduli_.size(); ++i) {
      mpn_divexact_1(cofactor.data(), mpz_limbs_read(product_),
                     static_cast<mp_size_t>(mpz_size(product_)),
                     moduli_[i].value);
      for (size_t k = 0, bit = 0; k < limbs_; ++k, bit += kLimbBits) {
        const Wide pair =
            Wide{cofactor[bit / 64 + 1]} << 64 | cofactor[bit / 64];
        entries[k * moduli_.size() + i] =
            static_cast<uint64_t>(pair >> bit % 64) & simd::kLimbMask;
      }
    }
  });
  return {moduli_.data(), moduli_.size(), limbs_, entries.data()};
}

uint64_t* Block::SecondTile(simd::Buffer& scratch) const {
  const size_t tile_size = std::max(moduli_.size(), limbs_) * kTileWidth;
  if (scratch.size() < 2 * tile_size) scratch = simd::Buffer(2 * tile_size);
  return scratch.data() + tile_size;
}

void Block::Reduce(absl::Span<const mpz_srcptr> numbers, uint64_t* residues,
                   size_t stride, simd::Buffer& scratch) const {
  uint64_t* const tile = SecondTile(scratch);
  size_t words = 0;
  for (mpz_srcptr n : numbers) words = std::max(words, mpz_size(n));
  std::fill_n(tile, (words + 1) * kTileWidth, 0);
  uint64_t negative[kTileWidth] = {};
  for (size_t j = 0; j < numbers.size(); ++j) {
    negative[j] = mpz_sgn(numbers[j]) < 0 ? 1 : 0;
    const mp_limb_t* const from = numbers[j]->_mp_d;
    const size_t size = mpz_size(numbers[j]);
    for (size_t k = 0; k < size; ++k) tile[k * kTileWidth + j] = from[k];
  }
  kernels_.reduce(LimbPowers(), words, negative, tile, scratch.data());
  for (size_t i = 0; i < moduli_.size(); ++i) {
    CopyRow(tile + i * kTileWidth, numbers.size(), residues + i * stride);
  }
}

void Block::Combine(const uint64_t* residues, size_t stride,
                    absl::Span<const mpz_ptr> numbers,
                    simd::Buffer& scratch) const {
  uint64_t* const tile = SecondTile(scratch);
  if (numbers.size() < kTileWidth) {
    std::fill_n(tile, moduli_.size() * kTileWidth, 0);
  }
  for (size_t i = 0; i < moduli_.size(); ++i) {
    CopyRow(residues + i * stride, numbers.size(), tile + i * kTileWidth);
  }
  kernels_.combine(Cofactors(), tile, scratch.data());
  // The sum is below 2^10 times the product.
  const auto words = static_cast<mp_size_t>(mpz_size(product_) + 1);
  for (size_t j = 0; j < numbers.size(); ++j) {
    mp_limb_t* const to = mpz_limbs_write(numbers[j], words);
    for (mp_size_t k = 0; k < words; ++k) to[k] = tile[k * kTileWidth + j];
    mpz_limbs_finish(numbers[j], words);
  }
}

}  // namespace mme::crt_internal
