// Kedlaya and Umans, "Fast Polynomial Factorization and Modular Composition":
// reduce modulo small primes, recursively, until a polynomial's table on all of
// F_p^m is affordable.

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_format.h"
#include "base/internal/status_macros.h"
#include "ffmme/lifting/algorithms.h"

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
    const double log_p = std::log2(static_cast<double>(p));
    return ReducedValues(
        KedlayaUmans(ToIntegers(reduced),
                     ValueBits(reduced.polynomial.support(), log_p, log_p),
                     depth - 1, tables, inner),
        p);
  };
  return EvaluateByRemainders(instance, primes, solve, context);
}

Cost EstimateKedlayaUmans(const Support& support, size_t points, double bits,
                          int depth, const Context& context) {
  const PrimeRun primes = EstimatePrimes(bits);
  Cost solving = EstimateLookUps(support, points, primes, /*tables=*/1);
  solving.detail = absl::StrFormat("tables of side up to %.3g", primes.largest);
  if (depth > 1) {
    const double log_p = std::log2(primes.largest);
    solving =
        EstimateKedlayaUmans(support, points, ValueBits(support, log_p, log_p),
                             depth - 1, context.Serial());
    solving.seconds *= primes.Weight(0.3);
  }
  Cost cost = EstimateRound(support, points, primes.count, solving, context);
  cost.detail =
      absl::StrFormat("%.3g primes, %s", primes.count, solving.detail);
  return cost;
}

}  // namespace mme::ffmme_internal
