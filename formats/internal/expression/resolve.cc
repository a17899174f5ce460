#include "formats/internal/expression/resolve.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <queue>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/pages.h"
#include "base/internal/status_macros.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "formats/internal/binding.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/expressions.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/text/place.h"
#include "formats/read_options.h"
#include "formula/internal/circuit.h"
#include "formula/internal/expand.h"
#include "formula/internal/expansion_size.h"
#include "formula/internal/expression.h"
#include "formula/internal/graph.h"
#include "formula/internal/simplify.h"
#include "oracles/real.h"

namespace mme::formats_internal {
namespace {

using Circuit = formula_internal::Circuit<Scalar>;

absl::Status CheckValid(const Scalar& value) {
  MME_RETURN_IF_ERROR(value.real.status());
  return value.imag.status();
}

formula_internal::ExpansionLimits LimitsOf(const ReadLimits& limits) {
  return {.number_bits = static_cast<double>(limits.number_bits),
          .terms = limits.expansion_terms,
          .bits = limits.expansion_bits,
          .work = limits.expansion_work};
}

absl::Status DegreeTooLarge() {
  return PastLimit("the degree is too large: the limit is 2^63");
}

// The graph of those nodes alone, whose output is the last.
Graph Subgraph(const Graph& graph, absl::Span<const NodeId> nodes) {
  const auto position = [&](NodeId id) {
    return std::ranges::lower_bound(nodes, id) - nodes.begin();
  };
  Graph part = {.variables = graph.variables,
                .outputs = {static_cast<NodeId>(nodes.size() - 1)}};
  part.nodes.reserve(nodes.size());
  for (const NodeId id : nodes) {
    Node node = graph.nodes[id];
    if (node.has_left()) node.left = position(node.left);
    if (node.has_right()) node.right = position(node.right);
    part.nodes.push_back(node);
  }
  return part;
}

// Rewrites a graph of literals, names and calls to one of constants and
// variables, in place.
class Resolver {
 public:
  // `origins` gives each node's index in `parsed`, unless they are the same.
  Resolver(const Expressions& parsed, Graph& graph,
           absl::Span<const NodeId> origins, VariableMap map,
           Arithmetic& arithmetic)
      : parsed_(parsed),
        graph_(graph),
        origins_(origins),
        map_(map),
        arithmetic_(arithmetic),
        folder_(graph, constants_, CountUses(graph, graph.outputs), arithmetic,
                LimitsOf(arithmetic.limits())) {}

  // Returns the constants.
  absl::StatusOr<std::vector<Scalar>> Run() && {
    base_internal::ReserveLarge(
        constants_, std::min(parsed_.literals.size(), graph_.nodes.size()) + 8);
    for (NodeId id = 0; id < graph_.nodes.size(); ++id) {
      if (!folder_.IsNeeded(id)) continue;
      const NodeId origin = origins_.empty() ? id : origins_[id];
      const bool is_power = graph_.nodes[id].op == Op::kPower;
      absl::Status status = Take(id, origin);
      // One power may take as long as thousands of other nodes.
      if (id % 4096 == 4095 || is_power) status.Update(arithmetic_.Poll());
      if (!status.ok()) return AtOffset(parsed_.offsets[origin], status);
    }
    return std::move(constants_);
  }

 private:
  absl::Status Take(NodeId id, NodeId origin) {
    Node& node = graph_.nodes[id];
    if (node.op == Op::kConstant) {
      Literal literal = parsed_.literals[node.right];
      MME_RETURN_IF_ERROR(arithmetic_.Embed(literal));
      return Set(id, Scalar{std::move(literal.value)});
    }
    if (node.op == Op::kInteger) {
      return Set(id, arithmetic_.FromInteger(node.right));
    }
    if (node.op == Op::kVariable) {
      if (map_.empty() || map_[node.right] == kNoVariable) {
        return Set(id, arithmetic_.Constant(parsed_.names[node.right].text));
      }
      node.right = map_[node.right];
      return absl::OkStatus();
    }
    if (const Call* call = parsed_.FindCall(origin)) return TakeCall(id, *call);
    MME_RETURN_IF_ERROR(folder_.Fold(id));
    if (node.op == Op::kConstant) return CheckValid(constants_[node.right]);
    return node.op == Op::kPower && node.right > kMaxExponent
               ? DegreeTooLarge()
               : absl::OkStatus();
  }

  absl::Status Set(NodeId id, absl::StatusOr<Scalar> value) {
    MME_RETURN_IF_ERROR(value.status());
    MME_RETURN_IF_ERROR(CheckValid(*value));
    folder_.SetConstant(id, *std::move(value));
    return absl::OkStatus();
  }

  absl::Status TakeCall(NodeId id, const Call& call) {
    const Node node = graph_.nodes[id];
    const absl::StatusOr<Scalar> operand =
        ValueOf(node.has_right() ? node.right : node.left);
    if (!operand.ok() && !absl::IsInvalidArgument(operand.status())) {
      return operand.status();
    }
    if (call.action == Action::kModulo) {
      if (!operand.ok() || !IsZero(*operand)) {
        return BadInput(
            "the modulus of this Mod is not the one in use; pass it "
            "as --mod, or as --ext if it is a polynomial");
      }
      graph_.nodes[id] = {Op::kPower, node.left, 1};
      return folder_.Fold(id);
    }
    if (call.action == Action::kApply) {
      if (operand.ok())
        return Set(id, arithmetic_.Apply(call.function, *operand));
      return BadInput(
          "this is not a polynomial or a quotient: it has a function of an "
          "expression with a variable");
    }
    if (!operand.ok()) {
      if (call.exponent.real.is_integer() && IsZero(call.exponent.imag)) {
        return DegreeTooLarge();
      }
      return BadInput(
          "this is not a polynomial or a quotient: it has a fractional power "
          "of an expression with a variable");
    }
    const double base_bits = arithmetic_.SizeOf(*operand).bits();
    if (base_bits > 0) {
      MME_RETURN_IF_ERROR(formula_internal::CheckLimit(
          base_bits * std::abs(call.exponent.real.ToDouble()),
          arithmetic_.limits().number_bits, "a number is", "bits"));
    }
    return Set(id, arithmetic_.Power(*operand, call.exponent));
  }

  // Fails, as an invalid argument, unless the node's variables cancel.
  absl::StatusOr<Scalar> ValueOf(NodeId id) const {
    if (graph_.nodes[id].op == Op::kConstant) {
      return constants_[graph_.nodes[id].right];
    }
    Graph part = Subgraph(graph_, NodesBelow(graph_, id));
    std::vector<Scalar> constants;
    for (Node& node : part.nodes) {
      if (node.op != Op::kConstant) continue;
      constants.push_back(constants_[node.right]);
      node.right = constants.size() - 1;
    }
    const Circuit circuit(std::move(part), std::move(constants), {});
    MME_ASSIGN_OR_RETURN(
        const auto expanded,
        formula_internal::Expand(circuit, circuit.graph().outputs, arithmetic_,
                                 LimitsOf(arithmetic_.limits()),
                                 arithmetic_.context()));
    const Polynomial<Scalar>& f = expanded[0];
    if (f.support().total_degree() > 0) return BadInput("it has a variable");
    return f.terms() == 0 ? Scalar() : f.coefficients()[0];
  }

  const Expressions& parsed_;
  Graph& graph_;
  absl::Span<const NodeId> origins_;
  VariableMap map_;
  Arithmetic& arithmetic_;
  std::vector<Scalar> constants_;
  formula_internal::Folder<Scalar> folder_;
};

}  // namespace

absl::StatusOr<Resolved> Resolve(Expressions parsed, VariableMap map,
                                 size_t variables, Arithmetic& arithmetic) {
  Graph graph = std::move(parsed.graph);
  graph.variables = variables;
  MME_ASSIGN_OR_RETURN(std::vector<Scalar> constants,
                       Resolver(parsed, graph, {}, map, arithmetic).Run());
  if (!parsed.calls.empty()) {  // The folder has freed all other operands.
    std::vector<Polynomial<Scalar>> none;
    formula_internal::ClearUnused(graph, constants, none);
  }
  return Resolved{Circuit(std::move(graph), std::move(constants), {}),
                  std::move(parsed.offsets)};
}

absl::StatusOr<std::vector<Polynomial<Scalar>>> Expand(
    const Resolved& resolved, const Arithmetic& arithmetic,
    const ReadLimits& limits) {
  const std::vector<NodeId>& outputs = resolved.circuit.graph().outputs;
  auto polynomials =
      formula_internal::Expand(resolved.circuit, outputs, arithmetic,
                               LimitsOf(limits), arithmetic.context());
  if (!polynomials.ok()) {
    const absl::Status& status = polynomials.status();
    return AtOffset(resolved.offsets[formula_internal::BlamedNode(status)],
                    absl::Status(status.code(), status.message()));
  }
  for (size_t i = 0; i < outputs.size(); ++i) {
    for (const Scalar& coefficient : (*polynomials)[i].coefficients()) {
      const absl::Status status = CheckValid(coefficient);
      if (!status.ok()) return AtOffset(resolved.offsets[outputs[i]], status);
    }
  }
  return polynomials;
}

std::vector<NodeId> NodesBelow(const Graph& graph, NodeId root) {
  std::vector<NodeId> nodes;
  std::priority_queue<NodeId> waiting;
  for (waiting.push(root); !waiting.empty();) {
    const NodeId id = waiting.top();
    waiting.pop();
    if (!nodes.empty() && nodes.back() == id) continue;
    nodes.push_back(id);
    graph.nodes[id].ForEachOperand([&](NodeId x) { waiting.push(x); });
  }
  std::ranges::reverse(nodes);
  return nodes;
}

absl::StatusOr<Scalar> EvaluateConstant(const Expressions& parsed,
                                        absl::Span<const NodeId> nodes,
                                        Arithmetic& arithmetic) {
  Graph graph = Subgraph(parsed.graph, nodes);
  MME_ASSIGN_OR_RETURN(std::vector<Scalar> constants,
                       Resolver(parsed, graph, nodes, {}, arithmetic).Run());
  return std::move(constants[graph.nodes.back().right]);
}

}  // namespace mme::formats_internal
