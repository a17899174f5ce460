// Ghosh, Harsha, Herdade, Kumar and Saptharishi, "Fast Numerical Multivariate
// Multipoint Evaluation", Algorithm 3: evaluation over a prime field in time
// nearly linear in log p too, and for any number of variables.

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/types/span.h"
#include "base/internal/batch.h"
#include "base/internal/planner.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/kronecker.h"
#include "crt/primes.h"
#include "ffmme/published/lifting/algorithms.h"
#include "ffmme/published/lifting/prime_run.h"
#include "ffmme/published/parameters.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Batch;
using base_internal::Context;
using base_internal::Method;
using base_internal::Planner;
using base_internal::System;

// Line 5: log2 of d^m p p^(d m).
double GhhksBits(const Support& support, const Integer& p) {
  const auto m = static_cast<double>(support.variables());
  const double d = DegreeBound(support);
  return (d * m + 1) * Log2(p) + m * std::log2(d);
}

// For line 13. Algorithm 3 does not call itself.
Context FieldContext(const Context& context) {
  const std::string& method = context.options().field_method;
  return context.Step(method == "ghhks" ? "auto" : method);
}

}  // namespace

// The guard's logarithms are natural. To base 2 it would split two variables of
// degree 16 into six, whose tables take hours in place of a second.
std::optional<KroneckerMap> GhhksKroneckerMap(const Support& support,
                                              bool force) {
  return base_internal::GhhksKroneckerStep(support, std::numbers::e, force);
}

absl::StatusOr<std::vector<Integer>> Ghhks(
    Instance<Integer> instance, const Integer& p,
    absl::Span<const Method<Modular>> field_methods, const Context& context) {
  auto& [f, points] = instance;
  // Lines 1 to 3.
  if (const auto map =
          GhhksKroneckerMap(f.support(), context.options().force_kronecker)) {
    const auto power = [&](const Integer& a, uint64_t exponent) {
      Integer result;
      mpz_powm_ui(Gmp(result), Gmp(a), exponent, Gmp(p));
      return result;
    };
    MME_ASSIGN_OR_RETURN(f, SplitVariables(f, *map));
    MME_ASSIGN_OR_RETURN(points, SplitPoints(points, *map, power));
  }
  // Lines 4 and 5.
  MME_ASSIGN_OR_RETURN(const std::vector<uint64_t> primes,
                       FirstPrimes(GhhksBits(f.support(), p)));
  // Line 13, by Theorem 3.1.
  const auto solve =
      [&](size_t i, const Instance<uint64_t>& reduced,
          const Context& inner) -> absl::StatusOr<std::vector<uint64_t>> {
    std::vector<uint64_t> values(reduced.points.size());
    MME_RETURN_IF_ERROR(
        Planner(Modular{primes[i]}, System(reduced.polynomial), field_methods)
            .Evaluate(Batch(reduced.points), FieldContext(inner),
                      absl::MakeSpan(values)));
    return values;
  };
  // Lines 6 to 15.
  return EvaluateByRemainders(instance, primes, solve, context);
}

absl::StatusOr<Cost> EstimateGhhks(
    const Support& support, size_t points, const Integer& p,
    absl::Span<const Method<Modular>> field_methods, const Context& context) {
  // A stand-in of the right shape, at the largest prime.
  auto f = *Polynomial<uint64_t>::Create(
      support, std::vector<uint64_t>(support.terms(), 1));
  const auto map =
      GhhksKroneckerMap(support, context.options().force_kronecker);
  if (map.has_value()) {
    MME_RETURN_IF_ERROR(context.CheckMemory(
        base_internal::SplitBytes(support, *map), "the Kronecker step"));
    MME_ASSIGN_OR_RETURN(f, SplitVariables(f, *map));
  }
  const PrimeRun primes = EstimatePrimes(GhhksBits(f.support(), p));
  auto largest = static_cast<uint64_t>(std::min(primes.largest, 0x1p62));
  while (!IsPrime(largest)) ++largest;
  MME_RETURN_IF_ERROR(
      context.CheckMemory(sizeof(uint64_t) * static_cast<double>(points) *
                              static_cast<double>(f.variables()),
                          "method ghhks"));
  MME_ASSIGN_OR_RETURN(
      const auto origins,
      PointSet<uint64_t>::List(f.variables(), points,
                               std::vector<uint64_t>(f.variables() * points)));
  MME_ASSIGN_OR_RETURN(
      Cost solving,
      Planner(Modular{largest}, System(f), field_methods)
          .Estimate(Batch(origins), FieldContext(context.Serial())));
  solving.seconds =
      (solving.seconds + solving.setup_seconds) * primes.Weight(0.3);
  Cost cost =
      EstimateRound(f.support(), points, primes.count, solving, context);
  cost.detail = absl::StrFormat(
      "%s%.3g primes, field method %s",
      map.has_value()
          ? absl::StrCat("split into ", f.variables(), " variables, ")
          : "",
      primes.count, solving.detail);
  return cost;
}

}  // namespace mme::ffmme_internal
