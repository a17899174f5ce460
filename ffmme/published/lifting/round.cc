#include "ffmme/published/lifting/round.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/internal/tuning.h"
#include "base/number.h"
#include "crt/basis.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;

// Making one round's basis.
constexpr double kLiftRoundSeconds = 30e-6;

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

double ValueBits(const Support& support, double coefficient_bits,
                 double coordinate_bits) {
  return std::log2(static_cast<double>(std::max<size_t>(1, support.terms()))) +
         coefficient_bits +
         static_cast<double>(support.total_degree()) * coordinate_bits;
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

Cost EstimateRound(const Support& support, size_t points, double moduli,
                   const Cost& solving, const Context& context) {
  const double numbers = static_cast<double>(support.terms()) +
                         static_cast<double>(points) *
                             static_cast<double>(support.variables() + 1);
  const double threads = std::min<double>(context.threads(), moduli);
  return {.seconds = solving.seconds + kLiftRoundSeconds +
                     numbers * (4 * tuning::kIntegerSeconds +
                                moduli * kLiftResidueSeconds),
          .bytes = threads * solving.bytes + CrtBasis::Bytes(moduli) +
                   numbers * sizeof(uint64_t) * (1.25 * moduli + threads + 8)};
}

}  // namespace mme::ffmme_internal
