#include "numeric/exact/promise.h"

#include <gmp.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <random>
#include <set>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/plan.h"
#include "crt/primes.h"
#include "crt/word_modulus.h"
#include "numeric/exact/costs.h"
#include "numeric/exact/images.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;

// A candidate n/d within the promise S, and a true value N/D within the proven
// bound B, agree modulo p only if p divides n D - N d. If that is not 0, it has
// at most (B + S + 1) / 49 prime factors above 2^49. Primes are drawn from more
// than 2^42, so each lets a wrong value pass with probability below
// (B + S + 1) / 49 / 2^42. Returns log2 of a product of enough of them.
double VerificationBits(const ExactProblem& problem, const SizeGroup& group) {
  const double factors =
      (group.bits + static_cast<double>(problem.output_bits()) + 1) / 49 + 1;
  return (std::ceil(128 / (42 - std::log2(factors))) - 1) * kWordPrimeBits;
}

void BreakPromise(const ExactProblem& problem, Results values, size_t i,
                  size_t part) {
  mpz_set_ui(values.numerator(i, part), 0);
  mpz_setbit(values.numerator(i, part), problem.output_bits());
}

}  // namespace

double LengthLimit(const ExactProblem& problem) {
  const int64_t promise = problem.output_bits();
  return promise > 0 && promise < kMaxNumberBits / 8 ? 0x1p44 : kMaxNumberBits;
}

void StorePromised(const ExactProblem& problem,
                   const absl::StatusOr<Rational>& part_value, Results values,
                   size_t i, size_t part) {
  if (!part_value.ok()) return BreakPromise(problem, values, i, part);
  mpz_set(values.numerator(i, part), mpq_numref(Gmp(*part_value)));
  mpz_set(values.denominator(i, part), mpq_denref(Gmp(*part_value)));
}

absl::StatusOr<Cost> VerificationCost(const ExactProblem& problem,
                                      const Images& images,
                                      const Selection& selection,
                                      const Context& context) {
  const double bits = VerificationBits(problem, selection.group);
  MME_ASSIGN_OR_RETURN(Cost cost, images.Estimate(selection, bits, context));
  const auto parts = static_cast<double>(
      selection.group.points.size() * problem.polynomials() * problem.parts());
  cost.seconds += cost.setup_seconds +
                  parts * bits / kWordPrimeBits *
                      (4 * kGmpCallSeconds + problem.PromisedModulusBits() /
                                                 32 * kGmpWordProductSeconds);
  cost.setup_seconds = 0;
  return cost;
}

absl::Status Verify(const ExactProblem& problem, const Images& images,
                    const Selection& selection, const Context& context,
                    Results values) {
  std::array<uint32_t, 16> entropy;
  if (getentropy(entropy.data(), sizeof entropy) != 0) {
    return absl::UnavailableError(
        "the system gives no random bytes to check --output-bits with");
  }
  std::seed_seq seed(entropy.begin(), entropy.end());
  std::mt19937_64 random(seed);
  std::set<uint64_t> drawn;
  const auto next = [&] {
    while (true) {
      const uint64_t top = uint64_t{1} << (kWordPrimeBits - 1);
      const uint64_t candidate = top | (random() % top & ~uint64_t{3}) | 1;
      if (IsPrime(candidate) && drawn.insert(candidate).second)
        return candidate;
    }
  };
  MME_ASSIGN_OR_RETURN(
      const Residues truth,
      images.Evaluate(selection, VerificationBits(problem, selection.group),
                      next, /*recurring=*/false, context));

  const size_t parts = problem.parts();
  const size_t n = problem.polynomials();
  const auto compare = [&](size_t begin, size_t end) {
    for (size_t l = 0; l < truth.primes.size(); ++l) {
      const WordModulus p(truth.primes[l]);
      for (size_t k = begin; k < end; ++k) {
        const size_t part = k % parts;
        const size_t i =
            selection.group.points[k / parts / n] * n + k / parts % n;
        if (mpz_fdiv_ui(values.numerator(i, part), p.value()) !=
            p.Multiply(truth.words[l * truth.stride + k],
                       mpz_fdiv_ui(values.denominator(i, part), p.value()))) {
          BreakPromise(problem, values, i, part);
        }
      }
    }
    return absl::OkStatus();
  };
  return context.ParallelFor(truth.stride, 1024, compare);
}

absl::Status CheckPromise(const ExactProblem& problem, const Numbers& values) {
  return CheckPromise(problem.output_bits(), problem.polynomials(), values);
}

absl::Status CheckPromise(int64_t promise, size_t values_per_point,
                          const Numbers& values) {
  for (size_t i = 0; promise > 0 && i < values.size(); ++i) {
    for (size_t part = 0; part < values.parts(); ++part) {
      if (std::max(BitLength(values.numerator(i, part)),
                   BitLength(values.denominator(i, part))) <= promise) {
        continue;
      }
      return AtPoint(i / values_per_point,
                     absl::OutOfRangeError(absl::StrCat(
                         "the value has a numerator or denominator of more "
                         "than ",
                         promise,
                         " bits, so --output-bits is false; raise it or leave "
                         "it out")));
    }
  }
  return absl::OkStatus();
}

}  // namespace mme::numeric_internal
