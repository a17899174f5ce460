// Cuts a sparse matrix into blocks and runs.

#ifndef MME_KERNELS_BILINEAR_TILING_H_
#define MME_KERNELS_BILINEAR_TILING_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernels/bilinear/layout.h"

namespace mme::kernels_internal {

// The terms of one polynomial as a matrix.
struct TermMatrix {
  struct Row {
    uint32_t name;  // Copied to the blocks and runs.
    uint32_t first_term;
    uint32_t end_term;
  };

  std::vector<Row> rows;
  std::vector<uint32_t> column_of;  // For each term; below `columns`.
};

// Appends the matrices to the layout, one output each. Sets no cofactor, and
// uses the row name `spare_row` in blocks with too few rows.
void Tile(const std::vector<TermMatrix>& matrices, size_t columns,
          uint32_t spare_row, Layout& layout);

}  // namespace mme::kernels_internal

#endif  // MME_KERNELS_BILINEAR_TILING_H_
