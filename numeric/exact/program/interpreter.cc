#include "numeric/exact/program/interpreter.h"

#include <gmp.h>

#include <cstddef>
#include <memory>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "formula/internal/graph.h"
#include "kernels/program/scalar.h"
#include "numeric/exact/program/circuit.h"
#include "numeric/exact/program/fraction.h"

namespace mme::numeric_internal {

using base_internal::Context;

absl::StatusOr<GmpProgram> GmpProgram::Create(const ExactCircuit& circuit,
                                              const Context& context) {
  GmpProgram made;
  MME_ASSIGN_OR_RETURN(
      made.program, circuit.compiler().GetProgram(circuit.scheme(), context));
  made.constants.reserve(made.program->constants.size());
  for (const auto& [number, negated] : made.program->constants) {
    LazyFraction& constant = made.constants.emplace_back();
    if (number.op == formula_internal::Op::kInteger) {
      constant.numerator.real = number.right;
    } else {
      constant.Set(circuit.NumbersOf(number), number.right);
    }
    if (negated) constant.Negate();
  }
  made.radical = ShortCommonDenominator(circuit.constants());
  for (size_t j = 0; j < circuit.polynomials(); ++j) {
    made.radical =
        lcm(made.radical,
            ShortCommonDenominator(circuit.polynomial(j).coefficients(0)));
  }
  return made;
}

GmpInterpreter::GmpInterpreter(const GmpProgram& program,
                               const ProgramCall& call, const Context& context)
    : LazyArithmetic(call.values.view().fractions()),
      program_(program),
      call_(call),
      context_(context),
      run_(std::make_unique<kernels_internal::ScalarProgram<GmpInterpreter>>(
          *program.program, *this)) {}

absl::Status GmpInterpreter::Evaluate(size_t point, const Limits& limits) {
  call_.points.Locate(point, indices_);
  first_value_ = point * call_.circuit.outputs();
  StartPoint(program_.radical, limits);
  run_->Run();
  return status_;
}

void GmpInterpreter::Output(size_t output, const Value& a) {
  Write(a, call_.values, first_value_ + output);
  if (a.has(Value::kMissing)) call_.missing[first_value_ + output] = 1;
}

bool GmpInterpreter::Poll() {
  status_.Update(context_.Poll());
  if (status_.ok()) next_poll_ = seconds() + base_internal::kChunkSeconds;
  return status_.ok();
}

}  // namespace mme::numeric_internal
