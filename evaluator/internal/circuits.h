// Polynomials and formulas alike, as the evaluator holds them.

#ifndef MME_EVALUATOR_INTERNAL_CIRCUITS_H_
#define MME_EVALUATOR_INTERNAL_CIRCUITS_H_

#include <variant>

#include "base/complex.h"
#include "formula/internal/circuit.h"
#include "formula/internal/graph.h"
#include "oracles/real.h"

namespace mme::evaluator_internal {

using formula_internal::Circuit;

using Circuits = std::variant<Circuit<Real>, Circuit<Complex<Real>>>;

inline const formula_internal::Graph& GraphOf(const Circuits& circuits) {
  return circuits.index() == 0 ? std::get<0>(circuits).graph()
                               : std::get<1>(circuits).graph();
}

}  // namespace mme::evaluator_internal

#endif  // MME_EVALUATOR_INTERNAL_CIRCUITS_H_
