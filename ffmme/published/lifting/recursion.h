// From one round of lifting to the next: an instance modulo r^s, at points
// below r, is lifted to the integers again.

#ifndef MME_FFMME_PUBLISHED_LIFTING_RECURSION_H_
#define MME_FFMME_PUBLISHED_LIFTING_RECURSION_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/support.h"
#include "ffmme/published/lifting/prime_run.h"
#include "ffmme/published/lifting/round.h"
#include "ffmme/published/lifting/tables.h"

namespace mme::ffmme_internal {

// A recursive algorithm of algorithms.h, and its estimate.
using EvaluateRounds = absl::StatusOr<std::vector<Integer>> (*)(
    const Instance<Integer>& instance, double bits, int depth, Tables& tables,
    const base_internal::Context& context);
using EstimateRounds = Cost (*)(const Support& support, size_t points,
                                double bits, int depth,
                                const base_internal::Context& context);

// The values modulo r^s, which fits a word, by `depth` rounds of `evaluate`.
absl::StatusOr<std::vector<uint64_t>> LiftAgain(
    EvaluateRounds evaluate, const Instance<uint64_t>& instance, uint64_t r,
    uint64_t s, int depth, Tables& tables,
    const base_internal::Context& context);

// The cost of that for each r in `primes`, as EstimateRound takes it.
Cost EstimateLiftAgain(EstimateRounds estimate, const Support& support,
                       size_t points, PrimeRun primes, uint64_t s, int depth,
                       const base_internal::Context& context);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PUBLISHED_LIFTING_RECURSION_H_
