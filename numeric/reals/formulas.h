// Formulas in the domains of numeric/approximate.h.

#ifndef MME_NUMERIC_REALS_FORMULAS_H_
#define MME_NUMERIC_REALS_FORMULAS_H_

#include <memory>
#include <string>

#include "base/internal/system.h"
#include "formula/internal/arithmetic.h"
#include "formula/internal/circuit.h"
#include "formula/internal/engine.h"
#include "numeric/approximate.h"

namespace mme {
namespace numeric_internal {

// The FormulaTraits of those six.
template <typename Domain>
struct ApproximateFormulas {
  using T = typename Domain::Coefficient;
  using Engine = formula_internal::FormulaEngine<Domain>;

  static std::unique_ptr<const formula_internal::Arithmetic<T>> MakeArithmetic(
      const Domain& domain);
  static std::unique_ptr<Engine> Bind(const Domain& domain,
                                      formula_internal::Circuit<T> circuit);
  static std::unique_ptr<Engine> BindOnParts(
      const Domain& domain, const formula_internal::Circuit<T>& outer,
      const base_internal::System<T>& parts, const std::string& method);
};

}  // namespace numeric_internal

template <>
struct formula_internal::FormulaTraits<Reals>
    : numeric_internal::ApproximateFormulas<Reals> {};
template <>
struct formula_internal::FormulaTraits<Complexes>
    : numeric_internal::ApproximateFormulas<Complexes> {};
template <>
struct formula_internal::FormulaTraits<RealDigits>
    : numeric_internal::ApproximateFormulas<RealDigits> {};
template <>
struct formula_internal::FormulaTraits<ComplexDigits>
    : numeric_internal::ApproximateFormulas<ComplexDigits> {};
template <>
struct formula_internal::FormulaTraits<Doubles>
    : numeric_internal::ApproximateFormulas<Doubles> {};
template <>
struct formula_internal::FormulaTraits<ComplexDoubles>
    : numeric_internal::ApproximateFormulas<ComplexDoubles> {};

}  // namespace mme

#endif  // MME_NUMERIC_REALS_FORMULAS_H_
