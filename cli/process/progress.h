// A line on the terminal that shows how far a long run has come.

#ifndef MME_CLI_PROCESS_PROGRESS_H_
#define MME_CLI_PROCESS_PROGRESS_H_

#include <chrono>
#include <cstdint>
#include <optional>

namespace mme::cli {

// Shows nothing unless standard error is a terminal and the run has taken a
// second. For one thread.
class Progress {
 public:
  Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { Clear(); }

  // The number of points in the whole run, where that is known.
  void set_total(std::optional<uint64_t> total) { total_ = total; }

  // Tells how many points are done.
  void SetDone(uint64_t points);

  // Tells the finished share of the current stage, as Options::progress does.
  void SetShare(double share);

  // Erases the line to make room for other text, and keeps it away a while.
  void Clear();

 private:
  using Clock = std::chrono::steady_clock;

  const bool enabled_;
  const Clock::time_point start_ = Clock::now();
  Clock::time_point next_draw_;
  bool shown_ = false;
  uint64_t done_ = 0;
  std::optional<uint64_t> total_;
};

}  // namespace mme::cli

#endif  // MME_CLI_PROCESS_PROGRESS_H_
