#include "ffmme/compose/reduction.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/kronecker.h"
#include "base/number.h"
#include "base/options.h"
#include "base/plan.h"
#include "crt/basis.h"
#include "crt/primes.h"
#include "crt/word_modulus.h"
#include "ffmme/compose/progression.h"
#include "ffmme/compose/remainders.h"
#include "ffmme/ffmme.h"
#include "ffmme/published/parameters.h"
#include "ffmme/rings/radix.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;

// Evaluating an inner polynomial, per point and digit.
constexpr double kProgressionPointSeconds = 30e-9;

// Keeps the products of a Progression within the transforms' sizes, and the
// degree of f within what lifting can carry.
constexpr double kMaxPoints = 1 << 28;

// A coordinate with its digits, if it is an Integer.
constexpr double kCoordinateBytes = 48;

template <typename Domain>
PolynomialIn<Domain> In(const Polynomial<uint64_t>& f) {
  return f.Map([](uint64_t c) { return typename Domain::Coefficient(c); });
}

// The time of step 3. Powers of one point stand in for the list, which would be
// long; so `auto` is judged by a method that takes no advantage of them.
template <typename Domain>
absl::StatusOr<double> EvaluationSeconds(const Domain& field,
                                         const ReductionPlan& plan,
                                         Options options) {
  if (options.method == "auto") options.method = "bilinear";
  MME_ASSIGN_OR_RETURN(const auto f,
                       Prepare(field, In<Domain>(plan.split), options));
  MME_ASSIGN_OR_RETURN(
      const auto points,
      PointsIn<Domain>::Powers(
          std::vector<typename Domain::Coordinate>(f.variables(), 1),
          plan.points));
  MME_ASSIGN_OR_RETURN(const Plan choices, f.MakePlan(points, /*all=*/false));
  MME_ASSIGN_OR_RETURN(const size_t choice, choices.choice);
  const Cost& cost = *choices.candidates[choice].cost;
  return cost.total_seconds();
}

// Fills in the fields of the plan's ring, and its time.
absl::Status CompletePlan(uint64_t modulus, size_t degree,
                          const Options& options, ReductionPlan& plan) {
  const auto points = static_cast<double>(plan.points);
  const auto progressions = static_cast<double>(plan.split.variables() + 3);
  const double field_seconds = points * progressions * kProgressionPointSeconds;
  if (plan.over == EvaluationRing::kExtension) {
    size_t digits = 1;
    for (uint64_t size = modulus; size <= plan.points + 1; size *= modulus) {
      ++digits;
    }
    MME_ASSIGN_OR_RETURN(plan.extension, Extension::OfDegree(modulus, digits));
    MME_ASSIGN_OR_RETURN(plan.seconds,
                         EvaluationSeconds(*plan.extension, plan, options));
    plan.seconds += field_seconds * static_cast<double>(2 * digits);
    return absl::OkStatus();
  }

  // An inner polynomial's terms sum to less than n p, which bounds all those of
  // the composition over Z.
  const auto log2 = [](uint64_t n) {
    return std::log2(static_cast<double>(n));
  };
  const double bits = 1 + log2(plan.split.terms() + 1) + log2(modulus) +
                      static_cast<double>(plan.split.support().total_degree()) *
                          (log2(degree) + log2(modulus));
  const bool lifted = plan.over == EvaluationRing::kIntegers;
  const double fields = lifted ? std::ceil(bits / (kWordPrimeBits - 1)) : 1;
  MME_ASSIGN_OR_RETURN(const Context context, Context::Create(options));
  MME_RETURN_IF_ERROR(
      context.CheckMemory(2 * fields * points * sizeof(uint64_t) +
                              (lifted ? CrtBasis::Bytes(fields) : 0),
                          "lifting to the integers"));
  MME_ASSIGN_OR_RETURN(
      plan.seconds,
      EvaluationSeconds(Modular{lifted ? WordPrimes(1)[0] : modulus}, plan,
                        options));
  plan.seconds = fields * (plan.seconds + field_seconds);
  plan.bits = bits;
  return absl::OkStatus();
}

// Steps 2 to 4 in one field, but for the last reduction.
template <typename Domain>
absl::StatusOr<Codes> ComposeIn(const Domain& domain, const WordField& field,
                                const ReductionPlan& plan,
                                absl::Span<const Remainder> inner,
                                const Options& options) {
  MME_ASSIGN_OR_RETURN(const Context context, Context::Create(options));
  MME_ASSIGN_OR_RETURN(const Progression progression,
                       Progression::Create(field, plan.points, context));
  const WordModulus prime(field.characteristic());
  std::vector<typename Domain::Coordinate> coordinates(plan.points *
                                                       inner.size());
  for (size_t v = 0; v < inner.size(); ++v) {
    MME_RETURN_IF_ERROR(context.Poll());
    if (plan.split.support().degrees()[v] == 0) continue;
    Codes g(inner[v].rbegin(), inner[v].rend());
    for (uint64_t& term : g) term = prime.Reduce(term);
    const Codes values = progression.Evaluate(g);
    for (size_t i = 0; i < plan.points; ++i) {
      coordinates[i * inner.size() + v] = values[i];
    }
  }
  MME_ASSIGN_OR_RETURN(const auto points,
                       PointsIn<Domain>::List(inner.size(), plan.points,
                                              std::move(coordinates)));
  MME_ASSIGN_OR_RETURN(
      const auto values,
      Evaluate(domain, In<Domain>(plan.split), points, options));
  Codes codes(plan.points);
  std::ranges::transform(values, codes.begin(), [](const auto& value) {
    return static_cast<uint64_t>(value);
  });
  return progression.Interpolate(std::move(codes));
}

// The same modulo each prime of the plan, and then modulo `modulus`.
absl::StatusOr<Codes> ComposeModuloPrimes(uint64_t modulus,
                                          const ReductionPlan& plan,
                                          absl::Span<const Remainder> inner,
                                          const Options& options) {
  const std::vector<uint64_t> primes = plan.over == EvaluationRing::kIntegers
                                           ? WordPrimesFor(plan.bits)
                                           : std::vector{modulus};
  Codes terms;
  terms.reserve(primes.size() * plan.points);
  for (const uint64_t prime : primes) {
    MME_ASSIGN_OR_RETURN(const Codes image,
                         ComposeIn(Modular{prime}, WordField(prime, {0, 1}),
                                   plan, inner, options));
    terms.insert(terms.end(), image.begin(), image.end());
  }
  if (plan.over == EvaluationRing::kPrimeField) return terms;
  MME_ASSIGN_OR_RETURN(const CrtBasis basis,
                       CrtBasis::Create(primes, options.max_simd));
  std::vector<Integer> lifted(plan.points);
  MME_RETURN_IF_ERROR(basis.ReconstructBatch(
      terms, plan.points, CrtRange::kNonnegative, absl::MakeSpan(lifted)));
  terms.resize(plan.points);
  for (size_t i = 0; i < plan.points; ++i) {
    terms[i] = static_cast<uint64_t>(Integer(lifted[i] % modulus));
  }
  return terms;
}

}  // namespace

absl::StatusOr<ReductionPlan> ReductionPlan::For(
    uint64_t modulus, const Polynomial<uint64_t>& f, size_t degree,
    absl::Span<const EvaluationRing> rings, const Options& options) {
  MME_ASSIGN_OR_RETURN(const Context context, Context::Create(options));
  uint64_t largest = 0;
  for (const uint64_t each : f.support().degrees()) {
    largest = std::max(largest, each);
  }
  std::optional<ReductionPlan> best;
  // A lack of memory says more than a method that does not apply, and of those
  // reasons the last is about f as it was given.
  absl::Status refusal =
      absl::FailedPreconditionError("no field has enough elements");
  const auto refuse = [&](const absl::Status& status) {
    if (absl::IsFailedPrecondition(refusal)) refusal = status;
  };
  // From base 2, which takes the fewest points, to no split at all.
  for (size_t digits = std::max<size_t>(std::bit_width(largest), 1); digits > 0;
       digits = digits * 3 / 4) {
    MME_RETURN_IF_ERROR(context.Poll());
    const KroneckerMap map{BaseFor(largest, digits), digits};
    if (const absl::Status fits = context.CheckMemory(
            base_internal::SplitBytes(f.support(), map), "the Kronecker step");
        !fits.ok()) {
      refuse(fits);
      continue;
    }
    MME_ASSIGN_OR_RETURN(const Polynomial<uint64_t> split,
                         SplitVariables(f, map));
    const auto total = static_cast<double>(split.support().total_degree());
    const double points = total * static_cast<double>(degree - 1) + 1;
    const absl::Status fits =
        std::max(points, total) > kMaxPoints
            ? absl::ResourceExhaustedError(absl::StrCat(
                  "the reduction would take over ", kMaxPoints, " points"))
            : context.CheckMemory(
                  points * kCoordinateBytes *
                      static_cast<double>(split.variables() + 1),
                  "the points of the reduction");
    if (!fits.ok()) {
      refuse(fits);
      continue;
    }
    for (const EvaluationRing over : rings) {
      ReductionPlan plan{map, split, static_cast<size_t>(points), over};
      if ((over != EvaluationRing::kIntegers && !IsPrime(modulus)) ||
          (over == EvaluationRing::kPrimeField && modulus <= plan.points + 1)) {
        continue;
      }
      if (const absl::Status status =
              CompletePlan(modulus, degree, options, plan);
          !status.ok()) {
        refuse(status);
      } else if (!best || plan.seconds < best->seconds) {
        best = std::move(plan);
      }
    }
  }
  if (best) return *std::move(best);
  return refusal;
}

absl::StatusOr<Remainder> ComposeByEvaluation(RemainderRing& ring,
                                              const ReductionPlan& plan,
                                              absl::Span<const Remainder> inner,
                                              const Options& options) {
  // Those that f does not use stay empty.
  std::vector<Remainder> raised(plan.split.variables());
  for (size_t v = 0; v < inner.size(); ++v) {
    const auto degrees = plan.split.support().degrees().subspan(
        v * plan.map.digits, plan.map.digits);
    Remainder* const powers = &raised[v * plan.map.digits];
    powers[0] = inner[v];
    for (size_t j = 1; std::ranges::any_of(degrees.subspan(j),
                                           [](uint64_t d) { return d > 0; });
         ++j) {
      MME_ASSIGN_OR_RETURN(powers[j], ring.Raise(powers[j - 1], plan.map.base));
    }
  }

  const uint64_t modulus = ring.worker().transformer().modulus().value();
  absl::StatusOr<Codes> terms;
  if (plan.extension) {
    const WordField field(modulus, AsWords(plan.extension->modulus()));
    terms = ComposeIn(*plan.extension, field, plan, raised, options);
  } else {
    terms = ComposeModuloPrimes(modulus, plan, raised, options);
  }
  MME_RETURN_IF_ERROR(terms.status());
  return ring.Reduce(*terms);
}

}  // namespace mme::ffmme_internal
