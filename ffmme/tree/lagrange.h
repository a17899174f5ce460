// Lagrange's formula on a forest: the polynomial with the values y_i is the sum
// of y_i / h'(x_i) times h / (x - x_i).
//
// Blocks may be short. Block j has points in its first counts[j] rows, and h
// has those roots alone.

#ifndef MME_FFMME_TREE_LAGRANGE_H_
#define MME_FFMME_TREE_LAGRANGE_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "crt/word_modulus.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"
#include "ffmme/tree/forest.h"

namespace mme::ffmme_internal {

// The bundle of the h'(x_i), with 0 where there is no point.
absl::StatusOr<std::vector<uint64_t>> DerivativeAtRoots(
    TransformWorker& worker, const Forest& forest,
    absl::Span<const size_t> counts);

// Inverts every residue but 0, in three products each. If one has no inverse,
// returns false and changes nothing.
bool InvertNonzero(const WordModulus& ring, MutableResidues residues);

// Replaces values by the residues of least degree that take them. `weights` are
// the inverses of the h'(x_i).
absl::Status InterpolateBlocks(TransformWorker& worker, const Forest& forest,
                               absl::Span<const size_t> counts,
                               Residues weights, MutableResidues bundle);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_TREE_LAGRANGE_H_
