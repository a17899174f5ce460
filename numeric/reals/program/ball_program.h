// The method `program` for real and complex numbers. It carries a radius
// through the program, and runs a point again with more bits until its values
// are accepted. No point affects another.

#ifndef MME_NUMERIC_REALS_PROGRAM_BALL_PROGRAM_H_
#define MME_NUMERIC_REALS_PROGRAM_BALL_PROGRAM_H_

#include <cstddef>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/plan.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/program/ball.h"
#include "numeric/reals/program/real_circuit.h"
#include "numeric/reals/program/values.h"

namespace mme::numeric_internal {

class PointRounds;

// Any number of threads may use one at once.
class BallProgram {
 public:
  BallProgram(RealCircuit circuit, const Accuracy& accuracy)
      : circuit_(std::move(circuit)), accuracy_(accuracy) {}

  const Accuracy& accuracy() const { return accuracy_; }

  // The cost of the first round, and of a second where expanded terms are large
  // and the error is absolute. It does not compile terms.
  absl::StatusOr<Cost> Estimate(const RealPoints& points,
                                const base_internal::Context& context) const;

  // Sets the values at the points, which may be a selection from a set of any
  // kind. Fails at the first point that the limits or the memory leave open.
  absl::Status Evaluate(const RealPoints& points,
                        const base_internal::Context& context,
                        const RealValues& values) const;

  // Runs each point once, with at least the precision of a first round. The
  // variables after the points' own are the `parts`. Those and the `rounds` are
  // in the order of the whole set.
  absl::Status RunRound(const RealPoints& points, absl::Span<const Ball> parts,
                        const base_internal::Context& context,
                        const RealValues& values,
                        absl::Span<BallRound> rounds) const;

 private:
  // The bits by which the largest term at a few of the points passes 1.
  double SampleGrowth(const RealPoints& points) const;

  absl::Status ForEachPoint(
      const RealPoints& points, const base_internal::Context& context,
      const RealValues& values,
      absl::FunctionRef<absl::Status(PointRounds&, size_t point)> visit) const;

  RealCircuit circuit_;
  Accuracy accuracy_;
  base_internal::Memo memo_;
  base_internal::Memo constants_{16, 64e6};  // By precision.
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_PROGRAM_BALL_PROGRAM_H_
