// The method `horner` on GMP: the plain reference, and the fastest method for
// few points, few terms or long coordinates.
//
// It works on integers throughout, and divides once. Products by a variable are
// deferred until their factors are of like length, so that one point takes time
// nearly linear in its value where Horner's rule would be quadratic.

#ifndef MME_NUMERIC_EXACT_HORNER_HORNER_H_
#define MME_NUMERIC_EXACT_HORNER_HORNER_H_

#include "absl/status/status.h"
#include "base/internal/context.h"
#include "base/plan.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"

namespace mme::numeric_internal {

// The bytes leave out the values.
Cost HornerCost(const ExactProblem& problem, const SizeGroup& group,
                const base_internal::Context& context);

// Sets the values at the group's points, which are those of a list. Their bound
// must be within kMaxNumberBits.
absl::Status EvaluateByHorner(const ExactProblem& problem,
                              const ExactPoints& points, const SizeGroup& group,
                              const base_internal::Context& context,
                              Results values);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_HORNER_HORNER_H_
