// What formulas need of the exact domains.

#ifndef MME_NUMERIC_EXACT_PROGRAM_TRAITS_H_
#define MME_NUMERIC_EXACT_PROGRAM_TRAITS_H_

#include <memory>

#include "formula/internal/arithmetic.h"
#include "formula/internal/circuit.h"
#include "formula/internal/engine.h"
#include "numeric/exact.h"

namespace mme::formula_internal {

// The only integers with an inverse are 1 and -1.
template <typename Number>
struct FormulaTraits<Exact<Number>> {
  static std::unique_ptr<const Arithmetic<Number>> MakeArithmetic(
      const Exact<Number>& domain);
  // The engine's Evaluate needs no Estimate before it, and checks the memory
  // budget itself.
  static std::unique_ptr<FormulaEngine<Exact<Number>>> Bind(
      const Exact<Number>& domain, const Circuit<Number>& circuit);
  static Exact<Number> ForParts(const Exact<Number>& /*domain*/) { return {}; }
};

}  // namespace mme::formula_internal

#endif  // MME_NUMERIC_EXACT_PROGRAM_TRAITS_H_
