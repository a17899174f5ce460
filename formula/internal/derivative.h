// Derivatives of a graph, as more of the same graph.

#ifndef MME_FORMULA_INTERNAL_DERIVATIVE_H_
#define MME_FORMULA_INTERNAL_DERIVATIVE_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {

// Adds derivatives to a builder, which must outlive it. kNoNode stands for a
// derivative that is zero.
class Differentiator {
 public:
  // The derivatives that are not zero, by variable.
  using Partials = absl::flat_hash_map<size_t, NodeId>;

  explicit Differentiator(GraphBuilder& builder) : builder_(builder) {}

  // The nodes that `root` needs and that have a variable, rising.
  std::vector<NodeId> Below(NodeId root);

  // All derivatives of one node, by a reverse sweep (Baur and Strassen, "The
  // Complexity of Partial Derivatives", 1983).
  Partials Reverse(NodeId root);

  // One derivative of all the first `nodes` nodes, by a forward sweep.
  std::vector<NodeId> Forward(size_t nodes, size_t variable);

 private:
  // Calls visit(operand, factor, negated), where plus or minus factor() is the
  // node's derivative by that operand, for those with a variable. The operands
  // of a polynomial are its variables.
  template <typename Visit>
  void ForEachEdge(NodeId id, Visit visit);

  // sum + a b, or sum - a b.
  NodeId Accumulate(NodeId sum, NodeId a, NodeId b, bool negated);

  bool HasVariable(NodeId id);

  GraphBuilder& builder_;
  std::vector<bool> has_variable_;
  std::vector<bool> seen_;        // All false between calls.
  std::vector<NodeId> adjoints_;  // All kNoNode between calls.
};

// The graph with each output followed by its derivative by each variable, by
// whichever sweep takes fewer operations. A derivative has a value only where
// its output has one. Fails past kMaxNodes.
absl::StatusOr<Graph> Differentiate(const Graph& graph);

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_DERIVATIVE_H_
