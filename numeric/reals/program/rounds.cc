#include "numeric/reals/program/rounds.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/memo.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "formula/internal/program.h"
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

using formula_internal::ProgramSize;

constexpr auto kMostPrecision = static_cast<int64_t>(kMaxPrecision);

// After this round, fractions of so many times the precision stay exact.
constexpr int kLastRoundOfBalls = 2;
constexpr int64_t kFractionBitsPerBit = 16;

// Past kSeparationBits, so many rounds still follow a known shortfall.
constexpr int kLastRounds = 2;

// Whole words, and few enough steps that points share their constants.
int64_t RoundedPrecision(int64_t bits) {
  const int64_t step = std::max<int64_t>(
      64, static_cast<int64_t>(std::bit_floor<uint64_t>(bits) / 8));
  return std::min(kMostPrecision, (bits + step - 1) & -step);
}

}  // namespace

int64_t FirstPrecision(const Accuracy& accuracy, const ProgramSize& size) {
  return RoundedPrecision(accuracy.goal.relative_bits + kRoundMarginBits +
                          std::ilogb(size.operations() + 1));
}

// A mantissa may have room for a whole product.
double BallBytes(size_t parts, double bits) {
  return sizeof(Ball) + static_cast<double>(parts) * (32 + bits / 4);
}

int64_t NextExtraBits(int64_t extra, int64_t precision) {
  return 2 * extra + std::max<int64_t>(128, precision / 8);
}

SharedRounds::SharedRounds(const ProgramJob& job,
                           const base_internal::Memo& constants)
    : job_(job),
      constants_(constants),
      first_precision_(FirstPrecision(job.accuracy, job.program.size)),
      workers_(std::min<double>(job.context.threads(), job.points.size())) {}

absl::StatusOr<std::shared_ptr<const BallConstants>> SharedRounds::GetConstants(
    int64_t precision) const {
  return constants_.Get<BallConstants>(
      absl::StrCat(precision), [&] { return ReadConstants(precision); });
}

absl::StatusOr<BallConstants> SharedRounds::ReadConstants(
    int64_t precision) const {
  const double bytes =
      job_.program.size.constants *
      BallBytes(job_.circuit.parts(), static_cast<double>(precision) / 2);
  MME_RETURN_IF_ERROR(job_.context.CheckMemory(bytes, "the constants"));
  BallConstants constants = {std::vector<Ball>(job_.program.constants.size()),
                             bytes};
  BallArithmetic arithmetic;
  arithmetic.set_precision(precision);
  for (size_t i = 0; i < constants.balls.size(); ++i) {
    if (i % 256 == 0 || precision > 4096) {
      MME_RETURN_IF_ERROR(job_.context.Poll());
    }
    const Complex<Real> c = job_.circuit.ValueOf(job_.program.constants[i]);
    const absl::Status status =
        arithmetic.Read(c.real, c.imag, constants.balls[i]);
    if (!status.ok()) {
      return RealCircuit::AtConstant(job_.program.constants[i], status);
    }
  }
  return constants;
}

double SharedRounds::Bytes(double bits) const {
  return value_bytes_ + workers_ * (job_.program.size.slots + kScratchBalls) *
                            BallBytes(job_.circuit.parts(), bits);
}

void SharedRounds::CountValue(int64_t precision) {
  if (job_.accuracy.kind == Accuracy::Kind::kDoubles) return;
  value_bytes_ += static_cast<double>(job_.circuit.parts()) *
                  static_cast<double>(precision) / 8;
}

PointRounds::PointRounds(SharedRounds& shared,
                         const BallConstants& first_constants)
    : shared_(shared),
      job_(shared.job()),
      first_constants_(first_constants),
      balls_(job_),
      accepted_(job_.circuit.outputs()) {}

absl::Status PointRounds::RunRound(size_t point, absl::Span<const Ball> parts,
                                   BallRound& round) {
  MME_RETURN_IF_ERROR(Begin(point));
  precision_ = std::max(precision_, RoundedPrecision(round.precision));
  MME_RETURN_IF_ERROR(Run(parts));
  round = {precision_, !open_.has_value(), shortfall_};
  return absl::OkStatus();
}

absl::Status PointRounds::Settle(size_t point) {
  MME_RETURN_IF_ERROR(Begin(point));
  int64_t extra = 0;
  int last_rounds = kLastRounds;
  for (int round = 1;; ++round) {
    MME_RETURN_IF_ERROR(Run({}));
    if (!open_.has_value()) return absl::OkStatus();
    const bool can_follow = precision_ + shortfall_ <= kMostPrecision;
    int64_t more = shortfall_ + kRoundMarginBits;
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
    if (round >= kLastRoundOfBalls) {
      AllowFractions(static_cast<double>(kFractionBitsPerBit * precision_));
      past_limit_ = extra >= kSeparationBits;
    }
  }
}

absl::Status PointRounds::Begin(size_t point) {
  point_ = point;
  precision_ = shared_.first_precision();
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

void PointRounds::AllowFractions(double bits) {
  fraction_bits_ = std::clamp<double>(bits, fraction_bits_, kMaxRealBits);
}

absl::Status PointRounds::Run(absl::Span<const Ball> parts) {
  open_.reset();
  shortfall_ = 0;
  wanted_bits_ = 0;
  const auto precision = static_cast<double>(precision_);
  std::shared_ptr<const BallConstants> kept;
  if (precision_ != shared_.first_precision() || fraction_bits_ > 0) {
    MME_RETURN_IF_ERROR(CheckMemory(precision + fraction_bits_));
    MME_ASSIGN_OR_RETURN(kept, shared_.GetConstants(precision_));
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

void PointRounds::Offer(size_t output, const Ball& ball, bool is_faithful,
                        double bits) {
  if (accepted_[output] != 0) return;
  const size_t entry = job_.points.NumberOf(point_) * accepted_.size() + output;
  if (job_.values.Accept(entry, ball, job_.accuracy, precision_, is_faithful)) {
    accepted_[output] = 1;
    if (precision_ != shared_.first_precision()) {
      shared_.CountValue(precision_);
    }
    return;
  }
  const int64_t shortfall = job_.accuracy.Shortfall(ball, past_limit_);
  // A value that is too long is the one to name.
  if (!open_.has_value() || shortfall > kMostPrecision) {
    open_ = {output, ball.flags, ball.radius.exponent(), bits < kInfinity};
  }
  shortfall_ = std::max(shortfall_, shortfall);
  if (bits <= kMaxRealBits) wanted_bits_ = std::max(wanted_bits_, bits);
}

// Asking for the budget is slow, so it is asked for a little more.
absl::Status PointRounds::CheckMemory(double bits) {
  const double bytes = shared_.Bytes(bits);
  if (bytes <= approved_bytes_) return absl::OkStatus();
  approved_bytes_ = 1.1 * bytes;
  const absl::Status status =
      job_.context.CheckMemory(approved_bytes_, "evaluating it");
  return status.ok() ? status : AtThisPoint(status);
}

absl::Status PointRounds::AtThisPoint(const absl::Status& status) const {
  return AtPoint(job_.points.NumberOf(point_), status);
}

std::string PointRounds::NameOfOpenValue() const {
  return accepted_.size() == 1
             ? "the value"
             : absl::StrCat("the value of formula ", open_->output + 1);
}

absl::Status PointRounds::TooManyBits() const {
  return AtThisPoint(absl::ResourceExhaustedError(
      absl::StrCat(NameOfOpenValue(), " would need ", precision_ + shortfall_,
                   " bits, and the limit is ", kMostPrecision)));
}

absl::Status PointRounds::Undecided(int64_t extra) const {
  const std::string name = NameOfOpenValue();
  if ((open_->flags & (Ball::kOverflow | Ball::kUnderflow)) != 0) {
    return AtThisPoint(absl::ResourceExhaustedError(absl::StrCat(
        name, " is out of range: it, or a step on the way to it, may be ",
        (open_->flags & Ball::kOverflow) != 0 ? "above 2^" : "below 2^-", "(2^",
        std::countr_zero<uint64_t>(Ball::kRange), ")")));
  }
  const bool divisor = open_->flags != 0;
  const bool has_other_way =
      !divisor && job_.accuracy.kind != Accuracy::Kind::kBits;
  return AtThisPoint(absl::ResourceExhaustedError(absl::StrCat(
      divisor ? "a divisor in " : "", name, " is within 2^",
      divisor ? fractions_->doubtful_exponent() : open_->error_exponent + 4,
      " of ", divisor ? "zero" : job_.accuracy.goal.hard_case, " after ", extra,
      " extra bits, and the input is ",
      open_->is_rational ? "too long" : "not known to be rational",
      ", so that cannot be decided exactly",
      has_other_way ? "; ask for an absolute error (--bits) instead" : "")));
}

}  // namespace mme::numeric_internal
