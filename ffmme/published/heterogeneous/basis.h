// What is computed once for a set of points: general position and heterogeneous
// bases, sections 3, 4.1 and 5 of the paper.

#ifndef MME_FFMME_PUBLISHED_HETEROGENEOUS_BASIS_H_
#define MME_FFMME_PUBLISHED_HETEROGENEOUS_BASIS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "ffmme/published/heterogeneous/field.h"
#include "ffmme/published/heterogeneous/weighted.h"

namespace mme::ffmme_internal::plane {

// B_0 to B_l, where B_i has the weight 2^i and B_l is a polynomial in x.
using Basis = std::vector<Weighted>;

// B_i for distinct points, given as pairs of elements: the least monic
// polynomial in the 2^i-ordering that vanishes on them. B_0 is axial instead,
// and missing if the points are not in general position. Takes O(n^2.5) time.
absl::StatusOr<std::optional<Weighted>> BasisElement(
    const Field& field, absl::Span<const uint64_t> points, size_t i,
    const base_internal::Context& context);

// The points from `begin` to before `end`. The halves of node j are the nodes
// 2 j and 2 j + 1.
struct Node {
  size_t index;
  size_t begin;
  size_t end;

  size_t size() const { return end - begin; }
  Node Half(size_t side) const {
    const size_t middle = (begin + end) / 2;
    return side == 0 ? Node{2 * index, begin, middle}
                     : Node{2 * index + 1, middle, end};
  }
};

// The points in recursive general position, with a basis at each node.
struct RecursiveBasis {
  Field field;
  Elements lambda;
  Elements points;           // The (x - lambda y, y), in `field`.
  std::vector<Basis> bases;  // Of each node with two points or more.

  Node root() const { return {1, 0, points.size() / (2 * field.words())}; }
};

// The degree of the extension in which a random lambda is likely to bring n
// points into recursive general position.
size_t ExtensionDegree(uint64_t p, size_t degree, size_t n);

// For at least one point over the field F_p[t] / (v); none may repeat. Stays in
// that field if it can.
absl::StatusOr<RecursiveBasis> BuildRecursiveBasis(
    uint64_t p, absl::Span<const uint64_t> v, const Elements& points,
    const base_internal::Context& context);

}  // namespace mme::ffmme_internal::plane

#endif  // MME_FFMME_PUBLISHED_HETEROGENEOUS_BASIS_H_
