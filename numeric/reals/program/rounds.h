// The rounds of one point: its program runs with more bits, and then with exact
// fractions, until its values are accepted or cannot be.

#ifndef MME_NUMERIC_REALS_PROGRAM_ROUNDS_H_
#define MME_NUMERIC_REALS_PROGRAM_ROUNDS_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/memo.h"
#include "formula/internal/program.h"
#include "numeric/reals/program/ball.h"
#include "numeric/reals/program/fraction.h"
#include "numeric/reals/program/point_run.h"
#include "numeric/reals/program/values.h"

namespace mme::numeric_internal {

// So that few points need a second round, and few of those a third.
inline constexpr int64_t kRoundMarginBits = 24;

// The numbers that an arithmetic and GMP hold beside the slots.
inline constexpr double kScratchBalls = 24;

int64_t FirstPrecision(const Accuracy& accuracy,
                       const formula_internal::ProgramSize& size);

// The extra bits of the next round, after a round with `extra` of them.
int64_t NextExtraBits(int64_t extra, int64_t precision);

double BallBytes(size_t parts, double bits);

// A program's constants at one precision.
struct BallConstants {
  double bytes() const { return held_bytes; }

  std::vector<Ball> balls;
  double held_bytes;
};

// What the threads of one call share.
class SharedRounds {
 public:
  // The memo keeps the BallConstants, by their precision.
  SharedRounds(const ProgramJob& job, const base_internal::Memo& constants);

  const ProgramJob& job() const { return job_; }
  int64_t first_precision() const { return first_precision_; }

  absl::StatusOr<std::shared_ptr<const BallConstants>> GetConstants(
      int64_t precision) const;

  // The memory of a round on numbers of that many bits, and of the values that
  // have been counted.
  double Bytes(double bits) const;

  // For a value that is longer than a first round's, which estimates count.
  void CountValue(int64_t precision);

 private:
  absl::StatusOr<BallConstants> ReadConstants(int64_t precision) const;

  const ProgramJob& job_;
  const base_internal::Memo& constants_;
  int64_t first_precision_;
  double workers_;
  std::atomic<double> value_bytes_ = 0;
};

// Takes one point after another, on one thread.
class PointRounds {
 public:
  PointRounds(SharedRounds& shared, const BallConstants& first_constants);

  // As BallProgram::Evaluate and RunRound, for one point.
  absl::Status Settle(size_t point);
  absl::Status RunRound(size_t point, absl::Span<const Ball> parts,
                        BallRound& round);

 private:
  // The first value that a round has left open.
  struct OpenValue {
    size_t output;
    uint8_t flags;
    int64_t error_exponent;
    bool is_rational;
  };

  // Checks the coordinates that the program does not read, too.
  absl::Status Begin(size_t point);

  void AllowFractions(double bits);

  // One round, which offers the values that are still open.
  absl::Status Run(absl::Span<const Ball> parts);

  // `bits` are those of a FractionOrBall.
  void Offer(size_t output, const Ball& ball, bool is_faithful, double bits);

  absl::Status CheckMemory(double bits);

  absl::Status AtThisPoint(const absl::Status& status) const;
  std::string NameOfOpenValue() const;
  absl::Status TooManyBits() const;
  absl::Status Undecided(int64_t extra) const;

  SharedRounds& shared_;
  const ProgramJob& job_;
  const BallConstants& first_constants_;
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

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_PROGRAM_ROUNDS_H_
