// Holds values to the caller's `output_bits`.

#ifndef MME_NUMERIC_EXACT_PROMISE_H_
#define MME_NUMERIC_EXACT_PROMISE_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "base/plan.h"
#include "numeric/exact/images.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"

namespace mme::numeric_internal {

// The highest proven bound that a method which relies on the promise accepts.
double LengthLimit(const ExactProblem& problem);

// Stores a reconstructed part of value i. If there is none, it stores a number
// that breaks the promise, so that CheckPromise names the first such point.
void StorePromised(const ExactProblem& problem,
                   const absl::StatusOr<Rational>& part_value, Results values,
                   size_t i, size_t part);

// What Verify costs.
absl::StatusOr<Cost> VerificationCost(const ExactProblem& problem,
                                      const Images& images,
                                      const Selection& selection,
                                      const base_internal::Context& context);

// Compares values that were found by relying on the promise with the true ones
// modulo random primes, and makes those that differ break the promise. A wrong
// value passes with probability below 2^-128, whatever the input.
absl::Status Verify(const ExactProblem& problem, const Images& images,
                    const Selection& selection,
                    const base_internal::Context& context, Results values);

// Fails at the first point with a value that breaks the promise, if any.
absl::Status CheckPromise(const ExactProblem& problem, const Numbers& values);
absl::Status CheckPromise(int64_t promise, size_t values_per_point,
                          const Numbers& values);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_PROMISE_H_
