#include "numeric/exact/program/on_gmp.h"

#include <gmp.h>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "formula/internal/program.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"
#include "numeric/exact/program/bound.h"
#include "numeric/exact/program/circuit.h"
#include "numeric/exact/program/fraction.h"
#include "numeric/exact/program/heights.h"
#include "numeric/exact/program/interpreter.h"

namespace mme::numeric_internal {
namespace {

// On trial a number may have so many bits, and this many times the longest
// input's. Reaching them by squarings takes milliseconds.
constexpr double kTrialBits = 1 << 21;
constexpr double kTrialInputs = 8;

// The temporaries of a sum and GMP's room for one product, in values.
constexpr double kWorkingValues = 12;

}  // namespace

double ValueBytes(const ExactCircuit& circuit, const SizeBound& bound) {
  const Numbers& type = circuit.constants();
  return static_cast<double>(circuit.outputs()) * DigitBytes(type, 0) +
         static_cast<double>(type.parts()) * bound.value_bits / 8;
}

double WorkingBytes(const ExactCircuit& circuit,
                    const formula_internal::ProgramSize& size,
                    const SizeBound& bound) {
  const Numbers& type = circuit.constants();
  const auto numbers = static_cast<double>(type.parts() + bound.fractions);
  return size.slots * (sizeof(LazyFraction) + DigitBytes(type, 0)) +
         numbers / 8 *
             (kWorkingValues * bound.peak +
              std::min(size.slots * bound.peak, bound.node_bits));
}

absl::Status OnGmp::Evaluate(absl::Span<const size_t> points,
                             double seconds_each) {
  return ForEach(points, seconds_each,
                 [&](GmpInterpreter& interpreter, size_t point) {
                   return EvaluateInFull(interpreter, point);
                 });
}

absl::Status OnGmp::Try(absl::Span<const size_t> points,
                        const SizeBound& bound) {
  const double budget = context_.Memory();
  const GmpInterpreter::Limits limits = {
      .bits = std::min<double>(kTrialBits + kTrialInputs * bound.input_bits,
                               kMaxNumberBits),
      .bytes = budget / static_cast<double>(std::min<size_t>(context_.threads(),
                                                             points.size()))};
  std::atomic<uint64_t> held = 0;
  const auto evaluate = [&](GmpInterpreter& interpreter, size_t point) {
    MME_RETURN_IF_ERROR(interpreter.Evaluate(point, limits));
    if (interpreter.overflowed()) {
      MME_RETURN_IF_ERROR(CheckOwnBound(point));
      MME_RETURN_IF_ERROR(EvaluateInFull(interpreter, point));
    }
    const auto bytes = static_cast<double>(
        held += static_cast<uint64_t>(BytesOfValuesAt(point)));
    return bytes <= budget ? absl::OkStatus()
                           : context_.CheckMemory(bytes, "the values");
  };
  MME_RETURN_IF_ERROR(ForEach(points.first(1), 0, evaluate));
  // The other points are at least half as long as the first.
  MME_RETURN_IF_ERROR(context_.CheckMemory(
      static_cast<double>(held) * static_cast<double>(points.size()) / 2,
      "the values"));
  return ForEach(points.subspan(1), seconds(), evaluate);
}

double OnGmp::seconds() const {
  double sum = 0;
  for (const auto& interpreter : idle_) sum += interpreter->seconds();
  return sum;
}

absl::Status OnGmp::ForEach(
    absl::Span<const size_t> points, double seconds_each,
    absl::FunctionRef<absl::Status(GmpInterpreter&, size_t)> evaluate) {
  const auto run = [&](size_t begin, size_t end) {
    std::unique_ptr<GmpInterpreter> interpreter;
    if (const std::lock_guard lock(mutex_); !idle_.empty()) {
      interpreter = std::move(idle_.back());
      idle_.pop_back();
    }
    if (interpreter == nullptr) {
      interpreter = std::make_unique<GmpInterpreter>(program_, call_, context_);
    }
    for (const size_t point : points.subspan(begin, end - begin)) {
      MME_RETURN_IF_ERROR(evaluate(*interpreter, point));
    }
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(interpreter));
    return absl::OkStatus();
  };
  return context_.ParallelFor(points.size(),
                              base_internal::GrainFor(seconds_each), run);
}

absl::Status OnGmp::EvaluateInFull(GmpInterpreter& interpreter,
                                   size_t point) const {
  const GmpInterpreter::Limits limits;
  MME_RETURN_IF_ERROR(interpreter.Evaluate(point, limits));
  return CheckLength(point, interpreter.overflowed() ? limits.bits : 0,
                     kMaxNumberBits);
}

absl::Status OnGmp::CheckOwnBound(size_t point) const {
  const ExactCircuit& circuit = call_.circuit;
  const SizeBound own = BoundSizes(circuit, HeightsOf(call_.points, point));
  MME_RETURN_IF_ERROR(CheckLength(point, own.peak, kMaxProgramBits));
  const absl::Status fits = context_.CheckMemory(
      ValueBytes(circuit, own) +
          WorkingBytes(circuit, program_.program->size, own),
      "the exact value is too large: it");
  return fits.ok() ? fits : AtPoint(point, fits);
}

double OnGmp::BytesOfValuesAt(size_t point) const {
  const Numbers& values = call_.values.view();
  const size_t outputs = call_.circuit.outputs();
  size_t words = 0;
  for (size_t i = point * outputs; i < (point + 1) * outputs; ++i) {
    for (size_t part = 0; part < values.parts(); ++part) {
      words += mpz_size(values.numerator(i, part)) +
               mpz_size(values.denominator(i, part));
    }
  }
  return 8 * static_cast<double>(words);
}

}  // namespace mme::numeric_internal
