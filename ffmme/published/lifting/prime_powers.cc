// The algorithm by prime powers of Bhargava, Ghosh, Guo, Kumar and Umans, "Fast
// Multivariate Multipoint Evaluation Over All Finite Fields". It is a
// reconstruction: see docs/internals/published-methods.md.
//
// Modulo p^m, Taylor's formula needs derivatives only at points below p. So the
// moduli p^m serve as Kedlaya and Umans's primes do, with tables of the same
// p^m cells, and the primes may be m times smaller.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_format.h"
#include "base/internal/status_macros.h"
#include "crt/word_modulus.h"
#include "ffmme/published/hasse/derivative.h"
#include "ffmme/published/lifting/algorithms.h"
#include "ffmme/published/lifting/prime_run.h"
#include "ffmme/rings/word_ring.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;

// The exponent s of the moduli r^s below the first level.
uint64_t PowerFor(const Support& support) {
  return std::max<uint64_t>(1, support.variables());
}

// The values over Z/r^s, by `depth` more rounds.
absl::StatusOr<std::vector<uint64_t>> ModuloPower(
    const Instance<uint64_t>& instance, uint64_t r, uint64_t s,
    const WordModulus& ring, int depth, Tables& tables,
    const Context& context) {
  const auto& [f, points] = instance;
  // Step 1: with b = a mod r, f(a) is the sum over |e| < s of
  // D_e f(b) (a - b)^e, since r divides each a_i - b_i.
  const PointSet<uint64_t> bases =
      points.Map([&](uint64_t a) { return a % r; });
  std::vector<uint64_t> values(points.size());
  for (const Order& e : OrdersBelow(s, f.support().degrees())) {
    const Instance<uint64_t> derivative = {HasseDerivative(f, e, ring), bases};
    // Step 2 at the last level, else step 3.
    MME_ASSIGN_OR_RETURN(
        const std::vector<uint64_t> at_bases,
        depth == 0
            ? tables.LookUp(Modular{ring.value()}, r, derivative, context)
            : LiftAgain(PrimePowers, derivative, r, s, depth, tables, context));
    for (size_t i = 0; i < points.size(); ++i) {
      uint64_t term = at_bases[i];
      for (size_t v = 0; v < e.size(); ++v) {
        for (uint64_t k = 0; k < e[v]; ++k) {
          term = ring.Multiply(term, points[i][v] - bases[i][v]);
        }
      }
      values[i] = ring.Add(values[i], term);
    }
  }
  return values;
}

}  // namespace

absl::StatusOr<std::vector<Integer>> PrimePowers(
    const Instance<Integer>& instance, double bits, int depth, Tables& tables,
    const Context& context) {
  const uint64_t s = PowerFor(instance.polynomial.support());
  MME_ASSIGN_OR_RETURN(const std::vector<uint64_t> primes,
                       FirstPrimes(bits / static_cast<double>(s)));
  std::vector<uint64_t> moduli(primes.size(), 1);
  for (size_t i = 0; i < primes.size(); ++i) {
    for (uint64_t k = 0; k < s; ++k) {
      if (!__builtin_mul_overflow(moduli[i], primes[i], &moduli[i])) continue;
      return absl::ResourceExhaustedError(
          "a modulus p^m passes the limit of 64 bits");
    }
  }
  const auto solve = [&](size_t i, const Instance<uint64_t>& reduced,
                         const Context& inner) {
    return ModuloPower(reduced, primes[i], s, WordModulus(moduli[i]), depth - 1,
                       tables, inner);
  };
  return EvaluateByRemainders(instance, moduli, solve, context);
}

Cost EstimatePrimePowers(const Support& support, size_t points, double bits,
                         int depth, const Context& context) {
  const uint64_t s = PowerFor(support);
  const auto power = static_cast<double>(s);
  const PrimeRun primes = EstimatePrimes(bits / power);
  const double derivatives = CountOrdersBelow(power, support.degrees());
  Cost solving;
  if (depth > 1) {
    solving = EstimateLiftAgain(EstimatePrimePowers, support, points, primes, s,
                                depth - 1, context);
    solving.seconds *= derivatives;
  } else {
    solving = EstimateLookUps(support, points, primes, derivatives);
    solving.detail = absl::StrFormat("%.3g tables each of side up to %.3g",
                                     derivatives, primes.largest);
  }
  solving.seconds += primes.count * derivatives * static_cast<double>(points) *
                     power * kWordHornerSeconds / 2;
  solving.bytes += sizeof(uint64_t) * (power + 3) *
                   (derivatives + static_cast<double>(points));
  Cost cost = EstimateRound(support, points, primes.count, solving, context);
  cost.detail =
      absl::StrFormat("%.3g prime powers, %s", primes.count, solving.detail);
  return cost;
}

}  // namespace mme::ffmme_internal
