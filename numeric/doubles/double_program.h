// A circuit, compiled for the kernels on doubles.

#ifndef MME_NUMERIC_DOUBLES_DOUBLE_PROGRAM_H_
#define MME_NUMERIC_DOUBLES_DOUBLE_PROGRAM_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/plan.h"
#include "numeric/doubles/chains.h"
#include "numeric/doubles/kernels.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/program/real_circuit.h"

namespace mme::numeric_internal {

// Immutable, so it may be shared between threads.
class DoubleProgram {
 public:
  enum class Numbers : uint8_t { kPlain, kPairs };

  // For contexts on this one's vector path. Fails as compiling does, and for
  // plain doubles on an invalid constant.
  static absl::StatusOr<DoubleProgram> Create(
      const RealCircuit& circuit, Numbers numbers,
      const base_internal::Context& context);

  DoubleProgram(DoubleProgram&&) = default;
  DoubleProgram& operator=(DoubleProgram&&) = default;

  // The cost in pairs, for coordinates that are doubles. Set-up leaves out all
  // but compiling.
  static absl::StatusOr<Cost> Estimate(const RealCircuit& circuit,
                                       size_t points,
                                       const base_internal::Context& context);

  // Sets the parts of value i * n + j, for output j of n at point i of `count`.
  // Adds to `open`, which is empty, the rising numbers of the points where
  // pairs do not prove all the nearest doubles. Where a coordinate is not
  // finite the values are NaN, and with pairs the point is open.
  absl::Status Evaluate(absl::Span<const DoubleColumn> columns, size_t count,
                        const base_internal::Context& context, double* values,
                        std::vector<size_t>& open) const;

  // The same for a whole list or grid of exact numbers.
  absl::Status Evaluate(const RealPoints& points,
                        const base_internal::Context& context, double* values,
                        std::vector<size_t>& open) const;

  // The time to make the pair of one part of a coordinate.
  static constexpr double kToPairSeconds = 6e-9;

 private:
  DoubleProgram() = default;

  // Calls run(begin, end, open) on all threads, and joins the open points.
  static absl::Status ForEachChunk(
      size_t count, size_t grain, const base_internal::Context& context,
      absl::FunctionRef<void(size_t, size_t, std::vector<size_t>&)> run,
      std::vector<size_t>& open);

  // Takes any count, and supplies the scratch space.
  void Run(DoubleBlock points, std::vector<size_t>& open) const;

  // For a block of which the kernel has doubts.
  void FindOpen(const DoubleBlock& block, std::vector<size_t>& open) const;

  Numbers numbers_ = Numbers::kPairs;
  size_t parts_ = 1;
  DoubleKernel kernel_ = {};
  size_t lanes_ = 1;
  size_t block_points_ = 0;
  double point_seconds_ = 0;
  size_t grain_ = 0;

  // The view points to the buffers of the next three, which a move keeps.
  DoubleProgramView view_ = {};
  ChainedProgram program_;
  std::vector<double> constants_;
  std::vector<Granularity> granularities_;
};

bool IsFinitePoint(absl::Span<const DoubleColumn> columns, size_t parts,
                   size_t point);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_DOUBLES_DOUBLE_PROGRAM_H_
