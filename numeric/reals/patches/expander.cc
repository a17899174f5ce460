#include "numeric/reals/patches/expander.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/simd/buffer.h"
#include "base/simd/dispatch.h"
#include "base/simd/pages.h"
#include "numeric/reals/patches/cover.h"
#include "numeric/reals/patches/kernels/kernels.h"
#include "numeric/reals/patches/roots.h"
#include "numeric/reals/patches/scheme.h"

namespace mme::numeric_internal::patches {
namespace {

// The cells that take all their terms before the next ones get any.
constexpr uint64_t kCellsAtOnce = 32;

// The rows that an interval makes at a time: an even number that fits a cache.
size_t RowsAtOnce(size_t row_words) {
  return 2 * std::clamp<size_t>((size_t{1} << 14) / row_words, 4, 64);
}

size_t DivideUp(size_t a, size_t b) { return (a + b - 1) / b; }

// The old contents are lost.
void Reserve(simd::Buffer& buffer, size_t words) {
  if (buffer.size() >= words) return;
  buffer = simd::Buffer();
  buffer = simd::LargeBuffer(words);
}

}  // namespace

Expander::Expander(const Scheme& scheme, const Level& level, const Roots& roots,
                   const base_internal::Context& context)
    : level_(level),
      roots_(roots),
      context_(context),
      kernels_(simd::KernelsFor<TableKernels>(context.simd())),
      parts_(scheme.parts),
      limbs_(scheme.table_limbs),
      order_(level.order()),
      row_words_(RowWords(order_, limbs_)),
      cell_words_(scheme.CellWords(level)),
      scratch_(kScratchWords * limbs_) {}

double Expander::Bytes(const Scheme& scheme, const Level& level,
                       const Annulus& annulus) {
  const uint64_t cells = scheme.CosetCells(level, annulus);
  const size_t row_words = RowWords(level.order(), scheme.table_limbs);
  const size_t rows = scheme.parts == 1 ? RowsAtOnce(row_words) + 1
                                        : 2 * DivideUp(annulus.length, cells);
  return sizeof(uint64_t) *
         (static_cast<double>(cells) *
              static_cast<double>(scheme.CellWords(level)) +
          static_cast<double>(rows) * static_cast<double>(row_words) +
          static_cast<double>(kScratchWords * scheme.table_limbs));
}

absl::Status Expander::Expand(const Terms& terms, const Coset& coset,
                              absl::Span<const uint64_t> wanted) {
  Reserve(cells_, coset.cells * cell_words_);
  if (coset.annulus != annulus_) {
    Enter(coset);
    if (parts_ == 2) MME_RETURN_IF_ERROR(MakeStarts(coset));
  }
  const size_t columns = level_.columns;
  if (parts_ == 1) {
    MME_RETURN_IF_ERROR(FoldInterval(terms, *annulus_));
    return Transform(0, 0, coset.cells, wanted, {0, columns});
  }
  for (size_t first = 0; first < columns; first += kBlock) {
    const Slice slice{first, std::min(kBlock, columns - first)};
    MME_RETURN_IF_ERROR(FoldDisc(terms, coset, slice));
    MME_RETURN_IF_ERROR(
        Transform(coset.first / coset.cells, 0, coset.cells, wanted, slice));
  }
  return absl::OkStatus();
}

// u u^k = u^(k+1), and u T_k = (T_(k-1) + T_(k+1)) / 2 but for u T_0 = T_1.
void Expander::Enter(const Coset& coset) {
  annulus_ = coset.annulus;
  const auto centre = static_cast<uint64_t>(annulus_->centre * 0x1p52);
  const auto radius = static_cast<uint64_t>(annulus_->radius * 0x1p52);
  weights_.assign(3 * order_, parts_ == 1 ? radius / 2 : radius);
  std::fill_n(&weights_[order_], order_, centre);
  weights_[0] = 0;
  weights_[1] = radius;
  weights_.back() = 0;

  const size_t rows = parts_ == 1 ? RowsAtOnce(row_words_) + 1
                                  : DivideUp(annulus_->length, coset.cells);
  if (rows_.size() < rows * row_words_ + kBlock) {
    Reserve(rows_, rows * row_words_ + kBlock);
    std::fill_n(rows_.data(), rows_.size(), 0);
  }
}

void Expander::StartRows(uint64_t* row) const {
  std::fill_n(row, row_words_, 0);
  const auto bit =
      static_cast<size_t>(FractionBits(limbs_) - level_.cover->growth_bits());
  row[bit / simd::kLimbBits * (kBlock + order_) + kBlock] =
      uint64_t{1} << bit % simd::kLimbBits;
  kernels_.to_operands(row, 1, limbs_, kBlock + order_);
}

void Expander::Advance(const uint64_t* from, uint64_t* to, size_t step,
                       size_t count) const {
  kernels_.advance({weights_.data(), order_, limbs_, parts_ == 1}, from, to,
                   step, count);
}

absl::Status Expander::MakeStarts(const Coset& coset) {
  const size_t count = DivideUp(annulus_->length, coset.cells);
  Reserve(starts_, count * row_words_);
  uint64_t* row = starts_.data();
  StartRows(row);
  for (size_t i = 1; i < count; ++i) {
    MME_RETURN_IF_ERROR(context_.Poll());
    row = std::copy_n(row, row_words_, row + row_words_) - row_words_;
    Advance(row, row, 0, coset.cells);
  }
  return absl::OkStatus();
}

absl::Status Expander::FoldInterval(const Terms& terms,
                                    const Annulus& annulus) {
  const size_t at_once = RowsAtOnce(row_words_);
  uint64_t* const rows = rows_.data();
  StartRows(rows);
  for (size_t first = 0; first < annulus.length; first += at_once) {
    MME_RETURN_IF_ERROR(context_.Poll());
    const size_t count = std::min(at_once, annulus.length - first);
    Advance(rows, rows + row_words_, row_words_, count);
    for (uint64_t j = 0; j < annulus.cells(); ++j) {
      FoldClass(terms, {0, level_.columns}, first + j, first + count,
                rows + j * row_words_, annulus.cells() * row_words_, j,
                first > 0);
    }
    std::copy_n(rows + count * row_words_, row_words_, rows);
  }
  return absl::OkStatus();
}

// The coset's roots are those of z^cells - root(node). So cell j takes the
// classes j + i cells, each times root(node)^i, by Horner's rule in i. One row
// for each multiple of `cells` steps along with j.
absl::Status Expander::FoldDisc(const Terms& terms, const Coset& coset,
                                Slice slice) {
  const uint64_t passes = annulus_->cells() / coset.cells;
  const size_t row_step = passes * row_words_;
  const size_t starts = DivideUp(annulus_->length, coset.cells);
  const size_t classes = std::min<size_t>(passes, starts);
  std::copy_n(starts_.data(), starts * row_words_, rows_.data());
  for (uint64_t first = 0; first < coset.cells; first += kCellsAtOnce) {
    MME_RETURN_IF_ERROR(context_.Poll());
    const uint64_t end = std::min(coset.cells, first + kCellsAtOnce);
    for (uint64_t i = classes; i-- > 0;) {
      uint64_t* const rows = rows_.data() + i * row_words_;
      const bool add = i + 1 < classes;
      for (uint64_t j = first; j < end; ++j) {
        if (add) Rotate(j, coset.first / coset.cells, slice);
        Advance(rows, rows, row_step,
                FoldClass(terms, slice, j + i * coset.cells, annulus_->length,
                          rows, row_step, j, add));
      }
    }
  }
  return absl::OkStatus();
}

size_t Expander::FoldClass(const Terms& terms, Slice slice, size_t n,
                           size_t end, const uint64_t* rows, size_t row_step,
                           uint64_t cell, bool add) {
  Fold fold{.matrix = terms.real,
            .columns = slice.columns,
            .terms = (end + annulus_->cells() - 1 - n) >> annulus_->log_cells,
            .rows = rows,
            .row_step = row_step,
            .order = order_,
            .limbs = limbs_,
            .blocks = SliceOf(cell, slice),
            .block_step = parts_ * limbs_ * kBlock,
            .add = add};
  fold.matrix.words += slice.first / kBlock * fold.matrix.tile_step;
  if (fold.terms > 0) fold.matrix.words += n * fold.matrix.term_step;
  fold.matrix.term_step <<= annulus_->log_cells;
  kernels_.fold(fold, scratch_.data());
  if (parts_ == 2) {
    fold.matrix.words += terms.imag_offset;
    fold.blocks += limbs_ * kBlock;
    kernels_.fold(fold, scratch_.data());
  }
  return fold.terms;
}

absl::Status Expander::Transform(uint64_t node, uint64_t first, uint64_t count,
                                 absl::Span<const uint64_t> wanted,
                                 Slice slice) {
  if (count == 1 || wanted.empty()) return absl::OkStatus();
  if (count >= kCellsAtOnce) MME_RETURN_IF_ERROR(context_.Poll());
  const uint64_t half = count / 2;
  for (uint64_t j = first; j < first + half; ++j) {
    Rotate(j + half, 2 * node, slice);
    kernels_.butterfly(SliceOf(j, slice), SliceOf(j + half, slice),
                       slice.columns * order_ / kBlock * parts_, limbs_);
  }
  const size_t lower =
      std::ranges::lower_bound(wanted, first + half) - wanted.begin();
  MME_RETURN_IF_ERROR(
      Transform(2 * node, first, half, wanted.first(lower), slice));
  return Transform(2 * node + 1, first + half, half, wanted.subspan(lower),
                   slice);
}

void Expander::Rotate(uint64_t cell, uint64_t root, Slice slice) {
  if (root == 0) return;
  kernels_.rotate(SliceOf(cell, slice), slice.columns * order_ / kBlock,
                  roots_[root], limbs_, scratch_.data());
}

}  // namespace mme::numeric_internal::patches
