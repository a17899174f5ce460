// Real and complex formulas whose expanded parts go to a method for terms. The
// values of those are balls in the program that does the rest.

#ifndef MME_NUMERIC_REALS_PROGRAM_ON_PARTS_H_
#define MME_NUMERIC_REALS_PROGRAM_ON_PARTS_H_

#include <cstddef>
#include <memory>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/planner.h"
#include "base/plan.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/program/ball_program.h"
#include "numeric/reals/program/real_circuit.h"
#include "numeric/reals/program/values.h"
#include "numeric/reals/refine/refiner.h"

namespace mme::numeric_internal {

// Any number of threads may use one at once.
class BallProgramOnParts {
 public:
  struct Parts {
    std::shared_ptr<const base_internal::Planner<Absolute>> planner;
    RealSystem system;
    // The engine for a whole set of points. For some of them, the planner
    // chooses.
    size_t method;
  };

  // `outer` has a variable for each part, after the points' own, where `whole`
  // has the part's terms.
  BallProgramOnParts(RealCircuit outer, RealCircuit whole,
                     const Accuracy& accuracy, Parts parts);

  // The cost of the first round.
  absl::StatusOr<Cost> Estimate(const RealPoints& points,
                                const base_internal::Context& context) const;

  // As BallProgram::Evaluate, for a whole set. The points that a few rounds
  // leave open, such as poles, go to the program of the whole formula.
  absl::Status Evaluate(const RealPoints& points,
                        const base_internal::Context& context,
                        const RealValues& values) const;

 private:
  class Run;

  BallProgram outer_;
  BallProgram whole_;
  Parts parts_;
  Refiner refiner_;  // Only its first round is used.
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_PROGRAM_ON_PARTS_H_
