// Product trees over blocks of points, one block for each polynomial of a
// bundle. Evaluation is by the transposed remainder tree of Bostan, Lecerf and
// Schost, "Tellegen's Principle into Practice".
//
// A block of B points x_i has Q = (1 - x_1 z) ... (1 - x_B z), the reverse of
// h = (x - x_1) ... (x - x_B). A residue modulo h is held reversed too: its
// coefficient of x^(B-1) comes first. Points, values and weights are bundles
// of the forest's shape, with block j in the words j, j + width, ...

#ifndef MME_FFMME_TREE_FOREST_H_
#define MME_FFMME_TREE_FOREST_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "base/simd/buffer.h"
#include "ffmme/poly/cost.h"
#include "ffmme/poly/series.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {

// The low levels of product trees are merged into bundles of this many words,
// and subtrees of this many are one task.
inline constexpr size_t kTreeTileWords = 512;
inline constexpr size_t kSubtreeWords = size_t{1} << 14;

// The shape of forests for `count` points in blocks of `size`, a power of two.
// Short blocks stand side by side, as far as there are points for them.
BundleShape ForestShape(size_t size, size_t count);

// Needs transforms of size 2B. Once built, it may serve several threads. The
// calls fail only when they are cancelled.
class Forest {
 public:
  // The width must be a power of two. Missing points are 0, and levels skip the
  // nodes that hold no other. With `keep_spectra`, later calls take two fifths
  // fewer transforms. Reuses the memory of an earlier forest.
  absl::Status Build(TransformWorker& worker, Residues points,
                     BundleShape shape, bool keep_spectra);

  const BundleShape& shape() const { return shape_; }

  // (Q - 1) / z.
  Residues tail() const { return Tails(levels(), 0, shape_.words()); }
  const SeriesDivisor& divisor() const { return *divisor_; }

  // Replaces residues by their values at the given points.
  absl::Status Evaluate(TransformWorker& worker, MutableResidues bundle) const;

  // The same for one polynomial of any length, from its constant term up.
  absl::Status Evaluate(TransformWorker& worker, Residues f,
                        MutableResidues values) const;

  // Replaces weights c_i by the P for which P / Q is the sum of the fractions
  // c_i / (1 - x_i z). Missing points must have the weight 0.
  absl::Status SumFractions(TransformWorker& worker,
                            MutableResidues bundle) const;

 private:
  enum class Way : uint8_t { kUp, kDown };

  // A bundle of nodes with 2^level points each. Their children are two bundles
  // of half the size, which fill the same words one level down.
  struct Nodes {
    int level;
    size_t offset;
    BundleShape shape;
    // Whether they are themselves both children of the level above, as the
    // left and right half of each row.
    bool merged;
  };

  int levels() const;
  Nodes NodesAt(int level, size_t offset) const;
  Residues Tails(int level, size_t offset, size_t words) const;

  // Calls step(nodes, worker) on all nodes with given points.
  absl::Status Walk(
      TransformWorker& worker, Way way,
      absl::FunctionRef<void(const Nodes&, TransformWorker&)> step) const;

  // The spectrum of the tails of child 0 or 1, kept or made in `scratch`.
  const Spectrum& Child(const Nodes& nodes, size_t side,
                        TransformWorker& worker, Spectrum& scratch) const;
  size_t ChildIndex(const Nodes& nodes, size_t side) const;

  // Sets `parent` to the sum of the two `children` and z `product`.
  static void Join(const Nodes& nodes, TransformWorker& worker,
                   Spectrum& product, Residues children, uint64_t* parent);

  // Takes the last B terms of the series f / Q to the values of f.
  absl::Status Descend(TransformWorker& worker, MutableResidues bundle) const;

  BundleShape shape_;
  size_t given_ = 0;
  simd::Buffer tails_;  // Level by level, from the points up.
  std::vector<Spectrum> spectra_;
  std::optional<SeriesDivisor> divisor_;
};

// What the calls of a Forest take.
struct ForestCost {
  // For `alive` forests at once, with `given` points each.
  ForestCost(const TransformCost& transforms, BundleShape shape, size_t given,
             size_t alive = 1);

  bool keep_spectra;
  double build_seconds;
  double evaluate_seconds;  // Of residues.
  double block_seconds;     // For each further B terms of a polynomial.
  double sum_seconds;
  double bytes;          // Of one forest.
  double scratch_bytes;  // Of a worker.
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_TREE_FOREST_H_
