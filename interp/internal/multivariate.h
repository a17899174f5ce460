// The two searches of Huang and Gao for a good prime: one under whose
// substitution no terms collide. Each returns a verified polynomial, which may
// still break a bound, and fails as Interpolate does.

#ifndef MME_INTERP_INTERNAL_MULTIVARIATE_H_
#define MME_INTERP_INTERNAL_MULTIVARIATE_H_

#include "absl/status/statusor.h"
#include "interp/internal/box.h"
#include "interp/interpolate.h"

namespace mme::interp_internal {

// Algorithm 3.4, with Remark 3.7 for integers.
absl::StatusOr<Result> InterpolateDeterministically(Box& box);

// Algorithm 3.8, repeated until it succeeds.
absl::StatusOr<Result> InterpolateRandomly(Box& box,
                                           const InterpolationOptions& options);

}  // namespace mme::interp_internal

#endif  // MME_INTERP_INTERNAL_MULTIVARIATE_H_
