#include "numeric/reals/program/real_circuit.h"

#include <variant>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "base/internal/messages.h"
#include "formula/internal/graph.h"
#include "formula/internal/program.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

using formula_internal::ProgramConstant;

Complex<Real> RealCircuit::ValueOf(ProgramConstant constant) const {
  const Complex<Real> value = std::visit(
      [&](const auto& circuit) {
        const auto* found = circuit.Find(constant.number);
        return found != nullptr ? Complex<Real>{*found}
                                : Complex<Real>{constant.number.right};
      },
      circuit_);
  return constant.negated ? -value : value;
}

absl::Status RealCircuit::AtConstant(ProgramConstant constant,
                                     const absl::Status& status) {
  const formula_internal::Node number = constant.number;
  return AtPlace(number.op == formula_internal::Op::kCoefficient
                     ? absl::StrCat("coefficient ", number.right + 1,
                                    " of polynomial ", number.left + 1)
                     : "a constant of the formula",
                 status);
}

}  // namespace mme::numeric_internal
