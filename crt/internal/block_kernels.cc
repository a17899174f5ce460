#include "crt/internal/block_kernels.h"

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "base/simd/dispatch.h"
#include "base/simd/lanes.h"
#include "base/simd_path.h"

namespace mme::MME_LANES {
namespace {

using crt_internal::BlockModulus;
using crt_internal::BlockTable;
using crt_internal::kTileWidth;
using crt_internal::Multiplier;

// The sums that stay in registers: rows of the table by vectors of numbers.
constexpr size_t kRows = kPath == SimdPath::kAvx512 ? 4 : 2;
constexpr size_t kVectors = 2;
constexpr size_t kStripWidth = kVectors * kLanes;

static_assert(crt_internal::kRowMultiple % kRows == 0);
static_assert(kTileWidth % kStripWidth == 0);

Factor Constant(uint64_t limb) { return CleanFactor(Splat(limb)); }

void StoreFactor(uint64_t* to, Word limb) {
  const Factor factor = CleanFactor(limb);
  std::memcpy(to, &factor, sizeof factor);
}

Factor LoadFactor(const uint64_t* from) {
  Factor factor;
  std::memcpy(&factor, from, sizeof factor);
  return factor;
}

// A number below 2p that is congruent to `limb` times w. The estimated quotient
// is at most 1 short, so the difference is in [0, 2p) and its low limb is all.
Word MultiplyLazily(Word limb, Multiplier w, uint64_t p) {
  const Factor a = CleanFactor(limb);
  const Factor quotient = CleanFactor(MulHigh(Word{}, a, Constant(w.quotient)));
  return (MulLow(Word{}, a, Constant(w.value)) -
          MulLow(Word{}, quotient, Constant(p))) &
         kLimbMask;
}

// Calls emit(row, column, low, high) for each row in rising order and each
// vector of columns, where low + 2^52 high is the product of the row's first
// `depth` entries with the column of `factors`. With at most 2^10 products of
// limbs, both are below 2^62.
template <typename Emit>
void MultiplyTile(const uint64_t* entries, size_t rows, size_t row_length,
                  const uint64_t* factors, size_t depth, Emit emit) {
  for (size_t row = 0; row < rows; row += kRows) {
    for (size_t strip = 0; strip < kTileWidth; strip += kStripWidth) {
      ProductSum sums[kRows][kVectors];
      for (size_t k = 0; k < depth; ++k) {
#pragma GCC unroll 4
        for (size_t r = 0; r < kRows; ++r) {
          const Factor entry = Constant(entries[(row + r) * row_length + k]);
#pragma GCC unroll 2
          for (size_t v = 0; v < kVectors; ++v) {
            sums[r][v].Add(entry, LoadFactor(factors + k * kTileWidth + strip +
                                             v * kLanes));
          }
        }
      }
#pragma GCC unroll 4
      for (size_t r = 0; r < kRows; ++r) {
#pragma GCC unroll 2
        for (size_t v = 0; v < kVectors; ++v) {
          emit(row + r, strip + v * kLanes, sums[r][v].Low(depth),
               sums[r][v].High(depth));
        }
      }
    }
  }
}

void Reduce(const BlockTable& table, size_t words, const uint64_t* negative,
            uint64_t* tile, uint64_t* scratch) {
  size_t limbs = 0;
  for (size_t bit = 0; bit < 64 * words; bit += kLimbBits, ++limbs) {
    for (size_t j = 0; j < kTileWidth; j += kLanes) {
      const uint64_t* word = tile + bit / 64 * kTileWidth + j;
      const Word above = Load(word + kTileWidth) << 1 << (63 - bit % 64);
      StoreFactor(scratch + limbs * kTileWidth + j,
                  (Load(word) >> bit % 64 | above) & kLimbMask);
    }
  }
  const auto emit = [&](size_t row, size_t column, Word low, Word high) {
    if (row >= table.size) return;
    const BlockModulus& modulus = table.moduli[row];
    const uint64_t p = modulus.value;
    high += low >> kLimbBits;
    Word sum = MultiplyLazily(low & kLimbMask, modulus.limb_powers[0], p) +
               MultiplyLazily(high & kLimbMask, modulus.limb_powers[1], p) +
               MultiplyLazily(high >> kLimbBits, modulus.limb_powers[2], p);
    sum = Load(negative + column) != 0 ? 6 * p - sum : sum;  // At most 6p.
    sum = Lower(Lower(Lower(sum, Splat(4 * p)), Splat(2 * p)), Splat(p));
    Store(tile + row * kTileWidth + column, sum);
  };
  MultiplyTile(table.entries, table.size, table.limbs, scratch, limbs, emit);
}

void Combine(const BlockTable& table, uint64_t* tile, uint64_t* scratch) {
  for (size_t i = 0; i < table.size; ++i) {
    const BlockModulus& modulus = table.moduli[i];
    for (size_t j = i * kTileWidth; j < (i + 1) * kTileWidth; j += kLanes) {
      StoreFactor(scratch + j, MultiplyLazily(Load(tile + j), modulus.weight,
                                              modulus.value));
    }
  }
  uint64_t carries[kTileWidth] = {};
  const auto emit = [&](size_t row, size_t column, Word low, Word high) {
    low += Load(carries + column);
    Store(carries + column, high + (low >> kLimbBits));
    // A limb completes at most one word and starts at most one.
    const Word limb = low & kLimbMask;
    const size_t shift = row * kLimbBits % 64;
    uint64_t* word = tile + row * kLimbBits / 64 * kTileWidth + column;
    Store(word, shift == 0 ? limb : Load(word) | limb << shift);
    if (shift + kLimbBits > 64) Store(word + kTileWidth, limb >> (64 - shift));
  };
  MultiplyTile(table.entries, table.limbs, table.size, scratch, table.size,
               emit);
}

}  // namespace
}  // namespace mme::MME_LANES

namespace mme {

template <>
const crt_internal::BlockKernels&
simd::KernelsOn<crt_internal::BlockKernels, MME_LANES::kPath>() {
  static constexpr crt_internal::BlockKernels kKernels = {
      .reduce = MME_LANES::kEntry<&MME_LANES::Reduce>,
      .combine = MME_LANES::kEntry<&MME_LANES::Combine>};
  return kKernels;
}

}  // namespace mme
