// The published methods over finite fields: each one's time beside that of
// `auto`, and the least size at which its estimate beats `bilinear`. There are
// as many points as terms, and one thread.
//
//   ./dev bench topic published [METHOD...]

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "bench/timing.h"
#include "bench/topic/compare.h"
#include "ffmme/curves/curve_table.h"
#include "ffmme/curves/tower.h"
#include "ffmme/ffmme.h"
#include "ffmme/published/heterogeneous/heterogeneous.h"
#include "ffmme/published/lifting/algorithms.h"

namespace mme::bench {
namespace {

namespace ff = ffmme_internal;

// The cost at a support, with as many points, and at a depth.
using CostModel = std::function<Cost(const Support&, int)>;

// Searches dense polynomials of up to 2^60 terms, in up to 12 variables.
std::string Crossover(const CostModel& model, double seconds_per_term) {
  for (int log_terms = 4; log_terms <= 60; ++log_terms) {
    for (size_t m = 2; m <= 12; ++m) {
      const auto d = static_cast<uint64_t>(
          std::ceil(std::exp2(log_terms / static_cast<double>(m))));
      const auto support = Support::Dense(std::vector(m, d));
      const double terms = std::pow(d, m);
      if (!support.ok() || terms > std::exp2(log_terms + 1)) continue;
      for (int depth = 1; depth <= 4; ++depth) {
        const Cost cost = model(*support, depth);
        const double seconds = cost.total_seconds();
        if (seconds > seconds_per_term * terms * terms) continue;
        return absl::StrFormat("2^%d terms, m = %d | %.2g s | %s", log_terms, m,
                               seconds, FormatBytes(cost.bytes));
      }
    }
  }
  return "none up to 2^60 | |";
}

class PublishedBench {
 public:
  explicit PublishedBench(std::vector<std::string> methods)
      : methods_(std::move(methods)) {}

  // Runs on two variables of degree below d, with elements below `size`.
  template <typename Domain>
  void Row(const std::string& method, const char* ring_name, const Domain& ring,
           uint64_t size, uint64_t d, const CostModel& model) {
    if (!methods_.empty() && std::ranges::count(methods_, method) == 0) return;
    using T = typename Domain::Value;
    const auto elements = [&](size_t count) {
      std::vector<T> drawn(count);
      for (T& element : drawn) element = random_() % size;
      return drawn;
    };
    const auto f = *Polynomial<T>::Dense({d, d}, elements(d * d));
    const auto points = *PointSet<T>::List(2, d * d, elements(2 * d * d));
    const Options options{.method = method, .threads = 1};
    const auto prepared = *Prepare(ring, points, options);
    std::vector<T> values;
    const auto call = [&] { values = prepared.Evaluate(f).value(); };
    // Only `heterogeneous` keeps anything of the points.
    const double first = method == "heterogeneous" ? Seconds(call) : 0;
    const double seconds = Seconds(call);
    const Plan plan = *Prepare(ring, f, options)->MakePlan(points, false);
    const Cost& cost = *plan.candidates[*plan.choice].cost;

    std::vector<T> expected;
    const double automatic = BestSeconds(
        [&] { expected = Evaluate(ring, f, points, {.threads = 1}).value(); },
        0.02);
    const auto large = *Polynomial<T>::Dense({256, 256}, elements(1 << 16));
    const auto some = *PointSet<T>::List(2, 4096, elements(2 * 4096));
    const double seconds_per_term =
        Seconds([&] {
          Evaluate(ring, large, some, {.method = "bilinear", .threads = 1})
              .value();
        }) /
        0x1p28;
    absl::PrintF("| `%s`%s | %s | %d | %.2g%s | %.2g | %.2g | %s |\n", method,
                 values == expected ? "" : " WRONG", ring_name, d * d, seconds,
                 first == 0 ? "" : absl::StrFormat(" (first %.2g)", first),
                 cost.total_seconds(), automatic,
                 Crossover(model, seconds_per_term));
  }

 private:
  std::vector<std::string> methods_;
  std::mt19937_64 random_;
};

void RunPublished(PublishedBench& bench) {
  const auto context = *base_internal::Context::Create({.threads = 1});
  constexpr uint64_t kPrime = 2147483647;
  const auto lifted = [&](auto estimate, double log_p = 31) -> CostModel {
    return [&context, estimate, log_p](const Support& support, int depth) {
      return estimate(support, support.terms(),
                      ff::ValueBits(support, log_p, log_p), depth, context);
    };
  };
  const auto prime_row = [&](const char* method, uint64_t d, CostModel model) {
    bench.Row(method, "mod 2^31-1", Modular{kPrime}, kPrime, d, model);
  };
  prime_row("kedlaya-umans", 56, lifted(ff::EstimateKedlayaUmans));
  prime_row("prime-powers", 64, lifted(ff::EstimatePrimePowers));
  prime_row("kakeya", 12, lifted(ff::EstimateKakeya));
  prime_row("ghhks", 32, [&](const Support& support, int depth) {
    const ff::PrimeRun primes =
        ff::EstimatePrimes(ff::ValueBits(support, 31, 31));
    Cost each = lifted(ff::EstimatePrimePowers, std::log2(primes.largest))(
        support, depth);
    each.seconds *= primes.count;
    return ff::EstimateRound(support, support.terms(), primes.count, each,
                             context);
  });
  prime_row("heterogeneous", 48, [&](const Support& support, int /*depth*/) {
    if (support.variables() != 2) return Cost{.seconds = HUGE_VAL};
    return ff::EstimateHeterogeneous(kPrime, 1, support, support.terms(),
                                     /*prepared=*/true, context);
  });

  const Extension field = *Extension::OfDegree(2, 16);
  const auto field_row = [&](const char* method, uint64_t d, CostModel model) {
    bench.Row(method, "GF(2^16)", field, 1 << 16, d, model);
  };
  field_row("curves", 48, [&](const Support& support, int /*depth*/) {
    return ff::CurveTable::Estimate(field, support, support.terms(), context);
  });
  field_row("curves-hermite", 48, [&](const Support& support, int /*depth*/) {
    return ff::Tower::Estimate(field, support, support.terms(), 1, context);
  });
  field_row("curves-tower", 7, [&](const Support& support, int depth) {
    return ff::Tower::Estimate(field, support, support.terms(), depth + 1,
                               context);
  });
}

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) {
  absl::PrintF(
      "| Method | Ring | Terms | Seconds | Estimate | `auto` "
      "| Beats `bilinear` from | Taking | In |\n"
      "| --- | --- | --- | --- | --- | --- | --- | --- | --- |\n");
  mme::bench::PublishedBench bench({argv + 1, argv + argc});
  mme::bench::RunPublished(bench);
}
