#include "ffmme/lifting/round.h"

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/internal/tuning.h"
#include "base/number.h"
#include "crt/basis.h"
#include "crt/primes.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;

constexpr double kMaxBits = 0x1p30;

// Covers the rounding in sums of up to 2^26 logarithms.
constexpr double kLogMargin = 1 + 0x1p-24;

// Row i of the result holds the numbers modulo modulus i.
absl::StatusOr<std::vector<uint64_t>> Remainders(
    const CrtBasis& basis, absl::Span<const Integer> numbers) {
  std::vector<uint64_t> residues(basis.size() * numbers.size());
  MME_RETURN_IF_ERROR(
      basis.ReduceBatch(numbers, absl::MakeSpan(residues), numbers.size()));
  return residues;
}

std::vector<uint64_t> RowOf(const std::vector<uint64_t>& matrix, size_t row,
                            size_t width) {
  return {matrix.data() + row * width, matrix.data() + (row + 1) * width};
}

}  // namespace

Instance<Integer> ToIntegers(const Instance<uint64_t>& instance) {
  const auto convert = [](uint64_t n) { return Integer(n); };
  return {instance.polynomial.Map(convert), instance.points.Map(convert)};
}

double ValueBits(const Support& support, double coefficient_bits,
                 double coordinate_bits) {
  return std::log2(static_cast<double>(std::max<size_t>(1, support.terms()))) +
         coefficient_bits +
         static_cast<double>(support.total_degree()) * coordinate_bits;
}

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

absl::StatusOr<std::vector<Integer>> EvaluateByRemainders(
    const Instance<Integer>& instance, absl::Span<const uint64_t> moduli,
    SolveResidues solve, const Context& context) {
  const auto& [f, points] = instance;
  MME_ASSIGN_OR_RETURN(const CrtBasis basis,
                       CrtBasis::Create(moduli, context.simd()));
  MME_ASSIGN_OR_RETURN(const auto coefficients,
                       Remainders(basis, f.coefficients()));
  MME_ASSIGN_OR_RETURN(const auto coordinates,
                       Remainders(basis, points.coordinates()));

  std::vector<uint64_t> residues(moduli.size() * points.size());
  const Context serial = context.Serial();
  // The largest moduli go first, so that the threads end together.
  MME_RETURN_IF_ERROR(context.ParallelFor(
      moduli.size(), 1, [&](size_t turn, size_t /*end*/) -> absl::Status {
        const size_t i = moduli.size() - 1 - turn;
        const Instance<uint64_t> reduced = {
            *Polynomial<uint64_t>::Create(f.support(),
                                          RowOf(coefficients, i, f.terms())),
            *PointSet<uint64_t>::Create(
                points.layout(),
                RowOf(coordinates, i, points.coordinates().size()))};
        MME_ASSIGN_OR_RETURN(const auto values, solve(i, reduced, serial));
        std::ranges::copy(values, residues.data() + i * points.size());
        return absl::OkStatus();
      }));

  std::vector<Integer> values(points.size());
  MME_RETURN_IF_ERROR(basis.ReconstructBatch(
      residues, points.size(), CrtRange::kNonnegative, absl::MakeSpan(values)));
  return values;
}

absl::StatusOr<std::vector<uint64_t>> ReducedValues(
    absl::StatusOr<std::vector<Integer>> values, uint64_t modulus) {
  MME_RETURN_IF_ERROR(values.status());
  std::vector<uint64_t> residues;
  residues.reserve(values->size());
  for (const Integer& value : *values) {
    residues.push_back(mpz_fdiv_ui(Gmp(value), modulus));
  }
  return residues;
}

Cost EstimateRound(const Support& support, size_t points, double moduli,
                   const Cost& solving, const Context& context) {
  const double numbers = static_cast<double>(support.terms()) +
                         static_cast<double>(points) *
                             static_cast<double>(support.variables() + 1);
  const double threads = std::min<double>(context.threads(), moduli);
  return {.seconds = solving.seconds + tuning::kLiftRoundSeconds +
                     numbers * (4 * tuning::kIntegerSeconds +
                                moduli * tuning::kLiftResidueSeconds),
          .bytes = threads * solving.bytes + CrtBasis::Bytes(moduli) +
                   numbers * sizeof(uint64_t) * (1.25 * moduli + threads + 8)};
}

}  // namespace mme::ffmme_internal
