// Relative accuracy from methods that give an absolute one.
//
// Each point gets a guess at the size of its values, and points with like
// guesses are evaluated together. Those that come out smaller, or too near a
// tie, are evaluated again with twice as many extra bits each round.

#ifndef MME_NUMERIC_REALS_REFINER_H_
#define MME_NUMERIC_REALS_REFINER_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/plan.h"
#include "numeric/fixed/inputs.h"
#include "numeric/reals/goals.h"
#include "numeric/reals/registry.h"

namespace mme::numeric_internal {

// Any number of threads may use one at once.
class Refiner {
 public:
  // Is offered value i * n + j until it returns true. Threads may call it at
  // once for different values.
  using Accept = absl::FunctionRef<bool(size_t value, const Enclosure&)>;

  // `relative_bits` is what a value most often needs to be accepted, and
  // `hard_case` names, for errors, what a value that is never accepted is near.
  Refiner(std::shared_ptr<const MethodSet> methods, int64_t relative_bits,
          const char* hard_case)
      : methods_(std::move(methods)),
        relative_bits_(relative_bits),
        hard_case_(hard_case) {}

  // The cost of the first round.
  absl::StatusOr<Cost> Estimate(size_t method, const RealPoints& points,
                                const base_internal::Context& context) const;

  // Runs `method` on the whole set. On parts of it, the context chooses.
  absl::Status Evaluate(size_t method, const RealPoints& points,
                        const base_internal::Context& context,
                        Accept accept) const;

 private:
  class Run;

  // A point whose values are guessed to be near 2^size.
  struct Guess {
    size_t point;
    int64_t size;
  };

  // Rising points, by the bits to evaluate them with.
  using Groups = std::map<int64_t, std::vector<size_t>>;

  // The size of most values in the unit box.
  absl::StatusOr<int64_t> UsualSize() const;

  // The guesses for the points that are far larger.
  absl::StatusOr<std::vector<Guess>> GuessLarge(
      const RealPoints& points, const base_internal::Context& context) const;

  // The groups of the first round.
  Groups FirstGroups(const RealPoints& points, const std::vector<Guess>& large,
                     int64_t usual) const;

  int64_t BitsFor(int64_t size, int64_t usual, int64_t extra) const;

  std::shared_ptr<const MethodSet> methods_;
  int64_t relative_bits_;
  const char* hard_case_;
  base_internal::Memo memo_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_REFINER_H_
