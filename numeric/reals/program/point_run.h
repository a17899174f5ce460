// One run of a program at one point, in balls or in fractions and balls.

#ifndef MME_NUMERIC_REALS_PROGRAM_POINT_RUN_H_
#define MME_NUMERIC_REALS_PROGRAM_POINT_RUN_H_

#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/point_set.h"
#include "formula/internal/program.h"
#include "formula/internal/program_view.h"
#include "kernels/program/scalar.h"
#include "numeric/reals/floating.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/program/ball.h"
#include "numeric/reals/program/real_circuit.h"
#include "numeric/reals/program/values.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

// What the runs of one call share. All of it must outlive them.
struct ProgramJob {
  const RealCircuit& circuit;
  const formula_internal::Program& program;
  const Accuracy& accuracy;
  const RealPoints& points;
  const base_internal::Context& context;
  const RealValues& values;
};

// Keeps its slots from run to run. One thread uses one object.
template <typename Arithmetic>
class PointRun : public Arithmetic {
 public:
  using Value = typename Arithmetic::Value;
  using Sink = absl::FunctionRef<void(size_t output, const Value&)>;

  struct Input {
    size_t point;
    absl::Span<const Ball> constants;  // The program's.
    // The variables after the point's own. Only for BallArithmetic.
    absl::Span<const Ball> parts = {};
  };

  explicit PointRun(const ProgramJob& job)
      : job_(job), scalar_(job.program, *this) {}
  PointRun(const PointRun&) = delete;
  PointRun& operator=(const PointRun&) = delete;

  // Numbers have up to about `bits` bits. Fails on a coordinate that cannot be
  // read, and once cancelled.
  absl::Status Run(const Input& input, double bits, Sink sink) {
    input_ = input;
    sink_ = &sink;
    if (bits != std::exchange(bits_, bits)) {
      interval_ = 1 + static_cast<int64_t>(base_internal::kChunkSeconds /
                                           FloatingStepSeconds(bits, bits) /
                                           formula_internal::kMaxSumTerms);
    }
    countdown_ = interval_;
    scalar_.Run();
    return std::exchange(status_, absl::OkStatus());
  }

  // The rest is for ScalarProgram.
  void Load(Value& result, size_t variable) {
    const RealPoints& points = job_.points;
    if constexpr (kHasOnlyBalls) {
      if (variable >= points.variables()) {
        result = input_.parts[variable - points.variables()];
        return;
      }
    }
    const size_t number = points.NumberOf(input_.point);
    const bool powers = points.layout().kind() == PointKind::kPowers;
    const Real zero;
    const absl::Status status = this->Read(
        points.at(input_.point, variable, 0),
        points.parts() == 2 ? points.at(input_.point, variable, 1) : zero,
        powers ? base_ : result);
    if (!status.ok()) {
      status_ = AtPoint(number, status);
      countdown_ = 0;
    } else if (powers) {
      RaiseBase(result, points.layout().first_power() + number);
    }
  }

  void Output(size_t output, const Value& value) { (*sink_)(output, value); }

  const Value& constant(size_t index) {
    if constexpr (kHasOnlyBalls) {
      return input_.constants[index];
    } else {
      const Complex<Real> c =
          job_.circuit.ValueOf(job_.program.constants[index]);
      if (!this->ReadExactly(c.real, c.imag, scratch_)) {
        scratch_.ball = input_.constants[index];
      }
      return scratch_;
    }
  }

  bool stopped() {
    if (--countdown_ > 0) return false;
    status_.Update(job_.context.Poll());
    if (status_.ok()) countdown_ = interval_;
    return !status_.ok();
  }

 private:
  static constexpr bool kHasOnlyBalls = std::is_same_v<Value, Ball>;

  void RaiseBase(Value& power, uint64_t exponent) {
    this->Read(1, 0, power).IgnoreError();
    for (int bit = std::bit_width(exponent); bit-- > 0 && !stopped();) {
      this->Multiply(scratch_, power, power);
      if ((exponent >> bit & 1) != 0) {
        this->Multiply(power, scratch_, base_);
      } else {
        std::swap(power, scratch_);
      }
    }
  }

  const ProgramJob& job_;
  kernels_internal::ScalarProgram<PointRun> scalar_;
  Input input_ = {};
  const Sink* sink_ = nullptr;
  double bits_ = 0;
  int64_t interval_ = 1;  // In instructions, between polls.
  int64_t countdown_ = 0;
  absl::Status status_;
  Value base_;
  Value scratch_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_PROGRAM_POINT_RUN_H_
