// Series as graphs: nested sums of coefficients times basis polynomials.

#ifndef MME_FORMULA_INTERNAL_SERIES_GRAPH_H_
#define MME_FORMULA_INTERNAL_SERIES_GRAPH_H_

#include <cstddef>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/number.h"
#include "base/support.h"
#include "formula/basis.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {

// Fails unless there is one basis, or one for each variable.
absl::Status CheckBases(size_t bases, size_t variables);

// Appends the series with a node for each term's coefficient and for each
// variable's argument, and returns its node. Fails as BasisValues::Create does.
absl::StatusOr<NodeId> AppendSeries(const Support& support,
                                    absl::Span<const NodeId> coefficients,
                                    absl::Span<const NodeId> arguments,
                                    absl::Span<const PolynomialBasis> bases,
                                    const Integer& characteristic,
                                    Graph& graph);

// The same as a graph of its own, in which constant i belongs to term i.
absl::StatusOr<Graph> SeriesGraph(const Support& support,
                                  absl::Span<const PolynomialBasis> bases,
                                  const Integer& characteristic);

// The graph, which has no kTerms, with each of `variables` mapped to [-1, 1]
// first. Their ends are the constants from `first_end` on, two for each. Fails
// on a variable that does not exist or comes twice.
absl::StatusOr<Graph> MapIntervals(const Graph& graph,
                                   absl::Span<const size_t> variables,
                                   size_t first_end);

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_SERIES_GRAPH_H_
