// Expression graphs, apart from their constants: what a Support is to a
// polynomial. Every pass over one is a loop, so no depth is too great.

#ifndef MME_FORMULA_INTERNAL_GRAPH_H_
#define MME_FORMULA_INTERNAL_GRAPH_H_

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/support.h"

namespace mme::formula_internal {

using NodeId = uint32_t;

inline constexpr NodeId kNoNode = ~NodeId{0};

// The most nodes in a graph, its derivatives or its compiled form.
inline constexpr size_t kMaxNodes = size_t{1} << 28;

enum class Op : uint8_t {
  kVariable,     // Variable `right`.
  kConstant,     // Constant `right`.
  kInteger,      // The sum of `right` ones.
  kCoefficient,  // That of term `right` of polynomial `left`.
  kTerms,        // Polynomial `right`, which is expanded.
  kPartial,      // The derivative of a kTerms or kPartial by variable `right`.
  kNegate,
  kInvert,  // Has no value unless its operand is a unit.
  kPower,   // To the exponent `right`, which may be 0.
  kAdd,
  kSubtract,
  kMultiply,
};

// A node has a value only where all its operands have one.
struct Node {
  Op op;
  NodeId left = 0;
  uint64_t right = 0;

  bool has_left() const { return op >= Op::kPartial; }
  bool has_right() const { return op >= Op::kAdd; }
  bool is_number() const { return op >= Op::kConstant && op < Op::kTerms; }

  template <typename Visit>
  void ForEachOperand(Visit visit) const {
    if (has_left()) visit(left);
    if (has_right()) visit(static_cast<NodeId>(right));
  }

  // The same operation on the operands image[operand].
  Node On(absl::Span<const NodeId> image) const {
    return {op, has_left() ? image[left] : left,
            has_right() ? image[right] : right};
  }

  friend bool operator==(const Node&, const Node&) = default;
};

// Operands come before their users. Nodes that no output needs may be present.
struct Graph {
  size_t variables = 0;
  std::vector<Node> nodes = {};
  std::vector<NodeId> outputs = {};
  std::vector<Support> supports = {};  // Of the polynomials of kTerms.

  NodeId Append(Node node) {
    nodes.push_back(node);
    return static_cast<NodeId>(nodes.size() - 1);
  }
};

// Fails if so many nodes pass kMaxNodes.
absl::Status CheckNodes(double nodes);

// How often each node is one of the `roots`, or an operand of a node that they
// need.
std::vector<uint32_t> CountUses(const Graph& graph,
                                absl::Span<const NodeId> roots);

// For each node, whether it or anything below it is a kInvert.
std::vector<bool> FindQuotients(const Graph& graph);

// Whether an output has a division.
bool Divides(const Graph& graph);

// Whether each output is a kTerms.
bool IsExpanded(const Graph& graph);

// Builds a graph in which equal nodes are one. It applies no identity but
// a + b = b + a and a b = b a, so no division is ever lost.
class GraphBuilder {
 public:
  // Starts without nodes, in the variables and polynomials of `model`.
  explicit GraphBuilder(const Graph& model);

  const Graph& graph() const { return graph_; }
  Node operator[](NodeId id) const { return graph_.nodes[id]; }

  // The node's index, which is new unless it is present already.
  NodeId Make(Node node);

  NodeId Variable(size_t index) { return Make({Op::kVariable, 0, index}); }
  NodeId Integer(uint64_t n) { return Make({Op::kInteger, 0, n}); }
  NodeId Multiply(NodeId a, NodeId b) { return Make({Op::kMultiply, a, b}); }

  // kNoNode stands for an empty sum.
  NodeId Add(NodeId a, NodeId b) {
    if (a == kNoNode || b == kNoNode) return a == kNoNode ? b : a;
    return Make({Op::kAdd, a, b});
  }

  NodeId Power(NodeId base, uint64_t exponent) {
    return exponent == 1 ? base : Make({Op::kPower, base, exponent});
  }

  Graph Build(std::vector<NodeId> outputs) && {
    graph_.outputs = std::move(outputs);
    return std::move(graph_);
  }

 private:
  // The entry that holds `node`, or the empty one where it belongs.
  NodeId& EntryOf(Node node);

  Graph graph_;
  // Most nodes are the first user of their later operand, and are found there,
  // in the cache. Only the others are in the hash table.
  std::vector<NodeId> first_users_;
  std::vector<NodeId> table_ = std::vector<NodeId>(64, kNoNode);
  size_t hashed_ = 0;
};

// Copies the nodes that the outputs of `graph` need, each by copy(id, node),
// whose operands are copies already. Returns the outputs' copies.
template <typename Copy>
std::vector<NodeId> CopyNeeded(const Graph& graph, Copy copy) {
  std::vector<NodeId> image = CountUses(graph, graph.outputs);
  for (NodeId id = 0; id < image.size(); ++id) {
    if (image[id] > 0) image[id] = copy(id, graph.nodes[id].On(image));
  }
  std::vector<NodeId> outputs;
  outputs.reserve(graph.outputs.size());
  for (const NodeId output : graph.outputs) outputs.push_back(image[output]);
  return outputs;
}

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_GRAPH_H_
