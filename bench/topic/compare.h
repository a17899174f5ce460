// What the benchmarks of the planner share: their supports, and each method's
// time beside its estimate.

#ifndef MME_BENCH_TOPIC_COMPARE_H_
#define MME_BENCH_TOPIC_COMPARE_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "base/evaluate.h"
#include "base/options.h"
#include "base/plan.h"
#include "base/support.h"
#include "bench/timing.h"

namespace mme::bench {

// Up to `terms` random monomials with exponents below `length`; for 0, all.
inline Support DrawSupport(size_t variables, uint64_t length, size_t terms,
                           std::mt19937_64& random) {
  std::vector<uint64_t> exponents(variables, length);
  if (terms == 0) return *Support::Dense(exponents);
  SupportBuilder builder(variables);
  for (size_t term = 0; term < terms; ++term) {
    for (uint64_t& exponent : exponents) exponent = random() % length;
    builder.AddExponents(exponents);
  }
  return std::move(builder).Build()->support;
}

// The candidate that runs on one thread when `method` is asked for.
template <typename Domain>
Candidate CandidateFor(const std::string& method, const Domain& domain,
                       const PolynomialIn<Domain>& f,
                       const PointsIn<Domain>& points) {
  const Options options{.method = method, .threads = 1};
  const Plan plan =
      Prepare(domain, f, options).value().MakePlan(points).value();
  return plan.candidates[plan.choice.value()];
}

struct MethodTimes {
  std::string choice;  // The method that `auto` runs.
  double auto_seconds = 0;
  double best_seconds = std::numeric_limits<double>::infinity();  // If forced.
  // Microseconds, with the estimate: "horner 3.1 (2.9), bilinear 9.0 (8.2)".
  std::string methods = {};

  double ratio() const { return auto_seconds / best_seconds; }
};

// Times `auto` and the working methods on one thread, each as the best of two
// runs, or of all that fit `budget_seconds`. With `details`, the methods'
// parameters are listed too.
template <typename Domain>
MethodTimes TimeMethods(const Domain& domain, const PolynomialIn<Domain>& f,
                        const PointsIn<Domain>& points, double budget_seconds,
                        bool details = false) {
  // A method that is estimated this far behind the choice is not run.
  constexpr double kHopelessRatio = 10;
  const auto seconds = [&](const std::string& method) {
    const Options options{.method = method, .threads = 1};
    const auto call = [&] { Evaluate(domain, f, points, options).value(); };
    return std::min(Seconds(call), BestSeconds(call, budget_seconds));
  };
  const Plan plan =
      Prepare(domain, f, {.threads = 1}).value().MakePlan(points).value();
  const Candidate& choice = plan.candidates[plan.choice.value()];
  MethodTimes times{.choice = choice.method};
  for (const Candidate& candidate : plan.candidates) {
    if (!candidate.automatic || !candidate.cost.ok()) continue;
    const double estimate = candidate.cost->total_seconds();
    if (estimate > kHopelessRatio * choice.cost->total_seconds()) continue;
    const double time = seconds(candidate.method);
    times.best_seconds = std::min(times.best_seconds, time);
    absl::StrAppendFormat(&times.methods, "%s%s %.1f (%.1f)",
                          times.methods.empty() ? "" : ", ", candidate.method,
                          1e6 * time, 1e6 * estimate);
    if (details && !candidate.cost->detail.empty()) {
      absl::StrAppendFormat(&times.methods, " [%s]", candidate.cost->detail);
    }
  }
  times.auto_seconds = seconds("auto");
  return times;
}

}  // namespace mme::bench

#endif  // MME_BENCH_TOPIC_COMPARE_H_
