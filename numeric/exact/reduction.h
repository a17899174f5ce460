// The reduction to word primes: evaluate modulo enough of them that Chinese
// remaindering gives each value times its known denominator. Each group of
// points takes the primes that its own bound needs.

#ifndef MME_NUMERIC_EXACT_REDUCTION_H_
#define MME_NUMERIC_EXACT_REDUCTION_H_

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/plan.h"
#include "numeric/exact/images.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"

namespace mme::numeric_internal {

// The bytes leave out the values.
absl::StatusOr<Cost> ReductionCost(const ExactProblem& problem,
                                   const Images& images,
                                   const Selection& selection,
                                   const base_internal::Context& context);

// Sets the values at the selected points. Those of a promised group take only
// the primes for the promise, and are then verified.
absl::Status EvaluateByReduction(const ExactProblem& problem,
                                 const Images& images,
                                 const Selection& selection,
                                 const base_internal::Context& context,
                                 Results values);

// The memory of a group's values.
double ValueBytes(const ExactProblem& problem, const SizeGroup& group);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_REDUCTION_H_
