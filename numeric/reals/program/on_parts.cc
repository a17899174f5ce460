#include "numeric/reals/program/on_parts.h"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/planner.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/plan.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/program/ball.h"
#include "numeric/reals/program/ball_program.h"
#include "numeric/reals/program/magnitude.h"
#include "numeric/reals/program/real_circuit.h"
#include "numeric/reals/program/rounds.h"
#include "numeric/reals/program/values.h"
#include "numeric/reals/refine/goals.h"
#include "numeric/reals/refine/refiner.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;

// For what the outer program loses.
constexpr int64_t kMarginBits = 12;

// The rounds after the first.
constexpr int kMoreRounds = 3;

// Keeping one part of a part's value.
constexpr double kKeepSeconds = 60e-9;

double PartsBytes(size_t values, size_t parts, int64_t bits) {
  return static_cast<double>(values) *
         (sizeof(Ball) +
          static_cast<double>(parts) * (48 + static_cast<double>(bits) / 8));
}

// The ball keeps its `parts`. Leaving out one that is zero moves the midpoint
// no further from the number.
void SetBall(absl::Span<const DyadicView> middle, int64_t bits, Ball& ball) {
  for (size_t part = 0; part < middle.size(); ++part) {
    if (!ball.has_part(part)) continue;
    mpz_set(Gmp(ball.middle[part].mantissa), middle[part].mantissa);
    ball.middle[part].exponent = middle[part].exponent;
  }
  ball.radius = Magnitude::PowerOfTwo(-bits);
  ball.flags = 0;
  ball.Normalize();
}

}  // namespace

// One call of Evaluate.
class BallProgramOnParts::Run {
 public:
  Run(const BallProgramOnParts& owner, const RealPoints& points,
      const Context& context, const RealValues& values)
      : owner_(owner),
        points_(points),
        context_(context),
        values_(values),
        balls_(points.size() * owner.parts_.system.size()),
        bits_(points.size()),
        rounds_(points.size()) {}

  absl::Status FirstRound() {
    const size_t n = owner_.parts_.system.size();
    MME_RETURN_IF_ERROR(owner_.refiner_.Evaluate(
        owner_.parts_.method, points_, context_,
        [&](size_t value, const Enclosure& enclosure) {
          const bool is_real = points_.parts() == 1 || enclosure.is_zero(1);
          balls_[value].parts = is_real ? 1 : enclosure.is_zero(0) ? 2 : 3;
          SetBall(enclosure.parts, enclosure.bits, balls_[value]);
          if (value % n == 0) bits_[value / n] = enclosure.bits;
          return true;
        }));
    MME_RETURN_IF_ERROR(RunOuter(points_));
    for (size_t point = 0; point < points_.size(); ++point) {
      if (!rounds_[point].done) open_.push_back(point);
    }
    return absl::OkStatus();
  }

  // Gives the open points at least `step` more bits.
  absl::Status NextRound(int64_t step) {
    std::map<int64_t, std::vector<size_t>> groups;
    double bytes = 0;
    for (const size_t point : open_) {
      BallRound& round = rounds_[point];
      const int64_t more = std::max(step, round.shortfall + kMarginBits);
      round.precision += more;
      if (static_cast<double>(round.precision) > kMaxPrecision) {
        return absl::ResourceExhaustedError("the parts need too many bits");
      }
      bytes += PartsBytes(owner_.parts_.system.size(), points_.parts(),
                          round.precision);
      // Rounded up, so that many points share their bits.
      const auto unit = static_cast<int64_t>(
          std::bit_floor<uint64_t>(std::max<int64_t>(64, more / 4)));
      bits_[point] = (bits_[point] + more + unit - 1) & -unit;
      groups[bits_[point]].push_back(point);
    }
    MME_RETURN_IF_ERROR(context_.CheckMemory(bytes, "the parts"));
    for (const auto& [bits, members] : groups) {
      MME_RETURN_IF_ERROR(EvaluateParts({points_.Select(members), bits}));
    }
    MME_RETURN_IF_ERROR(RunOuter(points_.Select(open_)));
    std::erase_if(open_, [&](size_t point) { return rounds_[point].done; });
    return absl::OkStatus();
  }

  const std::vector<size_t>& open() const { return open_; }

 private:
  absl::Status EvaluateParts(const RealBatch& some) {
    const size_t n = owner_.parts_.system.size();
    MME_ASSIGN_OR_RETURN(
        const size_t method,
        owner_.parts_.planner->MakePlan(some, context_, /*all=*/false).choice);
    return owner_.parts_.planner->engine(method).Evaluate(
        some, context_, [&](size_t value, absl::Span<const DyadicView> parts) {
          SetBall(parts, some.bits,
                  balls_[some.NumberOf(value / n) * n + value % n]);
        });
  }

  absl::Status RunOuter(const RealPoints& some) {
    return owner_.outer_.RunRound(some, balls_, context_, values_,
                                  absl::MakeSpan(rounds_));
  }

  const BallProgramOnParts& owner_;
  const RealPoints& points_;
  const Context& context_;
  const RealValues& values_;
  std::vector<Ball> balls_;    // The parts at each point,
  std::vector<int64_t> bits_;  // and their accuracy.
  std::vector<BallRound> rounds_;
  std::vector<size_t> open_;
};

BallProgramOnParts::BallProgramOnParts(RealCircuit outer, RealCircuit whole,
                                       const Accuracy& accuracy, Parts parts)
    : outer_(std::move(outer), accuracy),
      whole_(std::move(whole), accuracy),
      parts_(std::move(parts)),
      refiner_(*parts_.planner, parts_.system,
               {accuracy.goal.relative_bits + kMarginBits, ""}) {}

absl::StatusOr<Cost> BallProgramOnParts::Estimate(
    const RealPoints& points, const Context& context) const {
  MME_ASSIGN_OR_RETURN(Cost cost,
                       refiner_.Estimate(parts_.method, points, context));
  MME_ASSIGN_OR_RETURN(const Cost rest, outer_.Estimate(points, context));
  const size_t values = points.size() * parts_.system.size();
  cost.setup_seconds += rest.setup_seconds;
  cost.seconds += rest.seconds +
                  static_cast<double>(values * points.parts()) * kKeepSeconds;
  cost.bytes +=
      rest.bytes +
      PartsBytes(values, points.parts(), outer_.accuracy().goal.relative_bits) +
      static_cast<double>(points.size()) *
          (sizeof(BallRound) + 2 * sizeof(int64_t));
  absl::StrAppend(&cost.detail, cost.detail.empty() ? "" : ", ", "then ",
                  rest.detail);
  return cost;
}

absl::Status BallProgramOnParts::Evaluate(const RealPoints& points,
                                          const Context& context,
                                          const RealValues& values) const {
  Run run(*this, points, context, values);
  MME_RETURN_IF_ERROR(run.FirstRound());
  int64_t extra = 0;
  for (int round = 0; round < kMoreRounds && !run.open().empty(); ++round) {
    const int64_t next =
        NextExtraBits(extra, outer_.accuracy().goal.relative_bits);
    const absl::Status status =
        run.NextRound(next - std::exchange(extra, next));
    if (absl::IsResourceExhausted(status)) break;
    MME_RETURN_IF_ERROR(status);
  }
  if (run.open().empty()) return absl::OkStatus();
  return whole_.Evaluate(points.Select(run.open()), context, values);
}

}  // namespace mme::numeric_internal
