#include "kernels/bilinear/tiling.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <vector>

#include "absl/types/span.h"
#include "kernels/bilinear/layout.h"
#include "kernels/bilinear/layout_view.h"

namespace mme::kernels_internal {
namespace {

using Row = TermMatrix::Row;

constexpr size_t kPairCells = 2 * kBlockRows;
constexpr size_t kNoCell = SIZE_MAX;

// Rows that span the same columns come together.
std::vector<Row> SortedBySpan(const TermMatrix& matrix) {
  std::vector<std::tuple<uint32_t, uint32_t, uint32_t>> keys;
  keys.reserve(matrix.rows.size());
  for (const Row& row : matrix.rows) {
    const auto [least, most] = std::ranges::minmax(
        absl::MakeSpan(matrix.column_of)
            .subspan(row.first_term, row.end_term - row.first_term));
    keys.emplace_back(least, ~most, keys.size());
  }
  std::ranges::sort(keys);
  std::vector<Row> sorted;
  sorted.reserve(keys.size());
  for (const auto& key : keys) sorted.push_back(matrix.rows[std::get<2>(key)]);
  return sorted;
}

// Lays out one band of rows at a time. Columns are taken in pairs.
class BandTiler {
 public:
  BandTiler(size_t columns, uint32_t spare_row, Layout& layout)
      : spare_row_(spare_row), pairs_(columns / 2 + 1), layout_(layout) {}

  void Add(absl::Span<const Row> band, absl::Span<const uint32_t> column_of) {
    for (const Row& row : band) {
      for (uint32_t term = row.first_term; term < row.end_term; ++term) {
        const uint32_t pair = column_of[term] / 2;
        if (pairs_[pair].terms++ == 0) occupied_.push_back(pair);
      }
    }
    std::ranges::sort(occupied_);
    for (size_t next = 0; next < occupied_.size();) {
      next = AddBlocksFrom(next, band);
    }
    for (size_t r = 0; r < band.size(); ++r) PlaceRow(band[r], r, column_of);
    for (uint32_t pair : occupied_) pairs_[pair] = Pair();
    occupied_.clear();
  }

 private:
  struct Pair {
    size_t terms = 0;
    size_t first_cell = kNoCell;
  };

  // Covers the stretch from occupied_[first] that saves most over runs, if any
  // pays for its row sums. Returns where to go on.
  size_t AddBlocksFrom(size_t first, absl::Span<const Row> band) {
    constexpr double kOverhead = kRowSumCells * kBlockRows;
    double saving = 0;
    double best = 0;
    size_t end = first;
    for (size_t i = first; i < occupied_.size(); ++i) {
      const size_t grown = i == first ? 1 : occupied_[i] - occupied_[i - 1];
      saving +=
          kRunEntryCells * static_cast<double>(pairs_[occupied_[i]].terms) -
          static_cast<double>(grown * kPairCells);
      if (saving <= 0 || saving < best - kOverhead) break;
      if (saving > best) {
        best = saving;
        end = i + 1;
      }
    }
    // Runs would pay for row sums as well, unless the rows go on elsewhere.
    const bool whole = first == 0 && end == occupied_.size();
    const double spared =
        whole ? kRowSumCells * static_cast<double>(band.size()) : 0;
    if (best + spared > kOverhead) AddBlocks(first, end, band);
    return std::max(end, first + 1);
  }

  void AddBlocks(size_t first, size_t end, absl::Span<const Row> band) {
    const size_t first_cell = layout_.terms.size();
    for (size_t i = first; i < end; ++i) {
      pairs_[occupied_[i]].first_cell =
          first_cell + (occupied_[i] - occupied_[first]) * kPairCells;
    }
    const size_t end_column = 2 * (size_t{occupied_[end - 1]} + 1);
    layout_.block_columns = std::max(layout_.block_columns, end_column);
    for (size_t column = 2 * size_t{occupied_[first]}; column < end_column;
         column += kMaxRowCells) {
      Block block{};
      for (size_t r = 0; r < kBlockRows; ++r) {
        block.rows[r] = r < band.size() ? band[r].name : spare_row_;
      }
      block.first_column = column;
      block.columns = std::min(kMaxRowCells, end_column - column);
      block.first_cell = layout_.terms.size();
      layout_.blocks.push_back(block);
      layout_.terms.resize(block.first_cell + block.columns * kBlockRows,
                           kHole);
    }
  }

  void PlaceRow(const Row& row, size_t index,
                absl::Span<const uint32_t> column_of) {
    size_t listed = 0;
    for (uint32_t term = row.first_term; term < row.end_term; ++term) {
      const uint32_t column = column_of[term];
      const size_t cell = pairs_[column / 2].first_cell;
      if (cell != kNoCell) {
        layout_.terms[cell + column % 2 * kBlockRows + index] = term;
        continue;
      }
      if (listed++ % kMaxRowCells == 0) {
        layout_.runs.push_back({.row = row.name,
                                .entries = 0,
                                .first_entry = layout_.entries.size(),
                                .first_cell = layout_.terms.size()});
      }
      ++layout_.runs.back().entries;
      layout_.entries.push_back({column, kNoSlot});
      layout_.terms.push_back(term);
    }
  }

  uint32_t spare_row_;
  std::vector<Pair> pairs_;
  std::vector<uint32_t> occupied_;
  Layout& layout_;
};

}  // namespace

void Tile(const std::vector<TermMatrix>& matrices, size_t columns,
          uint32_t spare_row, Layout& layout) {
  BandTiler tiler(columns, spare_row, layout);
  for (const TermMatrix& matrix : matrices) {
    const std::vector<Row> rows = SortedBySpan(matrix);
    for (size_t first = 0; first < rows.size(); first += kBlockRows) {
      tiler.Add(absl::MakeSpan(rows).subspan(first, kBlockRows),
                matrix.column_of);
    }
    layout.outputs.push_back({layout.blocks.size(), layout.runs.size()});
  }
}

}  // namespace mme::kernels_internal
