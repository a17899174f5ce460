// What --stats reports.

#ifndef MME_CLI_EVAL_STATS_H_
#define MME_CLI_EVAL_STATS_H_

#include <array>
#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

#include "cli/job/batch_source.h"
#include "cli/job/job.h"

namespace mme::cli {

class Stats {
 public:
  enum Stage : uint8_t { kPreparing, kReading, kEvaluating, kWriting, kStages };

  // Charges the time since the last call to `stage`.
  void Finish(Stage stage);

  // Counts a batch that is about to be evaluated, and notes the method that it
  // will get. The time that this takes is charged to no stage.
  void Count(const Job& job, const Batch& batch);

  // The report, as lines.
  std::string Report(const Job& job, int threads) const;

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point last_ = Clock::now();
  std::array<double, kStages> seconds_ = {};
  uint64_t points_ = 0;
  uint64_t batches_ = 0;
  std::vector<std::string> methods_;
  std::string detail_;  // Of the first batch's method.
};

// Such as "2 variables (x, y), 1 polynomial, 16 terms".
std::string DescribePolynomials(const Job& job);

// Such as "1 point" or "100000 points in 4 batches".
std::string DescribePoints(uint64_t points, uint64_t batches);

// Such as "12.3 ms", "4.1 hours" or "2.0e+09 years".
std::string FormatSeconds(double seconds);

}  // namespace mme::cli

#endif  // MME_CLI_EVAL_STATS_H_
