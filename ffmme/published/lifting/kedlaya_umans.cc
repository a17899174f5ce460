// Kedlaya and Umans, "Fast Polynomial Factorization and Modular Composition":
// reduce modulo small primes, recursively, until a polynomial's table on all of
// F_p^m is affordable. It is a reconstruction: see
// docs/internals/published-methods.md.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_format.h"
#include "base/internal/status_macros.h"
#include "ffmme/published/lifting/algorithms.h"
#include "ffmme/published/lifting/prime_run.h"

namespace mme::ffmme_internal {

using base_internal::Context;

absl::StatusOr<std::vector<Integer>> KedlayaUmans(
    const Instance<Integer>& instance, double bits, int depth, Tables& tables,
    const Context& context) {
  MME_ASSIGN_OR_RETURN(const std::vector<uint64_t> primes, FirstPrimes(bits));
  const auto solve = [&](size_t i, const Instance<uint64_t>& reduced,
                         const Context& inner) {
    const uint64_t p = primes[i];
    if (depth == 1) return tables.LookUp(Modular{p}, p, reduced, inner);
    return LiftAgain(KedlayaUmans, reduced, p, /*s=*/1, depth - 1, tables,
                     inner);
  };
  return EvaluateByRemainders(instance, primes, solve, context);
}

Cost EstimateKedlayaUmans(const Support& support, size_t points, double bits,
                          int depth, const Context& context) {
  const PrimeRun primes = EstimatePrimes(bits);
  Cost solving;
  if (depth > 1) {
    solving = EstimateLiftAgain(EstimateKedlayaUmans, support, points, primes,
                                /*s=*/1, depth - 1, context);
  } else {
    solving = EstimateLookUps(support, points, primes, /*tables=*/1);
    solving.detail =
        absl::StrFormat("tables of side up to %.3g", primes.largest);
  }
  Cost cost = EstimateRound(support, points, primes.count, solving, context);
  cost.detail =
      absl::StrFormat("%.3g primes, %s", primes.count, solving.detail);
  return cost;
}

}  // namespace mme::ffmme_internal
