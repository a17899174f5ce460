#include "formula/internal/series_graph.h"

#include <cstddef>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/support.h"
#include "formula/basis.h"
#include "formula/internal/basis_values.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {
namespace {

// Takes terms in lexicographic order. Those whose monomials start with the same
// powers are neighbours then, and are summed before they are multiplied.
class NestedSum {
 public:
  NestedSum(std::vector<BasisValues> values, Graph& graph)
      : values_(std::move(values)), graph_(graph) {}

  void Add(NodeId coefficient, Monomial monomial) {
    size_t shared = 0;
    while (shared < monomial.size() && shared < powers_.size() &&
           monomial[shared] == powers_[shared]) {
      ++shared;
    }
    CloseFrom(shared);
    powers_.assign(monomial.begin(), monomial.end());
    sums_.resize(powers_.size() + 1, kNoNode);
    Accumulate(coefficient);
  }

  NodeId Finish() && {
    CloseFrom(0);
    return sums_[0] == kNoNode ? graph_.Append({Op::kInteger}) : sums_[0];
  }

 private:
  void Accumulate(NodeId term) {
    NodeId& sum = sums_.back();
    sum = sum == kNoNode ? term : graph_.Append({Op::kAdd, sum, term});
  }

  void CloseFrom(size_t level) {
    for (; powers_.size() > level; powers_.pop_back()) {
      const auto [variable, degree] = powers_.back();
      const NodeId value = values_[variable].OfDegree(degree);
      const NodeId term = graph_.Append({Op::kMultiply, sums_.back(), value});
      sums_.pop_back();
      Accumulate(term);
    }
  }

  std::vector<BasisValues> values_;
  Graph& graph_;
  std::vector<Power> powers_;  // Of the last term.
  // Sum i is yet to be multiplied by the values of the first i powers.
  std::vector<NodeId> sums_ = {kNoNode};
};

std::vector<NodeId> AppendLeaves(Op op, size_t count, Graph& graph) {
  std::vector<NodeId> leaves(count);
  for (size_t i = 0; i < count; ++i) leaves[i] = graph.Append({op, 0, i});
  return leaves;
}

}  // namespace

absl::Status CheckBases(size_t bases, size_t variables) {
  if (bases == 1 || bases == variables) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("there are ", bases, " bases for ", variables, " variable",
                   variables == 1 ? "" : "s", "; give one, or one for each"));
}

absl::StatusOr<NodeId> AppendSeries(const Support& support,
                                    absl::Span<const NodeId> coefficients,
                                    absl::Span<const NodeId> arguments,
                                    absl::Span<const PolynomialBasis> bases,
                                    const Integer& characteristic,
                                    Graph& graph) {
  std::vector<BasisValues> values;
  for (size_t v = 0; v < support.variables(); ++v) {
    MME_ASSIGN_OR_RETURN(
        BasisValues next,
        BasisValues::Create(bases[bases.size() == 1 ? 0 : v], arguments[v],
                            support.degrees()[v], characteristic, graph));
    values.push_back(std::move(next));
  }
  NestedSum sum(std::move(values), graph);
  support.ForEachTerm([&](size_t term, Monomial monomial) {
    if (graph.nodes.size() <= kMaxNodes) sum.Add(coefficients[term], monomial);
  });
  const NodeId series = std::move(sum).Finish();
  MME_RETURN_IF_ERROR(CheckNodes(graph.nodes.size()));
  return series;
}

absl::StatusOr<Graph> SeriesGraph(const Support& support,
                                  absl::Span<const PolynomialBasis> bases,
                                  const Integer& characteristic) {
  MME_RETURN_IF_ERROR(CheckNodes(3 * static_cast<double>(support.terms())));
  Graph graph = {.variables = support.variables()};
  const auto arguments = AppendLeaves(Op::kVariable, graph.variables, graph);
  const auto coefficients = AppendLeaves(Op::kConstant, support.terms(), graph);
  MME_ASSIGN_OR_RETURN(const NodeId series,
                       AppendSeries(support, coefficients, arguments, bases,
                                    characteristic, graph));
  graph.outputs = {series};
  return graph;
}

absl::StatusOr<Graph> MapIntervals(const Graph& graph,
                                   absl::Span<const size_t> variables,
                                   size_t first_end) {
  Graph mapped = {.variables = graph.variables};
  const auto append = [&](Op op, NodeId a, NodeId b = 0) {
    return mapped.Append({op, a, b});
  };
  absl::flat_hash_map<size_t, NodeId> images;
  for (const size_t variable : variables) {
    if (variable >= graph.variables || images.contains(variable)) {
      return absl::InvalidArgumentError(absl::StrCat(
          "variable ", variable,
          variable < graph.variables ? " has two intervals"
                                     : " has an interval, but does not exist"));
    }
    const NodeId x = mapped.Append({Op::kVariable, 0, variable});
    const NodeId from = mapped.Append({Op::kConstant, 0, first_end++});
    const NodeId to = mapped.Append({Op::kConstant, 0, first_end++});
    const NodeId twice = append(Op::kAdd, x, x);
    const NodeId shifted =
        append(Op::kSubtract, twice, append(Op::kAdd, from, to));
    const NodeId scale = append(Op::kInvert, append(Op::kSubtract, to, from));
    images[variable] = append(Op::kMultiply, shifted, scale);
  }
  mapped.outputs = CopyNeeded(graph, [&](NodeId, Node node) {
    const bool moves = node.op == Op::kVariable && images.contains(node.right);
    return moves ? images[node.right] : mapped.Append(node);
  });
  MME_RETURN_IF_ERROR(CheckNodes(mapped.nodes.size()));
  return mapped;
}

}  // namespace mme::formula_internal
