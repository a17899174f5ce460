// The compiler's first half: a graph of sums, products and inverses alone.

#ifndef MME_FORMULA_INTERNAL_LOWER_H_
#define MME_FORMULA_INTERNAL_LOWER_H_

#include "absl/status/statusor.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {

// Turns powers into products, and moves signs and constant factors outward, so
// that a - b is shared with b - a, and 2 x y with 3 x y. Only outputs are
// kNegate. The graph has no kTerms or kPartial. Fails past kMaxNodes.
absl::StatusOr<Graph> Lower(const Graph& graph);

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_LOWER_H_
