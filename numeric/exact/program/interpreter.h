// Runs a program at one point after another, on GMP.

#ifndef MME_NUMERIC_EXACT_PROGRAM_INTERPRETER_H_
#define MME_NUMERIC_EXACT_PROGRAM_INTERPRETER_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "formula/internal/program.h"
#include "kernels/program/scalar.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/program/circuit.h"
#include "numeric/exact/program/fraction.h"

namespace mme::numeric_internal {

// One call of a formula's engine, at a list or a grid.
struct ProgramCall {
  const ExactCircuit& circuit;
  const ExactPoints& points;
  Results values;
  absl::Span<uint8_t> missing;  // As in ValuesOrPoles.
};

// A circuit's program with its constants.
struct GmpProgram {
  static absl::StatusOr<GmpProgram> Create(
      const ExactCircuit& circuit, const base_internal::Context& context);

  std::shared_ptr<const formula_internal::Program> program;
  std::vector<LazyFraction> constants;
  Integer radical;  // As LazyArithmetic::StartPoint takes it.
};

// For one thread. It keeps its memory from point to point.
class GmpInterpreter : public LazyArithmetic {
 public:
  // All three must outlive it.
  GmpInterpreter(const GmpProgram& program, const ProgramCall& call,
                 const base_internal::Context& context);

  // Sets the point's values, unless overflowed() is true afterwards. Fails if
  // it is cancelled.
  absl::Status Evaluate(size_t point, const Limits& limits);

  // The rest is for ScalarProgram.
  void Load(Value& result, size_t variable) {
    Read(call_.points.coordinates, indices_[variable], result);
  }
  void Output(size_t output, const Value& a);
  const Value& constant(size_t index) const {
    return program_.constants[index];
  }
  bool stopped() { return overflowed() || (seconds() > next_poll_ && !Poll()); }

 private:
  // Whether to go on.
  bool Poll();

  const GmpProgram& program_;
  const ProgramCall& call_;
  const base_internal::Context& context_;
  std::unique_ptr<kernels_internal::ScalarProgram<GmpInterpreter>> run_;
  std::vector<size_t> indices_;
  size_t first_value_ = 0;
  double next_poll_ = base_internal::kChunkSeconds;
  absl::Status status_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_PROGRAM_INTERPRETER_H_
