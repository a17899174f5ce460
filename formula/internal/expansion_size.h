// Runs a graph on sizes in place of polynomials, to learn what expanding it
// would take before any of the work is done.

#ifndef MME_FORMULA_INTERNAL_EXPANSION_SIZE_H_
#define MME_FORMULA_INTERNAL_EXPANSION_SIZE_H_

#include <cstddef>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "formula/internal/arithmetic.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {

struct ExpansionLimits {
  double number_bits = 1 << 26;
  double terms = 2e7;
  double bits = 8e9;   // Of all that is held at once.
  double work = 1e11;  // In operations on words.
};

// The sizes of a graph's numbers.
struct NumberSizes {
  RingSize ring;
  absl::FunctionRef<NumberSize(Node)> of;  // A kConstant or kCoefficient.
};

// `status` as a failure at a node, and the node that a status blames, or
// kNoNode. Readers turn it into a place in their text.
absl::Status AtNode(NodeId node, absl::Status status);
NodeId BlamedNode(const absl::Status& status);

// Fails, as kResourceExhausted, if `value` is above `limit`. The message reads
// "`what` too large: it may take `value` `unit`".
absl::Status CheckLimit(double value, double limit, const char* what,
                        const char* unit);

// Fails at the first node below `roots` that would pass a limit. If it does
// not, no monomial on the way has a total degree near 2^64. Takes linear time.
absl::Status CheckExpansion(const Graph& graph, absl::Span<const NodeId> roots,
                            const NumberSizes& numbers,
                            const ExpansionLimits& limits);

// The polynomials in a graph that are worth expanding.
struct Parts {
  // Nodes without a division: outputs, or operands of nodes that are no part of
  // any. Each stands once.
  std::vector<NodeId> nodes;
  double terms = 0;    // At most, in all of them.
  double seconds = 0;  // For expanding them.
  // The terms of the largest polynomial that is not among them.
  double largest_left = 0;
};

// With `all`, the largest subgraphs without a division. Otherwise only those
// that are expanded already, or that expand to few terms for their operations.
Parts FindParts(const Graph& graph, const NumberSizes& numbers, bool all);

// The graph with variable `graph.variables + i` in place of parts[i].
Graph WithoutParts(const Graph& graph, absl::Span<const NodeId> parts);

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_EXPANSION_SIZE_H_
