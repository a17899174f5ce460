// Runs a program at many points on GMP, on all threads, and refuses the points
// whose numbers are too large.

#ifndef MME_NUMERIC_EXACT_PROGRAM_ON_GMP_H_
#define MME_NUMERIC_EXACT_PROGRAM_ON_GMP_H_

#include <cstddef>
#include <memory>
#include <mutex>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "formula/internal/program.h"
#include "numeric/exact/program/bound.h"
#include "numeric/exact/program/circuit.h"
#include "numeric/exact/program/interpreter.h"

namespace mme::numeric_internal {

// The highest bound that is accepted. A product of that length takes seconds,
// and a short formula may ask for many.
inline constexpr double kMaxProgramBits = 1 << 30;

// The memory of one point's values beyond their handles, and of one thread.
double ValueBytes(const ExactCircuit& circuit, const SizeBound& bound);
double WorkingBytes(const ExactCircuit& circuit,
                    const formula_internal::ProgramSize& size,
                    const SizeBound& bound);

class OnGmp {
 public:
  // All three must outlive it.
  OnGmp(const GmpProgram& program, const ProgramCall& call,
        const base_internal::Context& context)
      : program_(program), call_(call), context_(context) {}

  // For points whose bound is within the limits, and which take about
  // `seconds_each`.
  absl::Status Evaluate(absl::Span<const size_t> points, double seconds_each);

  // For points whose bound is not. Fails, naming the point, at one that has a
  // long number and whose own bound is past the limits too; and once the values
  // pass the memory budget.
  absl::Status Try(absl::Span<const size_t> points, const SizeBound& bound);

  // The work so far, as LazyArithmetic counts it.
  double seconds() const;

 private:
  absl::Status ForEach(
      absl::Span<const size_t> points, double seconds_each,
      absl::FunctionRef<absl::Status(GmpInterpreter&, size_t)> evaluate);

  absl::Status EvaluateInFull(GmpInterpreter& interpreter, size_t point) const;
  absl::Status CheckOwnBound(size_t point) const;
  double BytesOfValuesAt(size_t point) const;

  const GmpProgram& program_;
  const ProgramCall& call_;
  const base_internal::Context& context_;
  std::mutex mutex_;
  // Their slots have memory already.
  std::vector<std::unique_ptr<GmpInterpreter>> idle_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_PROGRAM_ON_GMP_H_
