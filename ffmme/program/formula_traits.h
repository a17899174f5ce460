// What formulas need of the finite rings: see formula/internal/engine.h.

#ifndef MME_FFMME_PROGRAM_FORMULA_TRAITS_H_
#define MME_FFMME_PROGRAM_FORMULA_TRAITS_H_

#include <memory>

#include "ffmme/big_modular.h"
#include "ffmme/extension.h"
#include "ffmme/modular.h"
#include "formula/internal/arithmetic.h"
#include "formula/internal/circuit.h"
#include "formula/internal/engine.h"

namespace mme::ffmme_internal {

template <typename Domain>
struct RingFormulaTraits {
  using Element = typename Domain::Coefficient;
  using Engine = formula_internal::FormulaEngine<Domain>;

  static std::unique_ptr<const formula_internal::Arithmetic<Element>>
  MakeArithmetic(const Domain& ring);
  static std::unique_ptr<Engine> Bind(
      const Domain& ring, formula_internal::Circuit<Element> circuit);
};

}  // namespace mme::ffmme_internal

namespace mme::formula_internal {

template <>
struct FormulaTraits<Modular> : ffmme_internal::RingFormulaTraits<Modular> {};
template <>
struct FormulaTraits<BigModular>
    : ffmme_internal::RingFormulaTraits<BigModular> {};
template <>
struct FormulaTraits<Extension> : ffmme_internal::RingFormulaTraits<Extension> {
};

}  // namespace mme::formula_internal

#endif  // MME_FFMME_PROGRAM_FORMULA_TRAITS_H_
