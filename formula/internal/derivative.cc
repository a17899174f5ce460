#include "formula/internal/derivative.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {
namespace {

constexpr Node kOne = {Op::kInteger, 0, 1};

// The most new nodes for one node of a sweep, but for a polynomial.
constexpr double kNodesPerSweptNode = 5;

}  // namespace

bool Differentiator::HasVariable(NodeId id) {
  while (has_variable_.size() <= id) {
    const Node node = builder_[has_variable_.size()];
    bool found = node.op == Op::kVariable || node.op == Op::kTerms;
    node.ForEachOperand([&](NodeId x) { found |= has_variable_[x]; });
    has_variable_.push_back(found);
  }
  return has_variable_[id];
}

template <typename Visit>
void Differentiator::ForEachEdge(NodeId id, Visit visit) {
  const Node node = builder_[id];
  const auto right = static_cast<NodeId>(node.right);
  const auto edge = [&](NodeId operand, auto factor, bool negated = false) {
    if (HasVariable(operand)) visit(operand, factor, negated);
  };
  const auto one = [&] { return builder_.Make(kOne); };
  switch (node.op) {
    case Op::kTerms:
    case Op::kPartial: {
      Node terms = node;
      while (terms.op == Op::kPartial) terms = builder_[terms.left];
      const auto degrees = builder_.graph().supports[terms.right].degrees();
      for (size_t v = 0; v < degrees.size(); ++v) {
        if (degrees[v] == 0) continue;
        edge(builder_.Variable(v),
             [&] { return builder_.Make({Op::kPartial, id, v}); });
      }
      break;
    }
    case Op::kNegate:
      edge(node.left, one, /*negated=*/true);
      break;
    case Op::kInvert:
      edge(node.left, [&] { return builder_.Power(id, 2); }, /*negated=*/true);
      break;
    case Op::kPower:
      if (node.right == 0) break;
      edge(node.left, [&] {
        if (node.right == 1) return one();
        return builder_.Multiply(builder_.Integer(node.right),
                                 builder_.Power(node.left, node.right - 1));
      });
      break;
    case Op::kAdd:
    case Op::kSubtract:
      edge(node.left, one);
      edge(right, one, /*negated=*/node.op == Op::kSubtract);
      break;
    case Op::kMultiply:
      if (node.left == right) {
        edge(right,
             [&] { return builder_.Multiply(builder_.Integer(2), right); });
        break;
      }
      edge(node.left, [&] { return right; });
      edge(right, [&] { return node.left; });
      break;
    default:
      break;
  }
}

NodeId Differentiator::Accumulate(NodeId sum, NodeId a, NodeId b,
                                  bool negated) {
  NodeId product = builder_[a] == kOne ? b : a;
  if (builder_[a] != kOne && builder_[b] != kOne) {
    product = builder_.Multiply(a, b);
  }
  if (!negated) return builder_.Add(sum, product);
  return builder_.Make(sum == kNoNode ? Node{Op::kNegate, product}
                                      : Node{Op::kSubtract, sum, product});
}

std::vector<NodeId> Differentiator::Below(NodeId root) {
  seen_.resize(builder_.graph().nodes.size());
  std::vector<NodeId> found;
  const auto find = [&](NodeId id) {
    if (seen_[id] || !HasVariable(id)) return;
    seen_[id] = true;
    found.push_back(id);
  };
  find(root);
  for (size_t i = 0; i < found.size(); ++i) {
    builder_[found[i]].ForEachOperand(find);
  }
  for (const NodeId id : found) seen_[id] = false;
  std::ranges::sort(found);
  return found;
}

Differentiator::Partials Differentiator::Reverse(NodeId root) {
  const std::vector<NodeId> below = Below(root);
  adjoints_.resize(builder_.graph().nodes.size(), kNoNode);
  Partials partials;
  const auto adjoint_of = [&](NodeId id) -> NodeId& {
    if (builder_[id].op != Op::kVariable) return adjoints_[id];
    return partials.try_emplace(builder_[id].right, kNoNode).first->second;
  };
  if (!below.empty()) adjoint_of(root) = builder_.Make(kOne);
  for (size_t i = below.size(); i-- > 0;) {
    const NodeId adjoint = std::exchange(adjoints_[below[i]], kNoNode);
    if (adjoint == kNoNode) continue;
    ForEachEdge(below[i], [&](NodeId operand, auto factor, bool negated) {
      NodeId& sum = adjoint_of(operand);
      sum = Accumulate(sum, adjoint, factor(), negated);
    });
  }
  return partials;
}

std::vector<NodeId> Differentiator::Forward(size_t nodes, size_t variable) {
  std::vector<NodeId> tangents(nodes, kNoNode);
  const auto tangent_of = [&](NodeId id) {
    if (builder_[id].op != Op::kVariable) return tangents[id];
    return builder_[id].right == variable ? builder_.Make(kOne) : kNoNode;
  };
  for (NodeId id = 0; id < nodes; ++id) {
    NodeId sum = tangent_of(id);
    ForEachEdge(id, [&](NodeId operand, auto factor, bool negated) {
      const NodeId tangent = tangent_of(operand);
      if (tangent != kNoNode) sum = Accumulate(sum, tangent, factor(), negated);
    });
    tangents[id] = sum;
  }
  return tangents;
}

absl::StatusOr<Graph> Differentiate(const Graph& graph) {
  GraphBuilder builder(graph);
  const std::vector<NodeId> values =
      CopyNeeded(graph, [&](NodeId, Node node) { return builder.Make(node); });
  const std::vector<bool> divides = FindQuotients(builder.graph());
  const size_t nodes = builder.graph().nodes.size();
  const size_t columns = graph.variables + 1;

  Differentiator differentiator(builder);
  const double forward = static_cast<double>(nodes) * graph.variables;
  double reverse = 0;
  for (size_t i = 0; i < values.size() && reverse <= forward; ++i) {
    reverse += static_cast<double>(differentiator.Below(values[i]).size());
  }
  MME_RETURN_IF_ERROR(CheckNodes(
      kNodesPerSweptNode *
      (std::min(forward, reverse) +
       static_cast<double>(values.size() + graph.supports.size()) * columns)));

  std::vector<NodeId> outputs(values.size() * columns, kNoNode);
  if (reverse <= forward) {
    for (size_t i = 0; i < values.size(); ++i) {
      for (const auto& [v, partial] : differentiator.Reverse(values[i])) {
        outputs[i * columns + 1 + v] = partial;
      }
    }
  } else {
    for (size_t v = 0; v < graph.variables; ++v) {
      const std::vector<NodeId> tangents = differentiator.Forward(nodes, v);
      for (size_t i = 0; i < values.size(); ++i) {
        outputs[i * columns + 1 + v] = tangents[values[i]];
      }
    }
  }

  const NodeId zero = builder.Integer(0);
  for (size_t i = 0; i < values.size(); ++i) {
    // Zero times the value has the value's poles.
    const NodeId poles =
        divides[values[i]] ? builder.Multiply(zero, values[i]) : kNoNode;
    outputs[i * columns] = values[i];
    for (NodeId& partial :
         absl::MakeSpan(outputs).subspan(i * columns + 1, graph.variables)) {
      partial = builder.Add(partial, poles);
      if (partial == kNoNode) partial = zero;
    }
  }
  return std::move(builder).Build(std::move(outputs));
}

}  // namespace mme::formula_internal
