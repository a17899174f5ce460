// Runs a program on pairs of machine words, for short integer values.
//
// Taking integers modulo 2^128 respects sums and products. So the steps may
// overflow as they like, as long as the values themselves fit.

#ifndef MME_NUMERIC_EXACT_PROGRAM_ON_WORDS_H_
#define MME_NUMERIC_EXACT_PROGRAM_ON_WORDS_H_

#include <cstddef>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "formula/internal/program.h"
#include "numeric/exact/program/bound.h"
#include "numeric/exact/program/circuit.h"
#include "numeric/exact/program/interpreter.h"

namespace mme::numeric_internal {

// Whether all is real and integral, with values below 2^127 and no division.
bool FitsWords(const ExactCircuit& circuit, const SizeBound& bound);

// For one point.
double SecondsOnWords(const formula_internal::ProgramSize& size);

// For points whose bound fits.
absl::Status EvaluateOnWords(const GmpProgram& program, const ProgramCall& call,
                             absl::Span<const size_t> points,
                             const base_internal::Context& context);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_PROGRAM_ON_WORDS_H_
