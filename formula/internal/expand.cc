#include "formula/internal/expand.h"

#include <cstdint>

#include "absl/types/span.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {

ExpansionOrder::ExpansionOrder(const Graph& graph,
                               absl::Span<const NodeId> roots)
    : uses_(CountUses(graph, roots)), flags_(uses_.size()) {
  for (NodeId id = 0; id < uses_.size(); ++id) {
    if (uses_[id] == 0) continue;
    const Node node = graph.nodes[id];
    if (!node.has_left()) {
      if (node.op != Op::kTerms) flags_[id] = kTerm;
      continue;
    }
    if (node.op == Op::kPower && graph.nodes[node.left].op == Op::kVariable) {
      flags_[id] = kTerm;
      continue;
    }
    int sums = 0;
    node.ForEachOperand([&](NodeId operand) { sums += !IsTerm(operand); });
    const bool adds = node.op == Op::kAdd || node.op == Op::kSubtract;
    if (node.op == Op::kInvert || (sums == 0 && !adds)) flags_[id] = kTerm;
    if (uses_[id] > 1) flags_[id] |= kListed;
    const bool walks = adds || node.op == Op::kNegate ||
                       (node.op == Op::kMultiply && sums < 2);
    if (walks) continue;
    flags_[id] |= kListed | kComputed;
    node.ForEachOperand([&](NodeId operand) { flags_[operand] |= kListed; });
  }
}

bool IsSumOfTerms(const Graph& graph) {
  const ExpansionOrder order(graph, graph.outputs);
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    const bool scales_sum =
        graph.nodes[id].op == Op::kMultiply && !order.IsTerm(id);
    if (order.uses(id) > 0 && (order.IsListed(id) || scales_sum)) return false;
  }
  return true;
}

}  // namespace mme::formula_internal
