// Modular composition reduced to multipoint evaluation, after Kedlaya and
// Umans. With a method for small characteristic under it, this is Corollary 2.4
// of Bhargava, Ghosh, Kumar and Mohapatra, "Fast, Algebraic Multivariate
// Multipoint Evaluation in Small Characteristic and Applications".
//
//   1. Trade the degree of f for more variables, by the inverse Kronecker map,
//      and raise the inner polynomials to match, modulo h.
//   2. The composition without h now has fewer than M terms. Evaluate the inner
//      polynomials at M elements of a field.
//   3. Evaluate f at those M points.
//   4. Interpolate, and reduce modulo h.

#ifndef MME_FFMME_COMPOSE_REDUCTION_H_
#define MME_FFMME_COMPOSE_REDUCTION_H_

#include <cstddef>
#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/kronecker.h"
#include "base/options.h"
#include "base/polynomial.h"
#include "ffmme/compose/remainders.h"
#include "ffmme/extension.h"

namespace mme::ffmme_internal {

// Where steps 2 to 4 run.
enum class EvaluationRing : uint8_t {
  kPrimeField,  // A prime modulus above M + 1.
  kExtension,   // Any prime modulus: its least field above M + 1 elements.
  kIntegers,    // Any modulus: lifted to Z, and taken modulo word primes.
};

struct ReductionPlan {
  // For the map and the ring, among `rings`, at which options.method states
  // the least time. Fails as that method does if it applies to none.
  static absl::StatusOr<ReductionPlan> For(
      uint64_t modulus, const Polynomial<uint64_t>& f, size_t degree,
      absl::Span<const EvaluationRing> rings, const Options& options);

  KroneckerMap map;
  Polynomial<uint64_t> split;
  size_t points = 0;  // M.
  EvaluationRing over = EvaluationRing::kPrimeField;
  std::optional<Extension> extension = {};
  double bits = 0;  // Of a term of the composition over Z.
  double seconds = 0;
};

// f(inner[0], inner[1], ...), for the f and the options of the plan.
absl::StatusOr<Remainder> ComposeByEvaluation(RemainderRing& ring,
                                              const ReductionPlan& plan,
                                              absl::Span<const Remainder> inner,
                                              const Options& options);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_COMPOSE_REDUCTION_H_
