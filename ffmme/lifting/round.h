// One round of lifting: an evaluation over the integers, done modulo small
// moduli and put together by Chinese remaindering.

#ifndef MME_FFMME_LIFTING_ROUND_H_
#define MME_FFMME_LIFTING_ROUND_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/support.h"

namespace mme::ffmme_internal {

// A polynomial and a list of points, with no negative number.
template <typename T>
struct Instance {
  Polynomial<T> polynomial;
  PointSet<T> points;
};

// The same numbers, as integers.
Instance<Integer> ToIntegers(const Instance<uint64_t>& instance);

// Bounds log2 of the values, given that of the coefficients and coordinates.
// For a full box modulo r, that is the papers' d^m r^(m(d-1)+1).
double ValueBits(const Support& support, double coefficient_bits,
                 double coordinate_bits);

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

// Gives the values modulo moduli[index]: (index, the instance reduced,
// context).
using SolveResidues = absl::FunctionRef<absl::StatusOr<std::vector<uint64_t>>(
    size_t, const Instance<uint64_t>&, const base_internal::Context&)>;

// The exact values, which must be below the product of the coprime moduli.
// Threads take a modulus each.
absl::StatusOr<std::vector<Integer>> EvaluateByRemainders(
    const Instance<Integer>& instance, absl::Span<const uint64_t> moduli,
    SolveResidues solve, const base_internal::Context& context);

// Such values, or their failure, modulo a word.
absl::StatusOr<std::vector<uint64_t>> ReducedValues(
    absl::StatusOr<std::vector<Integer>> values, uint64_t modulus);

// The cost of a round whose solver takes `solving` over all moduli: its summed
// seconds, and the bytes for the largest.
Cost EstimateRound(const Support& support, size_t points, double moduli,
                   const Cost& solving, const base_internal::Context& context);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_LIFTING_ROUND_H_
