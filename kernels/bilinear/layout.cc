#include "kernels/bilinear/layout.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <numeric>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/support.h"
#include "kernels/bilinear/exponent_bits.h"
#include "kernels/bilinear/layout_view.h"
#include "kernels/bilinear/monomial_program.h"
#include "kernels/bilinear/split.h"
#include "kernels/bilinear/tiling.h"

namespace mme::kernels_internal {
namespace {

using base_internal::Context;
using base_internal::Shape;

// Building a layout: once, and per partial product.
constexpr double kLayoutSeconds = 3e-6;
constexpr double kLayoutNodeSeconds = 240e-9;
// From here on, a sparse layout is built before its time is estimated, and so
// is paid for whichever method wins. It costs about 30 points of `horner`.
constexpr size_t kPointsWorthALayout = 64;

// Memory while a layout is built.
constexpr double kBytesPerTerm = 16;
constexpr double kBytesPerNode = 96;

bool IsDense(const Shape& shape) {
  return std::ranges::all_of(shape.supports(), &Support::is_dense);
}

// Gives each term a row and a column, and each of those a node of the program.
class TermSorter {
 public:
  TermSorter(const ExponentBits& bits, size_t split, MonomialProgram& program)
      : bits_(bits), split_(split), program_(program) {}

  // The matrix, with nodes for rows and columns alike.
  TermMatrix Sort(const Support& support) {
    TermMatrix matrix;
    matrix.column_of.reserve(support.terms());
    std::vector<Power> row_start;
    support.ForEachTerm([&](size_t term, Monomial monomial) {
      const auto index = static_cast<uint32_t>(term);
      if (term == 0 || bits_.FirstDifference(row_start, monomial) < split_) {
        matrix.rows.push_back({NodeOver(monomial, 0, split_), index, index});
        row_start.assign(monomial.begin(), monomial.end());
      }
      ++matrix.rows.back().end_term;
      matrix.column_of.push_back(ColumnNode(monomial));
    });
    return matrix;
  }

 private:
  uint32_t NodeOver(Monomial monomial, size_t begin, size_t end) {
    bits_.ListOnes(monomial, ones_);
    std::erase_if(ones_, [&](size_t p) { return p < begin || p >= end; });
    return program_.NodeOf(ones_, begin, end);
  }

  uint32_t ColumnNode(Monomial monomial) {
    const size_t end = bits_.size();
    if (end - split_ > 64) return NodeOver(monomial, split_, end);
    uint64_t key = 0;
    for (const Power& power : monomial) {
      const uint64_t part = bits_.ColumnPart(power, split_);
      if (part != 0) key |= part << (end - bits_.End(power.variable));
    }
    const auto [place, is_new] = short_columns_.try_emplace(key);
    if (is_new) place->second = NodeOver(monomial, split_, end);
    return place->second;
  }

  const ExponentBits& bits_;
  size_t split_;
  MonomialProgram& program_;
  std::vector<size_t> ones_;
  absl::flat_hash_map<uint64_t, uint32_t> short_columns_;
};

// Numbers the columns from the fullest down, which makes the rows of a
// polynomial of bounded total degree into prefixes. Returns their nodes.
std::vector<uint32_t> RankColumns(std::vector<TermMatrix>& matrices,
                                  size_t nodes) {
  std::vector<uint32_t> count(nodes);
  std::vector<uint32_t> ranked;
  for (const TermMatrix& matrix : matrices) {
    for (uint32_t node : matrix.column_of) {
      if (count[node]++ == 0) ranked.push_back(node);
    }
  }
  std::ranges::stable_sort(ranked, std::greater(),
                           [&](uint32_t node) { return count[node]; });
  std::vector<uint32_t>& rank_of = count;
  for (uint32_t rank = 0; rank < ranked.size(); ++rank) {
    rank_of[ranked[rank]] = rank;
  }
  for (TermMatrix& matrix : matrices) {
    for (uint32_t& column : matrix.column_of) column = rank_of[column];
  }
  return ranked;
}

// The slot of each node. A column that only one run entry needs gets kNoSlot.
std::vector<uint32_t> AssignSlots(
    const std::vector<MonomialProgram::Node>& nodes,
    const std::vector<uint32_t>& columns, Layout& layout) {
  std::vector<uint32_t> entry_uses(nodes.size());
  for (const RunEntry& entry : layout.entries) {
    ++entry_uses[columns[entry.column]];
  }
  std::vector<bool> is_factor(nodes.size());
  for (const MonomialProgram::Node& node : nodes) {
    if (node.depth > 0) is_factor[node.left] = is_factor[node.right] = true;
  }
  std::vector<uint32_t> slot_of(nodes.size(), kNoSlot);
  for (size_t c = 0; c < std::min(layout.block_columns, columns.size()); ++c) {
    slot_of[columns[c]] = c;
  }
  layout.slots = layout.block_columns;
  for (size_t n = 0; n < nodes.size(); ++n) {
    const bool fused =
        nodes[n].depth > 0 && entry_uses[n] == 1 && !is_factor[n];
    if (slot_of[n] == kNoSlot && !fused) slot_of[n] = layout.slots++;
  }
  return slot_of;
}

// Writes the program, and turns the nodes and ranks in the layout into slots.
void Link(const std::vector<MonomialProgram::Node>& nodes,
          const std::vector<uint32_t>& columns, Layout& layout) {
  const std::vector<uint32_t> slot_of = AssignSlots(nodes, columns, layout);
  layout.one = slot_of[MonomialProgram::kOne];
  if (layout.block_columns > columns.size()) {  // The last pair's spare column.
    layout.steps.push_back(
        {static_cast<uint32_t>(columns.size()), layout.one, layout.one});
  }
  // Steps of one depth are independent, so the processor overlaps them.
  std::vector<uint32_t> order(nodes.size() - 1);
  std::iota(order.begin(), order.end(), MonomialProgram::kOne + 1);
  std::ranges::stable_sort(order, {},
                           [&](uint32_t n) { return nodes[n].depth; });
  for (uint32_t n : order) {
    if (nodes[n].depth == 0) {
      layout.loads.push_back({slot_of[n], nodes[n].left});
    } else if (slot_of[n] != kNoSlot) {
      layout.steps.push_back(
          {slot_of[n], slot_of[nodes[n].left], slot_of[nodes[n].right]});
    }
  }
  for (Block& block : layout.blocks) {
    for (uint32_t& row : block.rows) row = slot_of[row];
  }
  for (Run& run : layout.runs) run.row = slot_of[run.row];
  for (RunEntry& entry : layout.entries) {
    const uint32_t n = columns[entry.column];
    entry.column = slot_of[n];
    if (entry.column != kNoSlot) continue;
    entry = {slot_of[nodes[n].left], slot_of[nodes[n].right]};
    ++layout.fused_entries;
  }
}

// About how many nodes sparse terms take if they share little, from a sample.
double MostNodes(const Shape& shape) {
  double nodes = 0;
  std::vector<Power> scratch;
  for (const Support& support : shape.supports()) {
    if (support.is_dense()) continue;
    const size_t stride = support.terms() / 16 + 1;
    for (size_t term = stride / 2; term < support.terms(); term += stride) {
      double ones = 0;
      for (const Power& power : support.MonomialOf(term, scratch)) {
        ones += std::popcount(power.exponent);
      }
      nodes += static_cast<double>(stride) * std::max(1.0, ones / 5);
    }
  }
  return nodes;
}

LayoutSize GuessSize(const Shape& shape) {
  const auto terms = static_cast<double>(shape.terms());
  LayoutSize size;
  if (IsDense(shape)) {
    const Split split = ChooseSplit(shape, ExponentBits(shape.degrees()));
    size.block_cells = terms;
    size.row_sums = split.rows * (1 + split.columns / kMaxRowCells);
    size.slots = split.rows + split.columns;
  } else {
    size.run_cells = terms;
    size.row_sums = terms / 16;
    size.slots = MostNodes(shape);
  }
  size.products = size.slots;
  size.setup_seconds = kLayoutSeconds + terms * kLayoutTermSeconds +
                       size.slots * kLayoutNodeSeconds;
  size.bytes = terms * kBytesPerTerm + size.slots * kBytesPerNode;
  return size;
}

absl::StatusOr<Layout> BuildLayout(const Shape& shape, const Context& context) {
  const LayoutSize guess = GuessSize(shape);
  if (static_cast<double>(shape.terms()) + guess.slots > 0x1p30) {
    return absl::FailedPreconditionError(
        "it takes at most 2^30 terms and partial products");
  }
  MME_RETURN_IF_ERROR(context.CheckMemory(guess.bytes, "sorting the terms"));
  const ExponentBits bits(shape.degrees());
  MonomialProgram program(bits);
  TermSorter sorter(bits, ChooseSplit(shape, bits).position, program);
  std::vector<TermMatrix> matrices;
  for (const Support& support : shape.supports()) {
    MME_RETURN_IF_ERROR(context.Poll());
    matrices.push_back(sorter.Sort(support));
  }
  const std::vector<uint32_t> columns =
      RankColumns(matrices, program.nodes().size());
  Layout layout;
  layout.terms.reserve(shape.terms());
  Tile(matrices, columns.size(), MonomialProgram::kOne, layout);
  Link(program.nodes(), columns, layout);
  return layout;
}

}  // namespace

LayoutView ViewOf(const Layout& layout) {
  return {.slots = layout.slots,
          .block_columns = layout.block_columns,
          .one = layout.one,
          .loads = layout.loads.data(),
          .load_count = layout.loads.size(),
          .steps = layout.steps.data(),
          .step_count = layout.steps.size(),
          .blocks = layout.blocks.data(),
          .runs = layout.runs.data(),
          .entries = layout.entries.data(),
          .outputs = layout.outputs.data(),
          .output_count = layout.outputs.size()};
}

absl::StatusOr<std::shared_ptr<const Layout>> LayoutOf(const Shape& shape,
                                                       const Context& context) {
  return shape.memo().Get<Layout>("",
                                  [&] { return BuildLayout(shape, context); });
}

absl::StatusOr<LayoutSize> SizeOfLayout(const Shape& shape, size_t points,
                                        const Context& context) {
  std::shared_ptr<const Layout> layout = shape.memo().Find<Layout>("");
  if (layout == nullptr) {
    if (IsDense(shape) || points < kPointsWorthALayout) {
      return GuessSize(shape);
    }
    MME_ASSIGN_OR_RETURN(layout, LayoutOf(shape, context));
  }
  const auto count = [](size_t n) { return static_cast<double>(n); };
  return LayoutSize{
      .block_cells = count(layout->terms.size() - layout->entries.size()),
      .run_cells = count(layout->entries.size()),
      .products = count(layout->steps.size() + layout->fused_entries),
      .row_sums =
          count(layout->blocks.size() * kBlockRows + layout->runs.size()),
      .slots = count(layout->slots),
      .bytes = count(layout->terms.size() * sizeof(uint32_t) +
                     layout->entries.size() * sizeof(RunEntry) +
                     layout->steps.size() * sizeof(Step))};
}

}  // namespace mme::kernels_internal
