// Evaluates a system's images modulo word primes by a finite-field method.

#ifndef MME_NUMERIC_EXACT_IMAGES_H_
#define MME_NUMERIC_EXACT_IMAGES_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "base/internal/batch.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/plan.h"
#include "base/simd/buffer.h"
#include "ffmme/ffmme.h"
#include "numeric/exact/field_planner.h"
#include "numeric/exact/problem.h"

namespace mme::numeric_internal {

using WordBatch = base_internal::Batch<uint64_t>;
using WordPlanner = FieldPlanner<Modular>;

// The values at a selection, modulo some primes.
struct Residues {
  std::vector<uint64_t> primes;
  // Word i * stride + (k * n + j) * parts + part is that part of polynomial j
  // at the group's point k, modulo prime i.
  simd::Buffer words;
  size_t stride = 0;
};

// One field method on one problem, which must outlive it. Any number of threads
// may use one at once.
class Images {
 public:
  // `field_method` may be "auto".
  Images(const ExactProblem& problem, std::string field_method)
      : problem_(problem), field_method_(std::move(field_method)) {}

  // The cost of Evaluate, or why the method does not apply. The selection may
  // be part of a grid or of powers here.
  absl::StatusOr<Cost> Estimate(const Selection& selection, double bits,
                                const base_internal::Context& context) const;

  // The values modulo primes from `next` whose product passes 2^bits. They are
  // distinct, between 2^49 and 2^50, and 1 modulo 4: a Gaussian system has two
  // images, one for each square root of -1. With `recurring`, later calls will
  // have the same primes, and from the second on tables are kept for them as
  // far as they fit: for a single call, the fresh memory would be wasted.
  absl::StatusOr<Residues> Evaluate(
      const Selection& selection, double bits,
      absl::FunctionRef<uint64_t()> next, bool recurring,
      const base_internal::Context& context) const;

 private:
  // Primes are taken a slab at a time, so that only one slab's residues of the
  // input exist at once. A slab is at least as long as an average input number,
  // which keeps reducing them nearly linear.
  struct Sizes {
    Cost field;  // Of one image, with the set-up that each has for itself.
    double shared_setup_seconds = 0;
    double primes = 0;
    double values = 0;       // Parts, as in the next two.
    double coordinates = 0;  // Those stored.
    double coefficients = 0;
    double input_words = 0;  // Of an average number, for the longer side.
    double slab = 0;
    double kept_primes = 0;  // Those whose images of the system are kept.
    double slab_bytes = 0;
    double fixed_bytes = 0;  // The result, and the kept images.
  };

  class Run;

  absl::StatusOr<Sizes> Measure(const Selection& selection, double bits,
                                const base_internal::Context& context) const;

  const ExactProblem& problem_;
  std::string field_method_;
  // The kept images, by prime and "+" or "-", and one for estimates.
  base_internal::Memo planners_;
  mutable std::atomic<bool> has_run_ = false;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_IMAGES_H_
