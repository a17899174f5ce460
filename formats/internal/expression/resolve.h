// Gives parsed expressions their meaning: which names are variables, and what
// the numbers are in a ring. Errors blame an offset.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_RESOLVE_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_RESOLVE_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/polynomial.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/expressions.h"
#include "formats/read_options.h"
#include "formula/internal/circuit.h"

namespace mme::formats_internal {

// Gives each name its variable, or kNoVariable for a constant. If it is empty,
// all are constants.
using VariableMap = absl::Span<const size_t>;

struct Resolved {
  formula_internal::Circuit<Scalar> circuit;
  std::vector<uint32_t> offsets;  // By node.
};

// Works out all that has no variable. Takes linear time, and that of the
// arithmetic.
absl::StatusOr<Resolved> Resolve(Expressions parsed, VariableMap map,
                                 size_t variables, Arithmetic& arithmetic);

// The outputs as polynomials. The limits are checked first.
absl::StatusOr<std::vector<Polynomial<Scalar>>> Expand(
    const Resolved& resolved, const Arithmetic& arithmetic,
    const ReadLimits& limits);

// The nodes that `root` needs, rising, in time nearly linear in their number.
std::vector<NodeId> NodesBelow(const Graph& graph, NodeId root);

// The value of the last of `nodes`, which are those below it. Their names are
// constants.
absl::StatusOr<Scalar> EvaluateConstant(const Expressions& parsed,
                                        absl::Span<const NodeId> nodes,
                                        Arithmetic& arithmetic);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_RESOLVE_H_
