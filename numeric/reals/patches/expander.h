// One level of the build: a change of basis in one variable, from its powers to
// the series on the cells of an annulus.
//
// With M cells, cell p needs the sum over n of a_n root(p)^n B_n. So the terms
// a_n B_n are folded modulo M, and a Fourier transform gives all cells. On the
// real line M is 2, and the classes are the even and the odd powers.

#ifndef MME_NUMERIC_REALS_PATCHES_EXPANDER_H_
#define MME_NUMERIC_REALS_PATCHES_EXPANDER_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/simd/buffer.h"
#include "numeric/reals/patches/cover.h"
#include "numeric/reals/patches/kernels/kernels.h"
#include "numeric/reals/patches/roots.h"
#include "numeric/reals/patches/scheme.h"

namespace mme::numeric_internal::patches {

// A level's input: a term for each power, in each column.
struct Terms {
  MatrixView real;
  size_t imag_offset;
};

// Cells of one annulus that are built together: their roots are a coset of the
// roots of unity of order `cells`.
struct Coset {
  const Annulus* annulus;
  uint64_t first;  // Within the annulus, and a multiple of `cells`.
  uint64_t cells;
};

// One thread uses one expander. The arguments must outlive it.
class Expander {
 public:
  Expander(const Scheme& scheme, const Level& level, const Roots& roots,
           const base_internal::Context& context);

  // The memory that it needs for an annulus.
  static double Bytes(const Scheme& scheme, const Level& level,
                      const Annulus& annulus);

  // Builds the cells `wanted`, which rise and count from the coset's first.
  absl::Status Expand(const Terms& terms, const Coset& coset,
                      absl::Span<const uint64_t> wanted);

  // A wanted cell: the series of each column in turn, as carried blocks. They
  // are 2^growth_bits too small.
  uint64_t* Cell(uint64_t i) { return cells_.data() + i * cell_words_; }

 private:
  // Some of the columns, which are transformed while they are in the cache.
  struct Slice {
    size_t first;
    size_t columns;
  };

  void Enter(const Coset& coset);
  void StartRows(uint64_t* row) const;
  void Advance(const uint64_t* from, uint64_t* to, size_t step,
               size_t count) const;
  absl::Status MakeStarts(const Coset& coset);

  absl::Status FoldInterval(const Terms& terms, const Annulus& annulus);
  absl::Status FoldDisc(const Terms& terms, const Coset& coset, Slice slice);

  // Sums the terms n, n + M, ... below `end` into `cell`; the row of term n is
  // at `rows`. Returns their number.
  size_t FoldClass(const Terms& terms, Slice slice, size_t n, size_t end,
                   const uint64_t* rows, size_t row_step, uint64_t cell,
                   bool add);

  // The cells first, ..., first + count - 1 hold a polynomial modulo
  // z^count - root(node). Replaces it by its values at the wanted roots.
  absl::Status Transform(uint64_t node, uint64_t first, uint64_t count,
                         absl::Span<const uint64_t> wanted, Slice slice);
  void Rotate(uint64_t cell, uint64_t root, Slice slice);

  uint64_t* SliceOf(uint64_t cell, Slice slice) {
    return Cell(cell) + slice.first * order_ * parts_ * limbs_;
  }

  const Level& level_;
  const Roots& roots_;
  const base_internal::Context& context_;
  const TableKernels& kernels_;
  size_t parts_;
  size_t limbs_;
  size_t order_;
  size_t row_words_;
  size_t cell_words_;

  const Annulus* annulus_ = nullptr;  // What the next two are for.
  std::vector<uint64_t> weights_;     // Of its Recurrence.
  simd::Buffer starts_;  // If complex, B_n for each n = 0 mod cells.
  simd::Buffer rows_;
  simd::Buffer cells_;
  simd::Buffer scratch_;
};

}  // namespace mme::numeric_internal::patches

#endif  // MME_NUMERIC_REALS_PATCHES_EXPANDER_H_
