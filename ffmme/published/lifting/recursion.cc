// From one round of lifting to the next; see algorithms.h.

#include <gmp.h>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/support.h"
#include "ffmme/published/lifting/algorithms.h"
#include "ffmme/published/lifting/prime_run.h"
#include "ffmme/published/lifting/round.h"
#include "ffmme/published/lifting/tables.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;

// For coefficients below r^s, at points below r.
double LiftedBits(const Support& support, double r, uint64_t s) {
  return ValueBits(support, static_cast<double>(s) * std::log2(r),
                   std::log2(r));
}

}  // namespace

absl::StatusOr<std::vector<uint64_t>> LiftAgain(
    EvaluateRounds evaluate, const Instance<uint64_t>& instance, uint64_t r,
    uint64_t s, int depth, Tables& tables, const Context& context) {
  const auto& [f, points] = instance;
  const auto lift = [](uint64_t n) { return Integer(n); };
  MME_ASSIGN_OR_RETURN(
      const std::vector<Integer> values,
      evaluate({f.Map(lift), points.Map(lift)},
               LiftedBits(f.support(), static_cast<double>(r), s), depth,
               tables, context));
  uint64_t modulus = 1;
  for (uint64_t k = 0; k < s; ++k) modulus *= r;
  std::vector<uint64_t> residues;
  residues.reserve(values.size());
  for (const Integer& value : values) {
    residues.push_back(mpz_fdiv_ui(Gmp(value), modulus));
  }
  return residues;
}

Cost EstimateLiftAgain(EstimateRounds estimate, const Support& support,
                       size_t points, PrimeRun primes, uint64_t s, int depth,
                       const Context& context) {
  Cost cost = estimate(support, points, LiftedBits(support, primes.largest, s),
                       depth, context.Serial());
  cost.seconds *= primes.Weight(0.3);
  return cost;
}

}  // namespace mme::ffmme_internal
