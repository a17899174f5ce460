// A circuit over any exact domain behind one type, as ExactProblem is a system.

#ifndef MME_NUMERIC_EXACT_PROGRAM_CIRCUIT_H_
#define MME_NUMERIC_EXACT_PROGRAM_CIRCUIT_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "base/internal/system.h"
#include "base/number.h"
#include "formula/internal/circuit.h"
#include "formula/internal/graph.h"
#include "formula/internal/horner.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"

namespace mme::numeric_internal {

// The least common denominator if it has a few words, and otherwise 0.
Integer ShortCommonDenominator(const Numbers& numbers);

// Immutable, so any number of threads may use it at once.
class ExactCircuit {
 public:
  template <typename Number>
  explicit ExactCircuit(const formula_internal::Circuit<Number>& circuit)
      : owner_(std::make_shared<formula_internal::Circuit<Number>>(circuit)),
        blank_(circuit.template With<uint64_t>({}, {})),
        constants_(circuit.constants()) {
    for (const auto& f : circuit.polynomials()) {
      polynomials_.push_back(std::make_unique<ExactProblem>(
          base_internal::System<Number>(f), /*output_bits=*/0));
    }
  }

  const formula_internal::Compiler& compiler() const {
    return blank_.compiler();
  }
  const formula_internal::Graph& graph() const { return blank_.graph(); }
  size_t outputs() const { return blank_.outputs(); }

  // That of the program on big numbers. Without terms both schemes give the
  // same program, so it shares that of the prime fields.
  formula_internal::Scheme scheme() const {
    return polynomials_.empty() ? formula_internal::Scheme::kPowers
                                : formula_internal::Scheme::kNested;
  }

  // They tell the domain too, even if there are none.
  const Numbers& constants() const { return constants_; }

  size_t polynomials() const { return polynomials_.size(); }
  const ExactProblem& polynomial(size_t j) const { return *polynomials_[j]; }

  // The numbers of which a kConstant or kCoefficient is number `right`.
  const Numbers& NumbersOf(formula_internal::Node number) const {
    return number.op == formula_internal::Op::kConstant
               ? constants_
               : polynomials_[number.left]->coefficients(0);
  }

  // The circuit without its numbers, to make images from.
  const formula_internal::Circuit<uint64_t>& blank() const { return blank_; }

 private:
  std::shared_ptr<const void> owner_;
  formula_internal::Circuit<uint64_t> blank_;
  Numbers constants_;
  std::vector<std::unique_ptr<const ExactProblem>> polynomials_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_PROGRAM_CIRCUIT_H_
