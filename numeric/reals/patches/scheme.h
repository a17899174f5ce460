// One way to cut a system into patches: a cover for each variable that gets
// one, and the precisions that make the error bound hold.
//
// A box is one cell of each cover, and its patch is the system's series there.
// The coefficients start as a C array over the patched variables, the
// polynomials and the plain variables. Each level of the build replaces the
// first index by a last one, that of the series. So a patch is a C array over
// the polynomials, the plain variables and the patched ones.

#ifndef MME_NUMERIC_REALS_PATCHES_SCHEME_H_
#define MME_NUMERIC_REALS_PATCHES_SCHEME_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "numeric/reals/patches/cover.h"
#include "numeric/reals/patches/kernels/kernels.h"

namespace mme::numeric_internal::patches {

// A system whose coefficients' moduli sum to at most 1 in each polynomial, at
// points with log2 |x| <= 1 / (4 total_degree).
struct Job {
  std::vector<size_t> variables;  // Those that occur, by falling degree.
  std::vector<uint64_t> degrees;  // Of these, each at most kMaxDegree.
  size_t polynomials = 1;
  size_t parts = 1;
  double total_degree = 1;
  double bits = 8;  // The error must stay below 2^-bits. At least 8.

  // The coefficients with all zeros filled in.
  double DenseSize() const;

  // What a cover of variables[i] must achieve, for a multiple of 8 as `order`.
  Cover::Goal GoalFor(size_t i, size_t order) const;
  size_t LeastOrder() const;
};

// A variable that is left alone.
struct PlainAxis {
  size_t variable;
  size_t length;
};

// A variable with a cover.
struct Level {
  size_t variable;
  std::shared_ptr<const Cover> cover;
  size_t columns;     // The size of all other indices when its turn comes.
  uint64_t box_step;  // A box is the sum of its cells times their steps.

  size_t length() const { return cover->goal().degree + 1; }
  size_t order() const { return cover->goal().order; }
  uint64_t CellOf(uint64_t box) const {
    return box / box_step % cover->cells();
  }
};

// The coefficients are an array [tile][term][part][limb][width], where a term
// is a power of the first level's variable, and a tile has `width` of its
// columns. Without levels there is one tile and one term, so the array is a
// patch.
struct Tiling {
  size_t tiles;
  size_t terms;
  size_t width;
  size_t term_words;

  size_t words() const { return tiles * terms * term_words; }
};

struct Scheme {
  // covers[i] serves job.GoalFor(i), or is null. `coset_bytes` steers
  // CosetCells. Gives nothing if the boxes or the limbs are too many.
  static std::optional<Scheme> Create(
      const Job& job, absl::Span<const std::shared_ptr<const Cover>> covers,
      double coset_bytes);

  // The words of one cell's series at a level, and of a finished patch.
  size_t CellWords(const Level& level) const {
    return level.columns * level.order() * parts * table_limbs;
  }
  size_t PatchWords() const { return entries * parts * value_limbs; }

  // The words of a point's coordinates, of its values, and of room for either.
  size_t CoordinateWords() const {
    return (plain.size() + levels.size()) * parts * value_limbs;
  }
  size_t ValueWords() const { return polynomials * parts * value_limbs; }
  size_t RecordWords() const {
    return std::max(CoordinateWords(), ValueWords());
  }

  Tiling CoefficientTiling() const;

  // How many cells of an annulus are built at once: a power of two.
  uint64_t CosetCells(const Level& level, const Annulus& annulus) const;

  // The indices of a patch after that of the polynomials, and at least one.
  std::vector<PatchAxis> PatchAxes() const;

  // The scratch memory for evaluating a patch, in vectors of `lanes` points.
  size_t ValueScratchWords(size_t lanes) const;

  // The roots of unity that the covers need.
  uint64_t RootCount() const;

  size_t polynomials = 1;
  size_t parts = 1;
  std::vector<Level> levels = {};
  std::vector<PlainAxis> plain = {};
  uint64_t boxes = 1;
  size_t entries = 1;       // The numbers in a patch.
  int64_t growth_bits = 0;  // Patches are 2^this too small, so as to fit.
  size_t table_limbs = 2;   // The precision of the build.
  size_t value_limbs = 2;   // That of the patches, which is no higher.
  double coset_bytes = 0;
};

}  // namespace mme::numeric_internal::patches

#endif  // MME_NUMERIC_REALS_PATCHES_SCHEME_H_
