// The vector kernels under SpectrumMatrix.

#ifndef MME_FFMME_POLY_STEPS_MATRIX_KERNELS_H_
#define MME_FFMME_POLY_STEPS_MATRIX_KERNELS_H_

#include <cstddef>
#include <cstdint>

#include "ffmme/poly/transform_kernels.h"

namespace mme::ffmme_internal {

inline constexpr size_t kTileRows = 8;

// The words of each vector that are multiplied in one go.
inline constexpr size_t kPanelWords = 32;

// A matrix is cut in tiles of kTileRows rows. Tile t has the strips from
// tile_starts[t] to tile_starts[t + 1], and is zero elsewhere. Strip s lies in
// column columns[s], and holds the cells from s * kTileRows on.
struct MatrixPattern {
  size_t row_count;
  size_t column_count;
  const size_t* tile_starts;
  const size_t* columns;
};

// A matrix times a vector at each of many words, modulo a transform prime.
struct MatrixProduct {
  MatrixPattern pattern;
  // Words from i * width to (i + 1) * width take the cells from i * stride on.
  const uint64_t* cells;
  size_t stride;
  size_t width;  // A multiple of 8.
  size_t words;  // A multiple of kPanelWords.
  // An array of words for each column. The rows replace them.
  uint64_t* const* vectors;
  uint64_t* panel;  // Scratch: kPanelWords for each column.
};

struct MatrixKernels {
  // Turns the values of a forward transform into cells. `radix_squared` is R^2
  // modulo the prime. Whole vectors only.
  void (*prepare)(const TransformPrime&, uint64_t radix_squared,
                  uint64_t* values, size_t count);

  // Takes values of forward transforms, and leaves those of products.
  void (*multiply)(const TransformPrime&, const MatrixProduct&);
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POLY_STEPS_MATRIX_KERNELS_H_
