// Terms as a graph, by a greedy multivariate Horner scheme (Ceberio and
// Kreinovich, "Greedy Algorithms for Optimizing Multivariate Horner Schemes").

#ifndef MME_FORMULA_INTERNAL_HORNER_H_
#define MME_FORMULA_INTERNAL_HORNER_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/statusor.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {

// How the polynomials g_k in the other variables are joined to the sum of the
// g_k x^k.
enum class Scheme : uint8_t {
  // (g_2 x + g_1) x + g_0. For numbers that grow or round.
  kNested,
  // g_2 x^2 + g_1 x + g_0, with shared powers. For sums that are reduced once.
  kPowers,
};

// The graph with equal nodes shared, and with operations on kCoefficient in
// place of every kTerms and kPartial. Equal monomials are shared among all
// polynomials. Fails past kMaxNodes.
absl::StatusOr<Graph> InlineTerms(const Graph& graph, Scheme scheme);

// About how many products of two variable factors that takes for one support,
// without doing it.
double GuessProducts(const Support& support, Scheme scheme);

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_HORNER_H_
