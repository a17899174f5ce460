// Runs a program modulo word primes, on the lanes of the prime fields, and
// reconstructs the values from their bound.
//
// If no division fails modulo a prime, no divisor is zero, and the residues are
// those of the true values. If one does, the prime may only divide a divisor:
// such points are left to GMP, which finds the poles exactly.

#ifndef MME_NUMERIC_EXACT_PROGRAM_ON_PRIMES_H_
#define MME_NUMERIC_EXACT_PROGRAM_ON_PRIMES_H_

#include <cstddef>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/plan.h"
#include "numeric/exact/program/bound.h"
#include "numeric/exact/program/circuit.h"
#include "numeric/exact/program/interpreter.h"

namespace mme::numeric_internal {

// Not where integers are divided: modulo a prime, 2 is a unit too.
bool RunsOnPrimes(const ExactCircuit& circuit);

// For so many points within the bound; the bytes leave out the values. `memo`
// is the circuit's.
absl::StatusOr<Cost> CostOnPrimes(const ExactCircuit& circuit,
                                  const SizeBound& bound, size_t points,
                                  const base_internal::Memo& memo,
                                  const base_internal::Context& context);

// Returns the points that are left, in their order.
absl::StatusOr<std::vector<size_t>> EvaluateOnPrimes(
    const ProgramCall& call, const SizeBound& bound,
    absl::Span<const size_t> points, const base_internal::Context& context);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_PROGRAM_ON_PRIMES_H_
