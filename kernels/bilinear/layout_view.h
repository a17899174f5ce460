// A system as the bilinear kernel reads it.
//
// Each monomial is a row monomial times a column monomial, so a polynomial is
// u' C v. The kernel keeps the monomials' values in a table of slots, which
// loads and steps fill. The matrix C is cut into blocks, where it is nearly
// full, and runs, which list the rest of a row. Each place for a coefficient in
// a block or a run is a cell.

#ifndef MME_KERNELS_BILINEAR_LAYOUT_VIEW_H_
#define MME_KERNELS_BILINEAR_LAYOUT_VIEW_H_

#include <cstddef>
#include <cstdint>

namespace mme::kernels_internal {

inline constexpr size_t kBlockRows = 4;

// The most cells that one row has in one block or run. It bounds lazy sums.
inline constexpr size_t kMaxRowCells = 512;

inline constexpr uint32_t kNoSlot = UINT32_MAX;

// A slot that holds a coordinate.
struct VariableLoad {
  uint32_t slot;
  uint32_t variable;
};

// A slot that holds the product of two that were filled before it.
struct Step {
  uint32_t slot;
  uint32_t left;
  uint32_t right;
};

// Rows by consecutive column slots; both `first_column` and `columns` are even.
// Cells run through the rows first. Those without a term are holes.
struct Block {
  uint32_t rows[kBlockRows];
  uint32_t first_column;
  uint32_t columns;
  size_t first_cell;
};

// A run's column: a slot, or for a monomial used only here, the product of two.
struct RunEntry {
  uint32_t column;
  uint32_t cofactor;  // Or kNoSlot.
};

struct Run {
  uint32_t row;
  uint32_t entries;
  size_t first_entry;
  size_t first_cell;
};

// Where the blocks and runs of one polynomial end. The next one's start there.
struct Output {
  size_t blocks_end;
  size_t runs_end;
};

struct LayoutView {
  size_t slots;
  size_t block_columns;  // Blocks use the slots below this, an even number.
  uint32_t one;          // The slot that holds 1.
  const VariableLoad* loads;
  size_t load_count;
  const Step* steps;
  size_t step_count;
  const Block* blocks;
  const Run* runs;
  const RunEntry* entries;
  const Output* outputs;
  size_t output_count;
};

}  // namespace mme::kernels_internal

#endif  // MME_KERNELS_BILINEAR_LAYOUT_VIEW_H_
