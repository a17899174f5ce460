#include "ffmme/poly/steps/matrix_kernels.h"

#include <cstddef>
#include <cstdint>

#include "base/simd/dispatch.h"
#include "base/simd/lanes.h"
#include "ffmme/poly/montgomery_lanes.h"
#include "ffmme/poly/transform_kernels.h"

namespace mme::MME_LANES {
namespace {

using ffmme_internal::kPanelWords;
using ffmme_internal::kTileRows;
using ffmme_internal::MatrixPattern;
using ffmme_internal::MatrixProduct;
using ffmme_internal::TransformPrime;

// The rows whose sums fit the registers.
constexpr size_t kRowsAtOnce = kLanes == 8 ? 8 : 4;

// What a ProductSum takes.
constexpr size_t kMaxProducts = 4096;

// How far ahead the cells are fetched, in words.
constexpr size_t kFetchAhead = 256;

void StoreFactor(uint64_t* to, Word word) {
  Store(to, __builtin_bit_cast(Word, CleanFactor(word)));
}

// A cell is R times its value, below q.
void PrepareCells(const TransformPrime& prime, uint64_t radix_squared,
                  uint64_t* values, size_t count) {
  const Montgomery field(prime);
  const Montgomery::Multiplier radix = field.Prepare(Splat(radix_squared));
  for (uint64_t* at = values; at < values + count; at += kLanes) {
    StoreFactor(at, field.BelowOnce(field.Multiply(Load(at), radix)));
  }
}

// Adds the strips from `begin` to `end` to `totals`, which stay below 2q. The
// high halves sum to less than 2^62, and each Shrink divides by R.
[[gnu::always_inline]] inline void AddStrips(
    const Montgomery& field, const size_t* columns, size_t begin, size_t end,
    const uint64_t* cells, const uint64_t* factors, Word* totals) {
  ProductSum sums[kRowsAtOnce];
  for (size_t strip = begin; strip < end; ++strip) {
    const uint64_t* const cell = cells + strip * kTileRows;
    const auto factor =
        __builtin_bit_cast(Factor, Load(factors + columns[strip] * kLanes));
    __builtin_prefetch(cell + kFetchAhead);
    for (size_t r = 0; r < kRowsAtOnce; ++r) {
      sums[r].Add(factor, SplatFactor(cell[r]));
    }
  }
#pragma GCC unroll 8
  for (size_t r = 0; r < kRowsAtOnce; ++r) {
    const Word sum =
        field.Shrink(sums[r].Low(end - begin)) + sums[r].High(end - begin);
    totals[r] = field.BelowTwice(totals[r] + field.Shrink(sum));
  }
}

// The whole matrix times one vector of each column, into the words at `place`.
void MultiplyLanes(const Montgomery& field, const MatrixProduct& product,
                   const uint64_t* factors, size_t place) {
  const MatrixPattern pattern = product.pattern;
  const uint64_t* cells =
      product.cells + place / product.width * product.stride;
  for (size_t row = 0; row < pattern.row_count; row += kRowsAtOnce) {
    const size_t end = pattern.tile_starts[row / kTileRows + 1];
    Word totals[kRowsAtOnce] = {};
    for (size_t begin = pattern.tile_starts[row / kTileRows]; begin < end;
         begin += kMaxProducts) {
      AddStrips(field, pattern.columns, begin,
                end - begin < kMaxProducts ? end : begin + kMaxProducts,
                cells + row % kTileRows, factors, totals);
    }
    for (size_t r = 0; r < kRowsAtOnce; ++r) {
      if (row + r == pattern.row_count) break;
      Store(product.vectors[row + r] + place, totals[r]);
    }
  }
}

void Multiply(const TransformPrime& prime, const MatrixProduct& product) {
  const Montgomery field(prime);
  const size_t columns = product.pattern.column_count;
  for (size_t start = 0; start < product.words; start += kPanelWords) {
    for (size_t column = 0; column < columns; ++column) {
      const uint64_t* const from = product.vectors[column] + start;
      for (size_t i = 0; i < kPanelWords; i += kLanes) {
        StoreFactor(product.panel + i * columns + column * kLanes,
                    Load(from + i));
        if (i % 8 == 0) __builtin_prefetch(from + kPanelWords + i, 0, 2);
      }
    }
    for (size_t i = 0; i < kPanelWords; i += kLanes) {
      MultiplyLanes(field, product, product.panel + i * columns, start + i);
    }
  }
}

}  // namespace
}  // namespace mme::MME_LANES

namespace mme {

template <>
const ffmme_internal::MatrixKernels&
simd::KernelsOn<ffmme_internal::MatrixKernels, MME_LANES::kPath>() {
  static constexpr ffmme_internal::MatrixKernels kKernels = {
      .prepare = MME_LANES::kEntry<&MME_LANES::PrepareCells>,
      .multiply = MME_LANES::kEntry<&MME_LANES::Multiply>};
  return kKernels;
}

}  // namespace mme
