// Real and complex formulas behind one type, as RealSystem has polynomials.

#ifndef MME_NUMERIC_REALS_PROGRAM_REAL_CIRCUIT_H_
#define MME_NUMERIC_REALS_PROGRAM_REAL_CIRCUIT_H_

#include <cstddef>
#include <utility>
#include <variant>

#include "absl/status/status.h"
#include "formula/internal/circuit.h"
#include "formula/internal/graph.h"
#include "formula/internal/program.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

// Immutable; copies take constant time.
class RealCircuit {
 public:
  template <typename T>
  explicit RealCircuit(formula_internal::Circuit<T> circuit)
      : compiler_(&circuit.compiler()), circuit_(std::move(circuit)) {}

  const formula_internal::Compiler& compiler() const { return *compiler_; }
  const formula_internal::Graph& graph() const { return compiler_->graph(); }
  size_t outputs() const { return graph().outputs.size(); }
  size_t parts() const { return circuit_.index() + 1; }

  Complex<Real> ValueOf(formula_internal::ProgramConstant constant) const;

  // `status` with the place of that constant.
  static absl::Status AtConstant(formula_internal::ProgramConstant constant,
                                 const absl::Status& status);

 private:
  const formula_internal::Compiler* compiler_;
  std::variant<formula_internal::Circuit<Real>,
               formula_internal::Circuit<Complex<Real>>>
      circuit_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_PROGRAM_REAL_CIRCUIT_H_
