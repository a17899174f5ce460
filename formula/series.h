// Series in Chebyshev's and other bases, as formulas.
//
//   // T_0 + 2 T_1 + 3 T_2 on the interval [0, 8]
//   auto c = mme::Polynomial<mme::Real>::Dense({3}, {1, 2, 3});
//   auto f = mme::Series(*c, {mme::PolynomialBasis::kChebyshev}, {{0, 0, 8}});

#ifndef MME_FORMULA_SERIES_H_
#define MME_FORMULA_SERIES_H_

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/guard.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "formula/basis.h"    // IWYU pragma: export
#include "formula/formula.h"  // IWYU pragma: export
#include "formula/internal/circuit.h"
#include "formula/internal/graph.h"
#include "formula/internal/series_graph.h"

namespace mme {

// The variable x is taken as (2 x - from - to) / (to - from), which is exact.
template <typename T>
struct SeriesInterval {
  size_t variable;
  T from;  // Goes to -1.
  T to;    // Goes to 1.
};

namespace formula_internal {

// For a circuit without kTerms.
template <typename T>
absl::StatusOr<Circuit<T>> OnIntervals(
    const Circuit<T>& circuit,
    const std::vector<SeriesInterval<T>>& intervals) {
  if (intervals.empty()) return circuit;
  std::vector<T> constants(circuit.constants().begin(),
                           circuit.constants().end());
  std::vector<size_t> variables;
  for (const auto& [variable, from, to] : intervals) {
    if (IsZero(T(to - from))) {
      return absl::InvalidArgumentError(absl::StrCat(
          "the interval of variable ", variable, " has equal ends"));
    }
    variables.push_back(variable);
    constants.insert(constants.end(), {from, to});
  }
  MME_ASSIGN_OR_RETURN(Graph graph, MapIntervals(circuit.graph(), variables,
                                                 circuit.constants().size()));
  return Circuit<T>(std::move(graph), std::move(constants), {});
}

}  // namespace formula_internal

// The sum of the terms of `coefficients`, with the basis polynomial of degree k
// in place of each power x^k. Give one basis, or one for each variable.
//
// Legendre's and Laguerre's polynomials divide by the integers up to their
// degree. For a finite ring give its `characteristic`: then they are found
// wherever they exist, and the call fails where they do not.
//
// Also fails on an interval with equal ends, or for a variable that does not
// exist or has one already, and past 2^28 operations. The formula takes about
// one operation for a term, and for each variable at most 15 for a degree; a
// lone Chebyshev polynomial of degree n takes O(log n).
template <typename T>
absl::StatusOr<Formula<T>> Series(
    const Polynomial<T>& coefficients,
    const std::vector<PolynomialBasis>& bases,
    const std::vector<SeriesInterval<T>>& intervals = {},
    const Integer& characteristic = 0) {
  namespace internal = formula_internal;
  return base_internal::Guarded([&]() -> absl::StatusOr<Formula<T>> {
    MME_RETURN_IF_ERROR(
        internal::CheckBases(bases.size(), coefficients.variables()));
    if (intervals.empty() && std::ranges::all_of(bases, [](auto basis) {
          return basis == PolynomialBasis::kMonomial;
        })) {
      return Formula<T>(coefficients);
    }
    const Polynomial<T> terms = coefficients.WithoutZeros();
    MME_ASSIGN_OR_RETURN(
        internal::Graph graph,
        internal::SeriesGraph(terms.support(), bases, characteristic));
    const internal::Circuit<T> series(
        std::move(graph),
        {terms.coefficients().begin(), terms.coefficients().end()}, {});
    MME_ASSIGN_OR_RETURN(auto mapped, internal::OnIntervals(series, intervals));
    return internal::Access::FormulasOf(std::move(mapped))[0];
  });
}

}  // namespace mme

#endif  // MME_FORMULA_SERIES_H_
