#include "numeric/reals/program/ball_program.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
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
#include "numeric/reals/program/fraction.h"
#include "numeric/reals/program/point_run.h"
#include "numeric/reals/program/real_circuit.h"
#include "numeric/reals/program/values.h"
#include "numeric/reals/scaling.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;
using formula_internal::Program;
using formula_internal::ProgramSize;

constexpr auto kScheme = formula_internal::Scheme::kNested;
constexpr auto kMostPrecision = static_cast<int64_t>(kMaxPrecision);

// Beside the midpoint's: the time of an operation's radius, and of a call.
constexpr double kRadiusSeconds = 25e-9;
constexpr double kCallSeconds = 1e-6;

// So that few points need a second round, and few of those a third.
constexpr int64_t kMarginBits = 24;

// From this round on, fractions of so many times the precision stay exact.
constexpr int kFirstExactRound = 2;
constexpr int64_t kFractionBitsPerBit = 16;

// Past kSeparationBits, so many rounds still follow a known shortfall.
constexpr int kLastRounds = 2;

// The numbers that an arithmetic and GMP hold beside the slots.
constexpr double kScratchNumbers = 24;

// Whole words, and few enough steps that points share their constants.
int64_t RoundedPrecision(int64_t bits) {
  const int64_t step = std::max<int64_t>(
      64, static_cast<int64_t>(std::bit_floor<uint64_t>(bits) / 8));
  return std::min(kMostPrecision, (bits + step - 1) & -step);
}

int64_t FirstPrecision(const Accuracy& accuracy, const ProgramSize& size) {
  return RoundedPrecision(accuracy.goal.relative_bits + kMarginBits +
                          std::ilogb(size.operations() + 1));
}

// A mantissa may have room for a whole product.
double NumberBytes(size_t parts, double bits) {
  return sizeof(Ball) + static_cast<double>(parts) * (32 + bits / 4);
}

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

// A program's constants at one precision.
struct Constants {
  double bytes() const { return held_bytes; }

  std::vector<Ball> balls;
  double held_bytes;
};

// The first value of a point that a round has left open.
struct OpenValue {
  size_t output;
  uint8_t flags;
  int64_t error_exponent;
  bool is_rational;
};

}  // namespace

int64_t NextExtraBits(int64_t extra, int64_t precision) {
  return 2 * extra + std::max<int64_t>(128, precision / 8);
}

// What the threads of one call share.
class BallProgram::Call {
 public:
  Call(const BallProgram& program, const ProgramJob& shared,
       const RealValues& results, size_t workers)
      : owner(program),
        job(shared),
        values(results),
        first_precision(FirstPrecision(owner.accuracy_, job.program.size)),
        workers_(static_cast<double>(workers)) {}

  absl::StatusOr<std::shared_ptr<const Constants>> GetConstants(
      int64_t precision) const {
    return owner.constants_.Get<Constants>(
        absl::StrCat(precision), [&] { return ReadConstants(precision); });
  }

  // The memory of a round on numbers of that many bits, and of the values.
  double Bytes(double bits) const {
    return value_bytes_ + workers_ *
                              (job.program.size.slots + kScratchNumbers) *
                              NumberBytes(job.circuit.parts(), bits);
  }

  void CountValues(size_t count, int64_t precision) {
    if (owner.accuracy_.kind == Accuracy::Kind::kDoubles) return;
    value_bytes_ += static_cast<double>(count * job.circuit.parts()) *
                    static_cast<double>(precision) / 8;
  }

  const BallProgram& owner;
  const ProgramJob& job;
  const RealValues& values;
  const int64_t first_precision;

 private:
  absl::StatusOr<Constants> ReadConstants(int64_t precision) const {
    const double bytes =
        job.program.size.constants *
        NumberBytes(job.circuit.parts(), static_cast<double>(precision) / 2);
    MME_RETURN_IF_ERROR(job.context.CheckMemory(bytes, "the constants"));
    Constants constants = {std::vector<Ball>(job.program.constants.size()),
                           bytes};
    BallArithmetic arithmetic;
    arithmetic.set_precision(precision);
    for (size_t i = 0; i < constants.balls.size(); ++i) {
      if (i % 256 == 0 || precision > 4096) {
        MME_RETURN_IF_ERROR(job.context.Poll());
      }
      const Complex<Real> c = job.circuit.ValueOf(job.program.constants[i]);
      const absl::Status status =
          arithmetic.Read(c.real, c.imag, constants.balls[i]);
      if (!status.ok()) {
        return RealCircuit::AtConstant(job.program.constants[i], status);
      }
    }
    return constants;
  }

  double workers_;
  std::atomic<double> value_bytes_ = 0;  // Beyond the estimate's.
};

// Takes one point after another, on one thread.
class BallProgram::Worker {
 public:
  Worker(Call& call, const Constants& first_constants)
      : call_(call),
        job_(call.job),
        accuracy_(call.owner.accuracy_),
        first_constants_(first_constants),
        balls_(call.job),
        accepted_(job_.circuit.outputs()) {}

  absl::Status RunRound(size_t point, absl::Span<const Ball> parts,
                        Round& round) {
    MME_RETURN_IF_ERROR(Begin(point));
    precision_ = std::max(precision_, RoundedPrecision(round.precision));
    MME_RETURN_IF_ERROR(Run(parts));
    round = {precision_, !open_.has_value(), shortfall_};
    return absl::OkStatus();
  }

  absl::Status Settle(size_t point) {
    MME_RETURN_IF_ERROR(Begin(point));
    int64_t extra = 0;
    int last_rounds = kLastRounds;
    for (int round = 1;; ++round) {
      MME_RETURN_IF_ERROR(Run({}));
      if (!open_.has_value()) return absl::OkStatus();
      const bool can_follow = precision_ + shortfall_ <= kMostPrecision;
      int64_t more = shortfall_ + kMarginBits;
      if (!past_limit_) {
        if (!can_follow) return TooManyBits();
        const int64_t next = NextExtraBits(extra, precision_);
        more = std::max(more, next - std::exchange(extra, next));
      } else if (shortfall_ == 0 || !can_follow || last_rounds-- <= 0) {
        if (wanted_bits_ == 0 || fraction_bits_ == kMaxRealBits) {
          return can_follow ? Undecided(extra) : TooManyBits();
        }
        AllowFractions(4 * std::max(fraction_bits_, wanted_bits_));
        continue;
      }
      precision_ = RoundedPrecision(precision_ + more);
      if (round >= kFirstExactRound) {
        AllowFractions(static_cast<double>(kFractionBitsPerBit * precision_));
        past_limit_ = extra >= kSeparationBits;
      }
    }
  }

 private:
  // Checks the coordinates that the program does not read, too.
  absl::Status Begin(size_t point) {
    point_ = point;
    precision_ = call_.first_precision;
    fraction_bits_ = 0;
    past_limit_ = false;
    std::ranges::fill(accepted_, 0);
    const RealPoints& points = job_.points;
    if (job_.program.size.loads == static_cast<double>(points.variables())) {
      return absl::OkStatus();
    }
    for (size_t v = 0; v < points.variables(); ++v) {
      for (size_t part = 0; part < points.parts(); ++part) {
        const Real& x = points.at(point, v, part);
        if (!x.compact() && !x.status().ok()) return AtThisPoint(x.status());
      }
    }
    return absl::OkStatus();
  }

  void AllowFractions(double bits) {
    fraction_bits_ = std::clamp<double>(bits, fraction_bits_, kMaxRealBits);
  }

  // One round, which offers the values that are still open.
  absl::Status Run(absl::Span<const Ball> parts) {
    open_.reset();
    shortfall_ = 0;
    wanted_bits_ = 0;
    const auto precision = static_cast<double>(precision_);
    std::shared_ptr<const Constants> kept;
    if (precision_ != call_.first_precision || fraction_bits_ > 0) {
      MME_RETURN_IF_ERROR(CheckMemory(precision + fraction_bits_));
      MME_ASSIGN_OR_RETURN(kept, call_.GetConstants(precision_));
    }
    const absl::Span<const Ball> constants =
        (kept != nullptr ? *kept : first_constants_).balls;
    if (fraction_bits_ == 0) {
      balls_.set_precision(precision_);
      return balls_.Run({point_, constants, parts}, precision,
                        [&](size_t output, const Ball& ball) {
                          Offer(output, ball, /*is_faithful=*/false, kInfinity);
                        });
    }
    if (!fractions_.has_value()) fractions_.emplace(job_);
    fractions_->Start(precision_, fraction_bits_);
    const absl::Status status = fractions_->Run(
        {point_, constants}, fraction_bits_,
        [&](size_t output, const FractionOrBall& value) {
          Offer(output, fractions_->BallOf(value), value.is_exact, value.bits);
        });
    wanted_bits_ = std::max(wanted_bits_, fractions_->wanted_bits());
    return status;
  }

  // `bits` are those of a FractionOrBall.
  void Offer(size_t output, const Ball& ball, bool is_faithful, double bits) {
    if (accepted_[output] != 0) return;
    const size_t entry =
        job_.points.NumberOf(point_) * accepted_.size() + output;
    if (call_.values.Accept(entry, ball, accuracy_, precision_, is_faithful)) {
      accepted_[output] = 1;
      if (precision_ != call_.first_precision) call_.CountValues(1, precision_);
      return;
    }
    const int64_t shortfall = accuracy_.Shortfall(ball, past_limit_);
    // A value that is too long is the one to name.
    if (!open_.has_value() || shortfall > kMostPrecision) {
      open_ = {output, ball.flags, ball.radius.exponent(), bits < kInfinity};
    }
    shortfall_ = std::max(shortfall_, shortfall);
    if (bits <= kMaxRealBits) wanted_bits_ = std::max(wanted_bits_, bits);
  }

  // Asking for the budget is slow, so it is asked for a little more.
  absl::Status CheckMemory(double bits) {
    const double bytes = call_.Bytes(bits);
    if (bytes <= approved_bytes_) return absl::OkStatus();
    approved_bytes_ = 1.1 * bytes;
    const absl::Status status =
        job_.context.CheckMemory(approved_bytes_, "evaluating it");
    return status.ok() ? status : AtThisPoint(status);
  }

  absl::Status AtThisPoint(const absl::Status& status) const {
    return AtPoint(job_.points.NumberOf(point_), status);
  }

  std::string NameOfOpenValue() const {
    return accepted_.size() == 1
               ? "the value"
               : absl::StrCat("the value of formula ", open_->output + 1);
  }

  absl::Status TooManyBits() const {
    return AtThisPoint(absl::ResourceExhaustedError(
        absl::StrCat(NameOfOpenValue(), " would need ", precision_ + shortfall_,
                     " bits, and the limit is ", kMostPrecision)));
  }

  absl::Status Undecided(int64_t extra) const {
    const std::string name = NameOfOpenValue();
    if ((open_->flags & (Ball::kOverflow | Ball::kUnderflow)) != 0) {
      return AtThisPoint(absl::ResourceExhaustedError(absl::StrCat(
          name, " is out of range: it, or a step on the way to it, may be ",
          (open_->flags & Ball::kOverflow) != 0 ? "above 2^" : "below 2^-",
          "(2^", std::countr_zero<uint64_t>(Ball::kRange), ")")));
    }
    const bool divisor = open_->flags != 0;
    const bool has_other_way =
        !divisor && accuracy_.kind != Accuracy::Kind::kBits;
    return AtThisPoint(absl::ResourceExhaustedError(absl::StrCat(
        divisor ? "a divisor in " : "", name, " is within 2^",
        divisor ? fractions_->doubtful_exponent() : open_->error_exponent + 4,
        " of ", divisor ? "zero" : accuracy_.goal.hard_case, " after ", extra,
        " extra bits, and the input is ",
        open_->is_rational ? "too long" : "not known to be rational",
        ", so that cannot be decided exactly",
        has_other_way ? "; ask for an absolute error (--bits) instead" : "")));
  }

  Call& call_;
  const ProgramJob& job_;
  const Accuracy& accuracy_;
  const Constants& first_constants_;
  PointRun<BallArithmetic> balls_;
  std::optional<PointRun<FractionArithmetic>> fractions_;
  double approved_bytes_ = 0;

  // The point, and its next round.
  size_t point_ = 0;
  std::vector<uint8_t> accepted_;
  int64_t precision_ = 0;
  double fraction_bits_ = 0;  // Or 0 for balls alone.
  bool past_limit_ = false;

  // What the last round left.
  std::optional<OpenValue> open_;
  int64_t shortfall_ = 0;
  double wanted_bits_ = 0;  // As FractionArithmetic has them.
};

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
    if (growth > kMarginBits) {
      seconds += PointSeconds(size, points, precision + growth);
    }
  }
  const auto count = static_cast<double>(points.size());
  const auto parts = static_cast<double>(circuit_.parts());
  if (constants_.Find<Constants>(absl::StrCat(first)) == nullptr) {
    cost.setup_seconds += 2 * size.constants * parts * kOracleSeconds;
  }
  cost.seconds = kCallSeconds + count * seconds;
  const double workers = std::min<double>(context.threads(), count);
  cost.bytes += (size.constants + workers * (size.slots + kScratchNumbers)) *
                NumberBytes(circuit_.parts(), precision);
  if (accuracy_.kind != Accuracy::Kind::kDoubles) {
    cost.bytes += count * size.outputs * parts * (32 + precision / 8);
  }
  return std::move(cost);
}

absl::Status BallProgram::ForEachPoint(
    const RealPoints& points, const Context& context, const RealValues& values,
    absl::FunctionRef<absl::Status(Worker&, size_t point)> visit) const {
  MME_ASSIGN_OR_RETURN(const std::shared_ptr<const Program> program,
                       circuit_.compiler().GetProgram(kScheme, context));
  const ProgramJob job = {circuit_, *program, points, context};
  Call call(*this, job, values,
            std::min<size_t>(context.threads(), points.size()));
  MME_ASSIGN_OR_RETURN(const auto constants,
                       call.GetConstants(call.first_precision));
  // A chunk allocates its slots, so a long program takes several points too.
  const size_t grain = std::max(
      base_internal::GrainFor(PointSeconds(
          program->size, points, static_cast<double>(call.first_precision))),
      std::min<size_t>(8, points.size() / 256));
  return context.ParallelFor(points.size(), grain,
                             [&](size_t begin, size_t end) {
                               Worker worker(call, *constants);
                               for (size_t i = begin; i < end; ++i) {
                                 MME_RETURN_IF_ERROR(visit(worker, i));
                               }
                               return absl::OkStatus();
                             });
}

absl::Status BallProgram::Evaluate(const RealPoints& points,
                                   const Context& context,
                                   const RealValues& values) const {
  return ForEachPoint(points, context, values, [](Worker& worker, size_t i) {
    return worker.Settle(i);
  });
}

absl::Status BallProgram::RunRound(const RealPoints& points,
                                   absl::Span<const Ball> parts,
                                   const Context& context,
                                   const RealValues& values,
                                   absl::Span<Round> rounds) const {
  const size_t count = parts.size() / rounds.size();
  return ForEachPoint(points, context, values, [&](Worker& worker, size_t i) {
    const size_t number = points.NumberOf(i);
    return worker.RunRound(i, parts.subspan(number * count, count),
                           rounds[number]);
  });
}

}  // namespace mme::numeric_internal
