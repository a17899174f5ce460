// The polynomials of a basis at one argument, as nodes of a graph.
//
// A ball cannot see that the errors of a three-term recurrence cancel, so its
// radius would gain up to 1.3 bits a step. These formulas have logarithmic
// depth instead.

#ifndef MME_FORMULA_INTERNAL_BASIS_VALUES_H_
#define MME_FORMULA_INTERNAL_BASIS_VALUES_H_

#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "base/number.h"
#include "formula/basis.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {

// Appends to a graph, which must outlive it. It may leave unused nodes there.
class BasisValues {
 public:
  // For degrees up to `degree`. Fails past kMaxNodes, and if that polynomial
  // does not exist in the `characteristic`.
  static absl::StatusOr<BasisValues> Create(PolynomialBasis basis, NodeId x,
                                            uint64_t degree,
                                            const Integer& characteristic,
                                            Graph& graph);

  // For a degree of at least 1.
  NodeId OfDegree(uint64_t degree);

 private:
  BasisValues(PolynomialBasis basis, NodeId x, Graph& graph)
      : basis_(basis), x_(x), graph_(&graph) {}

  NodeId Chebyshev(uint64_t degree);

  PolynomialBasis basis_;
  NodeId x_;
  Graph* graph_;
  std::vector<NodeId> table_;  // By degree, where a recurrence gives them all.
  absl::flat_hash_map<uint64_t, NodeId> known_;  // Otherwise.
};

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_BASIS_VALUES_H_
