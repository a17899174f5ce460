// What a Formula holds: operations on shared operands, down to constants and
// to the outputs of circuits.

#ifndef MME_FORMULA_INTERNAL_EXPRESSION_H_
#define MME_FORMULA_INTERNAL_EXPRESSION_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/polynomial.h"
#include "formula/internal/circuit.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {

struct Expression;
using ExpressionPtr = std::shared_ptr<const Expression>;

// With a `graph`, it is output node.right of that, and `numbers` is its
// Circuit, which has node.left constants. Otherwise it is `node` on the
// operands, and that of a kConstant is in `numbers`.
struct Expression {
  Node node;
  size_t variables = 0;
  ExpressionPtr left = nullptr;
  ExpressionPtr right = nullptr;
  const Graph* graph = nullptr;
  std::shared_ptr<const void> numbers = nullptr;
  Expression* next_to_delete = nullptr;
};

// Takes the most variables of it and its operands. The last owner frees an
// expression of any depth without recursion.
ExpressionPtr MakeExpression(Expression expression);

struct Flattened {
  Graph graph;
  // What the graph's constants and polynomials are, in their order: a constant
  // of its own, or all those of a circuit.
  std::vector<const Expression*> sources;
};

// Fails without a root, and past kMaxNodes.
absl::StatusOr<Flattened> Flatten(absl::Span<const Expression* const> roots);

// Whether the roots are all the outputs of one circuit, in their order.
bool IsWholeCircuit(absl::Span<const Expression* const> roots);

// Sets the numbers that no output needs to zero, so that they cannot make the
// values complex or irrational.
template <typename T>
void ClearUnused(Graph& graph, std::vector<T>& constants,
                 std::vector<Polynomial<T>>& polynomials) {
  const std::vector<uint32_t> uses = CountUses(graph, graph.outputs);
  std::vector<bool> is_used(constants.size() + polynomials.size());
  for (size_t id = 0; id < uses.size(); ++id) {
    const Node node = graph.nodes[id];
    if (uses[id] == 0) continue;
    if (node.op == Op::kConstant) is_used[node.right] = true;
    if (node.op == Op::kTerms) is_used[constants.size() + node.right] = true;
  }
  for (size_t i = 0; i < constants.size(); ++i) {
    if (!is_used[i]) constants[i] = T();
  }
  for (size_t i = 0; i < polynomials.size(); ++i) {
    if (is_used[constants.size() + i]) continue;
    polynomials[i] = Polynomial<T>(graph.variables);
    graph.supports[i] = polynomials[i].support();
  }
}

template <typename T>
absl::StatusOr<Circuit<T>> ToCircuit(
    absl::Span<const Expression* const> roots) {
  const auto circuit_of = [](const Expression* source) -> const Circuit<T>& {
    return *static_cast<const Circuit<T>*>(source->numbers.get());
  };
  if (IsWholeCircuit(roots)) return circuit_of(roots[0]);
  MME_ASSIGN_OR_RETURN(Flattened flat, Flatten(roots));
  std::vector<T> constants;
  std::vector<Polynomial<T>> polynomials;
  for (const Expression* source : flat.sources) {
    if (source->graph == nullptr) {
      constants.push_back(*static_cast<const T*>(source->numbers.get()));
      continue;
    }
    const Circuit<T>& circuit = circuit_of(source);
    constants.insert(constants.end(), circuit.constants().begin(),
                     circuit.constants().end());
    for (Polynomial<T> f : circuit.polynomials()) {
      Support& support = flat.graph.supports[polynomials.size()];
      if (f.variables() < flat.graph.variables) {
        MME_ASSIGN_OR_RETURN(
            f, MapMonomials(f, flat.graph.variables,
                            [](Monomial same, std::vector<Power>& image) {
                              image.assign(same.begin(), same.end());
                            }));
      }
      support = f.support();
      polynomials.push_back(std::move(f));
    }
  }
  ClearUnused(flat.graph, constants, polynomials);
  return Circuit<T>(std::move(flat.graph), std::move(constants),
                    std::move(polynomials));
}

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_EXPRESSION_H_
