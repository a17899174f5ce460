#include "ffmme/published/lifting/prime_run.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "crt/primes.h"

namespace mme::ffmme_internal {
namespace {

constexpr double kMaxBits = 0x1p30;

// Covers the rounding in sums of up to 2^26 logarithms.
constexpr double kLogMargin = 1 + 0x1p-24;

}  // namespace

absl::StatusOr<std::vector<uint64_t>> FirstPrimes(
    double bits, absl::FunctionRef<bool(uint64_t)> suits) {
  for (uint64_t bound = 64; bits < kMaxBits && bound <= UINT32_MAX;
       bound *= 2) {
    std::vector<uint64_t> primes;
    double product_bits = 0;
    for (uint64_t prime : PrimesBelow(bound)) {
      if (!suits(prime)) continue;
      primes.push_back(prime);
      product_bits += std::log2(static_cast<double>(prime));
      if (product_bits > bits * kLogMargin) return primes;
    }
  }
  return absl::ResourceExhaustedError(
      "the lifted values pass the limit of 2^30 bits");
}

double PrimeRun::Weight(double exponent) const {
  return std::min(count, count / (1.2 * exponent + 1) + 0.5);
}

// The logarithms of the primes below x sum to about x - 2 sqrt(x).
PrimeRun EstimatePrimes(double bits, double share) {
  const double logarithm = bits * std::numbers::ln2 / share;
  const double largest = logarithm + 2 * std::sqrt(logarithm) + 2;
  return {.count = std::ceil(share * largest /
                             std::max(1.8, std::log(largest) - 0.9)),
          .largest = largest};
}

}  // namespace mme::ffmme_internal
