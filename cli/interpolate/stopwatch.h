// Measures wall-clock time.

#ifndef MME_CLI_INTERPOLATE_STOPWATCH_H_
#define MME_CLI_INTERPOLATE_STOPWATCH_H_

#include <chrono>

namespace mme::cli {

// Starts when it is constructed.
class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(Clock::now() - start_).count();
  }

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start_ = Clock::now();
};

}  // namespace mme::cli

#endif  // MME_CLI_INTERPOLATE_STOPWATCH_H_
