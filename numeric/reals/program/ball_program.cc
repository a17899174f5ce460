#include "numeric/reals/program/ball_program.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/support.h"
#include "formula/internal/horner.h"
#include "formula/internal/program.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/floating.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/program/ball.h"
#include "numeric/reals/program/point_run.h"
#include "numeric/reals/program/rounds.h"
#include "numeric/reals/program/values.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;
using formula_internal::Program;
using formula_internal::ProgramSize;

constexpr auto kScheme = formula_internal::Scheme::kNested;

// Beside the midpoint's: the time of an operation's radius, and of a call.
constexpr double kRadiusSeconds = 25e-9;
constexpr double kCallSeconds = 1e-6;

double PointSeconds(const ProgramSize& size, const RealPoints& points,
                    double precision) {
  const auto parts = static_cast<double>(points.parts());
  double products =
      size.multiplications + size.scaled + size.products + 3 * size.inversions;
  if (points.layout().kind() == PointKind::kPowers) {
    products += 1.5 * size.loads *
                std::log2(2.0 + points.layout().first_power() + points.size());
  }
  return products * (parts * parts * FloatingStepSeconds(precision, precision) +
                     kRadiusSeconds) +
         size.addends *
             (parts * FloatingStepSeconds(precision, 1) / 2 + kRadiusSeconds) +
         parts * (size.loads * kOracleSeconds + size.outputs * kValueSeconds);
}

}  // namespace

double BallProgram::SampleGrowth(const RealPoints& points) const {
  struct Degrees {
    std::vector<double> each;
    double total = 0;
  };
  const auto degrees = *memo_.Get<Degrees>("", [&] {
    Degrees most = {std::vector<double>(points.variables())};
    for (const Support& support : circuit_.graph().supports) {
      most.total = std::max<double>(most.total, support.total_degree());
      for (size_t v = 0; v < std::min(support.variables(), most.each.size());
           ++v) {
        most.each[v] = std::max<double>(most.each[v], support.degrees()[v]);
      }
    }
    return most;
  });
  constexpr size_t kSamples = 4;
  const size_t samples = std::min(kSamples, points.size());
  double growth = 0;
  for (size_t i = 1; i <= samples && degrees->total > 0; ++i) {
    const size_t point = points.size() / samples * i - 1;
    double sum = 0;
    double largest = 0;
    for (size_t v = 0; v < degrees->each.size(); ++v) {
      if (degrees->each[v] == 0) continue;
      const double size = std::max(points.Log2Bound(point, v).value_or(0), 0.0);
      sum += degrees->each[v] * size;
      largest = std::max(largest, size);
    }
    growth += std::min({sum, degrees->total * largest, kMaxPrecision});
  }
  return growth / static_cast<double>(samples);
}

absl::StatusOr<Cost> BallProgram::Estimate(const RealPoints& points,
                                           const Context& context) const {
  MME_ASSIGN_OR_RETURN(auto estimate, circuit_.compiler().EstimateProgram(
                                          kScheme, /*points=*/0, context));
  auto& [size, cost] = estimate;
  const int64_t first = FirstPrecision(accuracy_, size);
  const auto precision = static_cast<double>(first);
  double seconds = PointSeconds(size, points, precision);
  if (accuracy_.kind == Accuracy::Kind::kBits) {
    const double growth = SampleGrowth(points);
    if (growth > kRoundMarginBits) {
      seconds += PointSeconds(size, points, precision + growth);
    }
  }
  const auto count = static_cast<double>(points.size());
  const auto parts = static_cast<double>(circuit_.parts());
  if (constants_.Find<BallConstants>(absl::StrCat(first)) == nullptr) {
    cost.setup_seconds += 2 * size.constants * parts * kOracleSeconds;
  }
  cost.seconds = kCallSeconds + count * seconds;
  const double workers = std::min<double>(context.threads(), count);
  cost.bytes += (size.constants + workers * (size.slots + kScratchBalls)) *
                BallBytes(circuit_.parts(), precision);
  if (accuracy_.kind != Accuracy::Kind::kDoubles) {
    cost.bytes += count * size.outputs * parts * (32 + precision / 8);
  }
  return std::move(cost);
}

absl::Status BallProgram::ForEachPoint(
    const RealPoints& points, const Context& context, const RealValues& values,
    absl::FunctionRef<absl::Status(PointRounds&, size_t point)> visit) const {
  MME_ASSIGN_OR_RETURN(const std::shared_ptr<const Program> program,
                       circuit_.compiler().GetProgram(kScheme, context));
  const ProgramJob job = {circuit_, *program, accuracy_,
                          points,   context,  values};
  SharedRounds shared(job, constants_);
  MME_ASSIGN_OR_RETURN(const auto constants,
                       shared.GetConstants(shared.first_precision()));
  // A chunk allocates its slots, so a long program takes several points too.
  const size_t grain =
      std::max(base_internal::GrainFor(
                   PointSeconds(program->size, points,
                                static_cast<double>(shared.first_precision()))),
               std::min<size_t>(8, points.size() / 256));
  return context.ParallelFor(points.size(), grain,
                             [&](size_t begin, size_t end) {
                               PointRounds worker(shared, *constants);
                               for (size_t i = begin; i < end; ++i) {
                                 MME_RETURN_IF_ERROR(visit(worker, i));
                               }
                               return absl::OkStatus();
                             });
}

absl::Status BallProgram::Evaluate(const RealPoints& points,
                                   const Context& context,
                                   const RealValues& values) const {
  return ForEachPoint(
      points, context, values,
      [](PointRounds& worker, size_t i) { return worker.Settle(i); });
}

absl::Status BallProgram::RunRound(const RealPoints& points,
                                   absl::Span<const Ball> parts,
                                   const Context& context,
                                   const RealValues& values,
                                   absl::Span<BallRound> rounds) const {
  const size_t count = parts.size() / rounds.size();
  return ForEachPoint(
      points, context, values, [&](PointRounds& worker, size_t i) {
        const size_t number = points.NumberOf(i);
        return worker.RunRound(i, parts.subspan(number * count, count),
                               rounds[number]);
      });
}

}  // namespace mme::numeric_internal
