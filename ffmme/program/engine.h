// The engine of the method `program` in a finite ring. It runs on the lanes or
// in the scalar ring, whichever is faster and fits.

#ifndef MME_FFMME_PROGRAM_ENGINE_H_
#define MME_FFMME_PROGRAM_ENGINE_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/internal/planner.h"
#include "base/internal/status_macros.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/simd_path.h"
#include "ffmme/program/constants.h"
#include "ffmme/program/lane_program.h"
#include "ffmme/program/scalar_operations.h"
#include "ffmme/rings/lanes/ring_constants.h"
#include "formula/internal/circuit.h"
#include "formula/internal/engine.h"
#include "formula/internal/horner.h"
#include "formula/internal/program.h"
#include "kernels/program/poles.h"
#include "kernels/program/scalar.h"

namespace mme::ffmme_internal {

// Ring is the domain's scalar ring, and Codec one of rings/lanes/codecs.h.
template <typename Domain, typename Ring, typename Codec>
class ProgramEngine final : public formula_internal::FormulaEngine<Domain> {
 public:
  using typename formula_internal::FormulaEngine<Domain>::Points;
  using typename formula_internal::FormulaEngine<Domain>::Values;
  using Context = base_internal::Context;
  using Value = typename Domain::Value;

  ProgramEngine(const Domain& domain, formula_internal::Circuit<Value> circuit)
      : domain_(domain),
        ring_(domain),
        codec_(domain),
        circuit_(std::move(circuit)) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    MME_ASSIGN_OR_RETURN(Cost cost, EstimateAs(0, points.size(), context));
    // Terms are compiled to be estimated only where that is lost in the run.
    if (points.kind() == PointKind::kList && cost.setup_seconds > 0 &&
        cost.setup_seconds < kCompileShare * cost.seconds) {
      return EstimateAs(points.size(), points.size(), context);
    }
    return cost;
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    MME_ASSIGN_OR_RETURN(const auto program,
                         circuit_.compiler().GetProgram(kScheme, context));
    MME_ASSIGN_OR_RETURN(const Points list,
                         base_internal::AsList(domain_, points, context));
    const Choice choice = Choose(program->size, list.size(), context);
    MME_RETURN_IF_ERROR(context.CheckMemory(choice.cost.bytes, "the program"));
    return choice.lanes ? RunOnLanes(program, list, context, values)
                        : RunScalar(*program, list, context, values);
  }

 private:
  using Element = typename Ring::Element;
  using Program = formula_internal::Program;
  using ProgramSize = formula_internal::ProgramSize;

  static constexpr auto kScheme = formula_internal::Scheme::kPowers;
  static constexpr double kCompileShare = 0.02;

  struct Choice {
    bool lanes;
    Cost cost;
  };

  // The compiler decides for `compiled_points` whether to compile.
  absl::StatusOr<Cost> EstimateAs(size_t compiled_points, size_t points,
                                  const Context& context) const {
    MME_ASSIGN_OR_RETURN(auto compiled, circuit_.compiler().EstimateProgram(
                                            kScheme, compiled_points, context));
    const Cost run = Choose(compiled.size, points, context).cost;
    compiled.cost.setup_seconds += run.setup_seconds;
    compiled.cost.seconds = run.seconds;
    compiled.cost.bytes += run.bytes;
    return std::move(compiled.cost);
  }

  Choice Choose(const ProgramSize& size, size_t points,
                const Context& context) const {
    const auto count = static_cast<double>(points);
    const double threads = std::min<double>(context.threads(), count);
    const double digits =
        count * size.outputs * (ring_.element_bytes() - sizeof(Element));
    Cost scalar = {
        .setup_seconds = memo_.Find<std::vector<Element>>("") != nullptr
                             ? 0
                             : size.constants * ring_.product_seconds(),
        .seconds = count * ScalarSeconds(size),
        .bytes = digits + ring_.element_bytes() *
                              (size.constants + threads * (size.slots + 8))};
    if (codec_.format().words() > kMaxElementWords) {
      return {false, std::move(scalar)};
    }
    Cost lanes = EstimateLanes(WorkOf(size), points, context);
    lanes.bytes += digits;
    if (memo_.Find<LaneProgram>(SimdPathName(context.simd())) != nullptr) {
      lanes.setup_seconds = 0;
    }
    // A set-up is soon paid for, and a stream of batches should get there.
    if (lanes.seconds < scalar.seconds &&
        context.CheckMemory(lanes.bytes, "").ok()) {
      return {true, std::move(lanes)};
    }
    return {false, std::move(scalar)};
  }

  double ScalarSeconds(const ProgramSize& size) const {
    return size.inversions * ring_.inverse_seconds() +
           (size.multiplications + size.scaled + size.products +
            (size.addends + size.sums + size.loads + size.outputs) / 4) *
               ring_.product_seconds();
  }

  LaneWork WorkOf(const ProgramSize& size) const {
    return {.format = codec_.format(),
            .size = size,
            .variables = circuit_.variables(),
            .codec_seconds = codec_.seconds(),
            .inverse_seconds = ring_.inverse_seconds()};
  }

  Value ValueOf(formula_internal::ProgramConstant constant) const {
    const Value* const found = circuit_.Find(constant.number);
    Value value =
        found != nullptr ? *found : Ones(domain_, constant.number.right);
    if (!constant.negated) return value;
    Element negative = ring_.Decode(value);
    ring_.Negate(negative);
    return ring_.Encode(negative);
  }

  LaneProgram Pack(const std::shared_ptr<const Program>& program,
                   SimdPath path) const {
    return LaneProgram(
        WorkOf(program->size), codec_.MakeRing(path), path, program,
        [&](size_t index, bool negative, uint64_t* words) {
          auto constant = program->constants[index];
          constant.negated ^= negative;
          codec_.Write(ValueOf(constant), /*scaled=*/false, words, 1);
        });
  }

  absl::Status RunOnLanes(const std::shared_ptr<const Program>& program,
                          const Points& points, const Context& context,
                          Values values) const {
    MME_ASSIGN_OR_RETURN(
        const auto packed,
        memo_.Get<LaneProgram>(SimdPathName(context.simd()),
                               [&] { return Pack(program, context.simd()); }));
    const size_t words = codec_.format().words();
    const auto write = [&](size_t begin, size_t end, uint64_t* out,
                           size_t stride) {
      // A copy, which the compiler knows that the writes leave alone.
      const Codec codec = codec_;
      const size_t variables = points.variables();
      const Value* const first = points.coordinates().data();
      for (size_t v = 0; v < circuit_.variables(); ++v) {
        uint64_t* to = out + v * words * stride;
        for (size_t i = begin; i < end; ++i) {
          codec.Write(first[i * variables + v], /*scaled=*/false, to++, stride);
        }
      }
    };
    const auto read = [&](size_t begin, size_t end, const uint64_t* in) {
      const size_t outputs = circuit_.outputs();
      for (Value& value :
           values.values.subspan(begin * outputs, (end - begin) * outputs)) {
        codec_.Read(in, value);
        in += words;
      }
    };
    const auto invert = [&](uint64_t* element) {
      Value value{};
      codec_.Read(element, value);
      Element inverse = ring_.Decode(value);
      if (!ring_.Invert(inverse)) return false;
      codec_.Write(ring_.Encode(inverse), /*scaled=*/false, element, 1);
      return true;
    };
    return packed->Evaluate(points.size(), {write, read, invert},
                            values.missing, context);
  }

  std::vector<Element> DecodeConstants(const Program& program) const {
    std::vector<Element> constants;
    constants.reserve(program.constants.size());
    for (const formula_internal::ProgramConstant constant : program.constants) {
      constants.push_back(ring_.Decode(ValueOf(constant)));
    }
    return constants;
  }

  absl::Status RunScalar(const Program& program, const Points& points,
                         const Context& context, Values values) const {
    MME_ASSIGN_OR_RETURN(const auto constants,
                         memo_.Get<std::vector<Element>>(
                             "", [&] { return DecodeConstants(program); }));
    const double seconds = ScalarSeconds(program.size);
    const size_t poll_period = base_internal::GrainFor(
        seconds / static_cast<double>(program.instructions.size()));
    const size_t outputs = circuit_.outputs();
    const auto run = [&](size_t begin, size_t end) {
      ScalarOperations<Ring, Value> operations(ring_, *constants, context,
                                               poll_period);
      kernels_internal::ScalarProgram scalar(program, operations);
      for (size_t i = begin; i < end && operations.status().ok(); ++i) {
        operations.BeginPoint(i, points[i],
                              values.values.subspan(i * outputs, outputs));
        scalar.Run();
        kernels_internal::MarkPoles(program, operations.failures(),
                                    values.missing);
      }
      return operations.status();
    };
    return context.ParallelFor(points.size(), base_internal::GrainFor(seconds),
                               run);
  }

  Domain domain_;
  Ring ring_;
  Codec codec_;
  formula_internal::Circuit<Value> circuit_;
  base_internal::Memo memo_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PROGRAM_ENGINE_H_
