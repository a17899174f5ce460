#include "cli/process/progress.h"

#include <unistd.h>

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace mme::cli {
namespace {

constexpr std::chrono::seconds kQuietTime{1};
constexpr std::chrono::milliseconds kRedrawTime{200};
constexpr char kEraseLine[] = "\r\x1b[K";

}  // namespace

Progress::Progress()
    : enabled_(isatty(STDERR_FILENO) != 0), next_draw_(start_ + kQuietTime) {}

void Progress::SetDone(uint64_t points) {
  done_ = points;
  SetShare(0);
}

void Progress::SetShare(double share) {
  if (!enabled_) return;
  const Clock::time_point now = Clock::now();
  if (now < next_draw_) return;
  next_draw_ = now + kRedrawTime;
  std::string line =
      absl::StrFormat("%smme: %.0f s", kEraseLine,
                      std::chrono::duration<double>(now - start_).count());
  if (done_ > 0) {
    absl::StrAppend(&line, ", ", done_,
                    total_ ? absl::StrCat(" of ", *total_) : "", " points");
  }
  if (0 < share && share < 1) {
    absl::StrAppendFormat(&line, ", stage at %.0f%%", 100 * share);
  }
  std::fputs(line.c_str(), stderr);
  shown_ = true;
}

void Progress::Clear() {
  if (shown_) std::fputs(kEraseLine, stderr);
  shown_ = false;
  next_draw_ = Clock::now() + kQuietTime;
}

}  // namespace mme::cli
