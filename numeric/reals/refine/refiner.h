// Relative accuracy from engines that give an absolute one.
//
// Each point gets a guess at the size of its values, and points with like
// guesses are evaluated together. Those that come out smaller, or too near a
// tie, are evaluated again with twice as many extra bits each round. A value
// that needs far more bits than the others of its point is evaluated alone.

#ifndef MME_NUMERIC_REALS_REFINE_REFINER_H_
#define MME_NUMERIC_REALS_REFINE_REFINER_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/internal/planner.h"
#include "base/plan.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/refine/goals.h"
#include "numeric/reals/refine/term_bounds.h"

namespace mme::numeric_internal {

// Any number of threads may use one at once.
class Refiner {
 public:
  // Is offered value i * n + j until it returns true. Threads may call it at
  // once for different values.
  using Accept = absl::FunctionRef<bool(size_t value, const Enclosure&)>;

  // The planner is bound to the same system, and must outlive the refiner. So
  // must its `methods`, without which no polynomial is evaluated alone.
  Refiner(const base_internal::Planner<Absolute>& planner, RealSystem system,
          Goal goal, absl::Span<const RealMethod> methods = {})
      : planner_(planner),
        methods_(methods),
        bounds_(std::move(system)),
        goal_(goal) {}

  // The cost of the first round, and of a second for values of scattered sizes.
  absl::StatusOr<Cost> Estimate(size_t method, const RealPoints& points,
                                const base_internal::Context& context) const;

  // Runs the planner's engine `method` on the whole set. On parts of it, the
  // planner chooses.
  absl::Status Evaluate(size_t method, const RealPoints& points,
                        const base_internal::Context& context,
                        Accept accept) const;

 private:
  class Run;

  // Rising points, by the bits to evaluate them with.
  using Groups = std::map<int64_t, std::vector<size_t>>;

  // The groups of the first round.
  Groups FirstGroups(const RealPoints& points, const Guesses& guesses) const;

  int64_t BitsFor(int64_t size, int64_t usual, int64_t extra) const;
  int64_t StepFor(int64_t extra) const;

  // The methods on polynomial j alone.
  std::shared_ptr<const base_internal::Planner<Absolute>> PlannerFor(
      size_t j) const;

  const base_internal::Planner<Absolute>& planner_;
  absl::Span<const RealMethod> methods_;
  TermBounds bounds_;
  Goal goal_;
  base_internal::Memo memo_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_REFINE_REFINER_H_
