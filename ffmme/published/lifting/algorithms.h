// The algorithms that evaluate over any finite ring by lifting it to the
// integers. Each takes an instance over Z whose values are below 2^bits, and
// gives them exactly. Each Estimate takes time linear in the variables.

#ifndef MME_FFMME_PUBLISHED_LIFTING_ALGORITHMS_H_
#define MME_FFMME_PUBLISHED_LIFTING_ALGORITHMS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/method.h"
#include "base/kronecker.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/support.h"
#include "ffmme/modular.h"
#include "ffmme/published/lifting/prime_run.h"
#include "ffmme/published/lifting/round.h"
#include "ffmme/published/lifting/tables.h"

namespace mme::ffmme_internal {

// `depth` counts the rounds of Chinese remaindering, and is at least 1.
absl::StatusOr<std::vector<Integer>> KedlayaUmans(
    const Instance<Integer>& instance, double bits, int depth, Tables& tables,
    const base_internal::Context& context);
Cost EstimateKedlayaUmans(const Support& support, size_t points, double bits,
                          int depth, const base_internal::Context& context);

absl::StatusOr<std::vector<Integer>> PrimePowers(
    const Instance<Integer>& instance, double bits, int depth, Tables& tables,
    const base_internal::Context& context);
Cost EstimatePrimePowers(const Support& support, size_t points, double bits,
                         int depth, const base_internal::Context& context);

absl::StatusOr<std::vector<Integer>> Kakeya(
    const Instance<Integer>& instance, double bits, int depth, Tables& tables,
    const base_internal::Context& context);
Cost EstimateKakeya(const Support& support, size_t points, double bits,
                    int depth, const base_internal::Context& context);

// Any of those three, and its estimate.
using EvaluateRounds = absl::StatusOr<std::vector<Integer>> (*)(
    const Instance<Integer>& instance, double bits, int depth, Tables& tables,
    const base_internal::Context& context);
using EstimateRounds = Cost (*)(const Support& support, size_t points,
                                double bits, int depth,
                                const base_internal::Context& context);

// From one round to the next: an instance modulo r^s, which fits a word, at
// points below r, is lifted to the integers again for `depth` more rounds.
absl::StatusOr<std::vector<uint64_t>> LiftAgain(
    EvaluateRounds evaluate, const Instance<uint64_t>& instance, uint64_t r,
    uint64_t s, int depth, Tables& tables,
    const base_internal::Context& context);

// The cost of that for each r in `primes`, as EstimateRound takes it.
Cost EstimateLiftAgain(EstimateRounds estimate, const Support& support,
                       size_t points, PrimeRun primes, uint64_t s, int depth,
                       const base_internal::Context& context);

// The rest is Algorithm 3 of the paper in ghhks.cc. This is the map that its
// lines 1 to 3 apply, if they do.
std::optional<KroneckerMap> GhhksKroneckerMap(const Support& support,
                                              bool force);

// Algorithm 3 for residues modulo `p`, on the method among `field_methods` that
// the context names as its field method. The values are right modulo p.
absl::StatusOr<std::vector<Integer>> Ghhks(
    Instance<Integer> instance, const Integer& p,
    absl::Span<const base_internal::Method<Modular>> field_methods,
    const base_internal::Context& context);

// Takes time linear in the instance.
absl::StatusOr<Cost> EstimateGhhks(
    const Support& support, size_t points, const Integer& p,
    absl::Span<const base_internal::Method<Modular>> field_methods,
    const base_internal::Context& context);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PUBLISHED_LIFTING_ALGORITHMS_H_
