// One round of lifting: an evaluation over the integers, done modulo small
// moduli and put together by Chinese remaindering.

#ifndef MME_FFMME_PUBLISHED_LIFTING_ROUND_H_
#define MME_FFMME_PUBLISHED_LIFTING_ROUND_H_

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

// One number modulo one small modulus.
inline constexpr double kLiftResidueSeconds = 2e-9;

// A polynomial and a list of points, with no negative number.
template <typename T>
struct Instance {
  Polynomial<T> polynomial;
  PointSet<T> points;
};

// Bounds log2 of the values, given that of the coefficients and coordinates.
// For a full box modulo r, that is the papers' d^m r^(m(d-1)+1).
double ValueBits(const Support& support, double coefficient_bits,
                 double coordinate_bits);

// Takes (i, the instance modulo moduli[i], context) to its values.
using SolveResidues = absl::FunctionRef<absl::StatusOr<std::vector<uint64_t>>(
    size_t, const Instance<uint64_t>&, const base_internal::Context&)>;

// The exact values, which must be below the product of the coprime moduli.
// Threads take a modulus each.
absl::StatusOr<std::vector<Integer>> EvaluateByRemainders(
    const Instance<Integer>& instance, absl::Span<const uint64_t> moduli,
    SolveResidues solve, const base_internal::Context& context);

// The cost of a round whose solver takes `solving` over all moduli: its summed
// seconds, and the bytes for the largest.
Cost EstimateRound(const Support& support, size_t points, double moduli,
                   const Cost& solving, const base_internal::Context& context);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PUBLISHED_LIFTING_ROUND_H_
