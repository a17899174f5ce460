// Arranges a system's terms for the bilinear kernel, in any ring.

#ifndef MME_KERNELS_BILINEAR_LAYOUT_H_
#define MME_KERNELS_BILINEAR_LAYOUT_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/system.h"
#include "base/simd/buffer.h"
#include "kernels/bilinear/layout_view.h"

namespace mme::kernels_internal {

// Multiplying a row's sum by its monomial, in products of two monomials and in
// cells of a block; and an entry of a run, in such cells.
inline constexpr double kRowSumProducts = 1.5;
inline constexpr double kRowSumCells = 6;
inline constexpr double kRunEntryCells = 2.5;
// Building a layout, per term.
inline constexpr double kLayoutTermSeconds = 18e-9;

// The term of a cell that has none. Its coefficient is zero.
inline constexpr uint32_t kHole = UINT32_MAX;

// The arrays behind a LayoutView.
struct Layout {
  size_t slots = 0;
  size_t block_columns = 0;
  uint32_t one = 0;
  std::vector<VariableLoad> loads;
  std::vector<Step> steps;
  std::vector<Block> blocks;
  std::vector<Run> runs;
  std::vector<RunEntry> entries;
  std::vector<Output> outputs;
  std::vector<uint32_t> terms;  // For each cell, a term of its polynomial.
  size_t fused_entries = 0;     // Those with a cofactor.
};

LayoutView ViewOf(const Layout& layout);

// The shape's layout, built on first use in about linear time. Fails if it does
// not fit the budget or 32-bit indices.
absl::StatusOr<std::shared_ptr<const Layout>> LayoutOf(
    const base_internal::Shape& shape, const base_internal::Context& context);

// The work of one point, for estimates.
struct LayoutSize {
  double block_cells = 0;
  double run_cells = 0;
  double products = 0;  // Of two monomials.
  double row_sums = 0;  // Each is multiplied by its row's monomial.
  double slots = 0;
  // For building the layout; no time once it is built.
  double setup_seconds = 0;
  double bytes = 0;
};

// Exact where the layout exists or so many `points` are worth building it for;
// otherwise a guess from the degrees, in constant time.
absl::StatusOr<LayoutSize> SizeOfLayout(const base_internal::Shape& shape,
                                        size_t points,
                                        const base_internal::Context& context);

// Lays out coefficients of `planes` words each. A block's start at
// planes * first_cell, one whole plane after another; a run's start there too,
// one whole coefficient after another. Calls write(polynomial, term, words,
// stride) for each cell, holes too, which sets words[0], words[stride], ...
template <typename Write>
simd::Buffer PackCoefficients(const Layout& layout, size_t planes,
                              Write write) {
  simd::Buffer packed(layout.terms.size() * planes);
  size_t b = 0;
  size_t r = 0;
  for (size_t output = 0; output < layout.outputs.size(); ++output) {
    for (; b < layout.outputs[output].blocks_end; ++b) {
      const size_t first = layout.blocks[b].first_cell;
      const size_t cells = layout.blocks[b].columns * kBlockRows;
      for (size_t i = 0; i < cells; ++i) {
        write(output, layout.terms[first + i], &packed[first * planes + i],
              cells);
      }
    }
    for (; r < layout.outputs[output].runs_end; ++r) {
      const Run& run = layout.runs[r];
      for (size_t i = run.first_cell; i < run.first_cell + run.entries; ++i) {
        write(output, layout.terms[i], &packed[i * planes], size_t{1});
      }
    }
  }
  return packed;
}

}  // namespace mme::kernels_internal

#endif  // MME_KERNELS_BILINEAR_LAYOUT_H_
