// The method `program` of the exact domains: which points of a formula run on
// words, on GMP or modulo primes, and which are refused.
//
// Each group of points has a proven bound. Where that is past the limits it may
// only be weak, so those points run *on trial*: on GMP, for as long as their
// numbers stay short. A point that fails its trial is judged by its own bound.

#ifndef MME_NUMERIC_EXACT_PROGRAM_METHOD_H_
#define MME_NUMERIC_EXACT_PROGRAM_METHOD_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/plan.h"
#include "formula/internal/program.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/program/bound.h"
#include "numeric/exact/program/circuit.h"
#include "numeric/exact/program/heights.h"
#include "numeric/exact/program/interpreter.h"

namespace mme::numeric_internal {

// A FormulaEngine of any exact domain.
class ExactProgram {
 public:
  ExactProgram(ExactCircuit circuit, int64_t output_bits)
      : circuit_(std::move(circuit)), output_bits_(output_bits) {}

  absl::StatusOr<Cost> Estimate(const ExactPoints& points,
                                const base_internal::Context& context) const;

  // For a list or a grid.
  absl::Status Evaluate(const ExactPoints& points,
                        const base_internal::Context& context, Results values,
                        absl::Span<uint8_t> missing) const;

 private:
  enum class Strategy : uint8_t { kTrial, kWords, kGmp, kPrimes };

  struct Group {
    size_t count;
    std::vector<size_t> points;  // Empty for all of a grid or of powers.
    SizeBound bound;
  };

  struct Groups {
    std::vector<Group> groups;
    std::shared_ptr<const void> owner;  // That of the points.
  };

  struct Task {
    const Group* group;
    Strategy strategy;
    Cost cost;
    double value_bytes;  // Not part of the cost.
  };

  // Takes linear time. The last result is kept until the points are evaluated.
  absl::StatusOr<std::shared_ptr<const Groups>> GroupsOf(
      const ExactPoints& points, const base_internal::Context& context) const;

  // For slightly larger heights, so that batches share the passes.
  SizeBound BoundAbove(Heights heights) const;

  // The trials come first, so that a refusal does not wait for other points.
  std::vector<Task> Schedule(const Groups& groups,
                             const formula_internal::ProgramSize& size,
                             const base_internal::Context& context) const;

  // Moves a task from GMP to the primes, if they are faster and fit beside
  // `held` bytes, or are asked for.
  void ConsiderPrimes(Task& task, double held,
                      const base_internal::Context& context) const;

  absl::Status Run(const Task& task, const GmpProgram& program,
                   const ProgramCall& call,
                   const base_internal::Context& context) const;

  ExactCircuit circuit_;
  int64_t output_bits_;
  base_internal::Memo memo_;
  base_internal::Memo bounds_{/*tables=*/32, /*spare_bytes=*/0};
  base_internal::Memo groups_{/*tables=*/1, /*spare_bytes=*/0};
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_PROGRAM_METHOD_H_
