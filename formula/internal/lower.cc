#include "formula/internal/lower.h"

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/pages.h"
#include "base/internal/status_macros.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {
namespace {

// Plus or minus a node, times a number unless that is kNoNode.
struct Multiple {
  NodeId node = kNoNode;
  NodeId number = kNoNode;
  bool negated = false;
};

class Lowering {
 public:
  explicit Lowering(const Graph& graph)
      : graph_(graph), builder_(graph), divides_(FindQuotients(graph)) {}

  absl::StatusOr<Graph> Run() && {
    const std::vector<uint32_t> uses = CountUses(graph_, graph_.outputs);
    values_ = base_internal::LargeVector<Multiple>(uses.size());
    for (size_t id = 0; id < uses.size(); ++id) {
      if (uses[id] == 0) continue;
      const Multiple value = Lowered(graph_.nodes[id]);
      values_[id] = uses[id] == 1 ? value : Multiplied(value);
      if (builder_.graph().nodes.size() > kMaxNodes) break;
    }
    MME_RETURN_IF_ERROR(CheckNodes(builder_.graph().nodes.size()));
    std::vector<NodeId> outputs;
    for (const NodeId output : graph_.outputs) {
      const Multiple value = Multiplied(values_[output]);
      outputs.push_back(value.negated ? builder_.Make({Op::kNegate, value.node})
                                      : value.node);
    }
    return std::move(builder_).Build(std::move(outputs));
  }

 private:
  Multiple Lowered(Node node) {
    if (!node.has_left()) return {builder_.Make(node)};
    Multiple a = values_[node.left];
    switch (node.op) {
      case Op::kNegate:
        a.negated = !a.negated;
        return a;
      case Op::kInvert:
        a = Multiplied(a);
        return {builder_.Make({Op::kInvert, a.node}), kNoNode, a.negated};
      case Op::kPower:
        if (node.right == 0) return ZerothPower(node.left);
        a = Multiplied(a);
        return {Power(a.node, node.right), kNoNode,
                a.negated && node.right % 2 == 1};
      case Op::kMultiply:
        return Product(a, values_[node.right]);
      default:
        Multiple b = values_[node.right];
        b.negated ^= node.op == Op::kSubtract;
        return Sum(Multiplied(a), Multiplied(b));
    }
  }

  Multiple Multiplied(Multiple a) {
    if (a.number == kNoNode) return a;
    return {builder_.Multiply(a.number, a.node), kNoNode, a.negated};
  }

  Multiple Sum(Multiple a, Multiple b) {
    if (b.node < a.node) std::swap(a, b);
    const Op op = a.negated == b.negated ? Op::kAdd : Op::kSubtract;
    return {builder_.Make({op, a.node, b.node}), kNoNode, a.negated};
  }

  Multiple Product(Multiple a, Multiple b) {
    const bool negated = a.negated != b.negated;
    const auto is_number = [&](Multiple x) {
      return x.number == kNoNode && builder_[x.node].is_number();
    };
    if (is_number(b)) std::swap(a, b);
    if (is_number(a)) return {Multiplied(b).node, a.node, negated};
    if (a.number == kNoNode) std::swap(a, b);
    return {builder_.Multiply(a.node, Multiplied(b).node), a.number, negated};
  }

  // A run of exponents takes one product each, and a lone one is binary
  // powering. The recursion is at most 128 deep.
  NodeId Power(NodeId base, uint64_t exponent) {
    if (exponent == 1) return base;
    if (exponent % 2 == 1) {
      return builder_.Multiply(Power(base, exponent - 1), base);
    }
    const NodeId root = Power(base, exponent / 2);
    return builder_.Multiply(root, root);
  }

  // It is 1, but has the poles of its base.
  Multiple ZerothPower(NodeId base) {
    const Multiple one = {builder_.Integer(1)};
    if (!divides_[base]) return one;
    return Sum(one, Multiplied(Product({builder_.Integer(0)}, values_[base])));
  }

  const Graph& graph_;
  GraphBuilder builder_;
  std::vector<bool> divides_;
  std::vector<Multiple> values_;
};

}  // namespace

absl::StatusOr<Graph> Lower(const Graph& graph) {
  return Lowering(graph).Run();
}

}  // namespace mme::formula_internal
