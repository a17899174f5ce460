#include "formula/internal/expression.h"

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/support.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {
namespace {

// Operands that die with their user wait in a list for the outermost call.
void DeleteExpression(Expression* expression) {
  thread_local Expression* waiting = nullptr;
  thread_local bool deleting = false;
  expression->next_to_delete = std::exchange(waiting, expression);
  if (std::exchange(deleting, true)) return;
  while (waiting != nullptr) {
    delete std::exchange(waiting, waiting->next_to_delete);
  }
  deleting = false;
}

class Flattener {
 public:
  absl::StatusOr<Flattened> Run(absl::Span<const Expression* const> roots) && {
    Graph& graph = flat_.graph;
    for (const Expression* root : roots) {
      graph.variables = std::max(graph.variables, root->variables);
      for (std::vector<const Expression*> path = {root}; !path.empty();) {
        const Expression* const top = path.back();
        if (const Expression* operand = NextOperand(*top)) {
          path.push_back(operand);
          continue;
        }
        if (!nodes_.contains(top)) {
          const NodeId node = Append(*top);
          nodes_.emplace(top, node);
        }
        path.pop_back();
        if (graph.nodes.size() > kMaxNodes) break;
      }
      MME_RETURN_IF_ERROR(CheckNodes(graph.nodes.size()));
      graph.outputs.push_back(nodes_.at(root));
    }
    if (graph.variables <= kMaxVariables) return std::move(flat_);
    return absl::InvalidArgumentError(absl::StrCat(
        "the formula has ", graph.variables, " variables; the limit is 2^24"));
  }

 private:
  const Expression* NextOperand(const Expression& user) const {
    for (const Expression* operand : {user.left.get(), user.right.get()}) {
      if (operand != nullptr && !nodes_.contains(operand)) return operand;
    }
    return nullptr;
  }

  NodeId Append(const Expression& expression) {
    Node node = expression.node;
    if (expression.graph != nullptr) {
      const auto [outputs, is_new] =
          circuits_.try_emplace(expression.numbers.get());
      if (is_new) outputs->second = AppendCircuit(expression);
      return outputs->second[node.right];
    }
    if (node.op == Op::kConstant) {
      node.right = constants_++;
      flat_.sources.push_back(&expression);
    }
    if (node.has_left()) node.left = nodes_.at(expression.left.get());
    if (node.has_right()) node.right = nodes_.at(expression.right.get());
    return flat_.graph.Append(node);
  }

  std::vector<NodeId> AppendCircuit(const Expression& source) {
    std::vector<Support>& supports = flat_.graph.supports;
    std::vector<NodeId> outputs =
        CopyNeeded(*source.graph, [&](NodeId, Node node) {
          if (node.op == Op::kConstant) node.right += constants_;
          if (node.op == Op::kTerms) node.right += supports.size();
          return flat_.graph.Append(node);
        });
    constants_ += source.node.left;
    supports.insert(supports.end(), source.graph->supports.begin(),
                    source.graph->supports.end());
    flat_.sources.push_back(&source);
    return outputs;
  }

  Flattened flat_;
  size_t constants_ = 0;
  absl::flat_hash_map<const Expression*, NodeId> nodes_;
  absl::flat_hash_map<const void*, std::vector<NodeId>> circuits_;
};

}  // namespace

ExpressionPtr MakeExpression(Expression expression) {
  for (const Expression* x : {expression.left.get(), expression.right.get()}) {
    if (x == nullptr) continue;
    expression.variables = std::max(expression.variables, x->variables);
  }
  return {new Expression(std::move(expression)), &DeleteExpression};
}

absl::StatusOr<Flattened> Flatten(absl::Span<const Expression* const> roots) {
  if (roots.empty()) return absl::InvalidArgumentError("there is no formula");
  return Flattener().Run(roots);
}

bool IsWholeCircuit(absl::Span<const Expression* const> roots) {
  if (roots.empty() || roots[0]->graph == nullptr) return false;
  for (size_t i = 0; i < roots.size(); ++i) {
    if (roots[i]->numbers != roots[0]->numbers || roots[i]->node.right != i) {
      return false;
    }
  }
  return roots.size() == roots[0]->graph->outputs.size();
}

}  // namespace mme::formula_internal
