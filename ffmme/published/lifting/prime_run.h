// The small primes that a round of lifting works modulo.

#ifndef MME_FFMME_PUBLISHED_LIFTING_PRIME_RUN_H_
#define MME_FFMME_PUBLISHED_LIFTING_PRIME_RUN_H_

#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"

namespace mme::ffmme_internal {

// The shortest run of the primes that `suits` whose product passes 2^bits.
// Fails from 2^30 bits.
absl::StatusOr<std::vector<uint64_t>> FirstPrimes(
    double bits,
    absl::FunctionRef<bool(uint64_t)> suits = [](uint64_t) { return true; });

// That run's size, for estimates, if a `share` of the primes suit.
struct PrimeRun {
  double count;
  double largest;

  // About the sum of (p / largest)^exponent.
  double Weight(double exponent) const;
};
PrimeRun EstimatePrimes(double bits, double share = 1);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PUBLISHED_LIFTING_PRIME_RUN_H_
