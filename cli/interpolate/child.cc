#include "cli/interpolate/child.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/types.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstring>
#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "cli/interpolate/stopwatch.h"
#include "cli/process/output.h"

namespace mme::cli {
namespace {

// A descendant can keep the pipes open, so the program's end is polled for.
constexpr double kPollSeconds = 0.1;
constexpr double kExitSeconds = 1;
constexpr double kReminderSeconds = 10;
constexpr char kFlushAdvice[] =
    "the program must flush its output after each value";

constexpr int kFatalSignals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};

// The signal handler reads these, so they are global.
std::atomic<pid_t> running_group = 0;
struct sigaction earlier_actions[NSIG];

void KillGroupAndResend(int number) {
  if (const pid_t group = running_group) kill(-group, SIGKILL);
  sigaction(number, &earlier_actions[number], nullptr);
  raise(number);
}

// Also makes a write to a closed pipe fail, instead of killing this process.
void TakeOverSignals() {
  const auto take_over = [](int number, void (*handler)(int)) {
    sigaction(number, nullptr, &earlier_actions[number]);
    if (earlier_actions[number].sa_handler != SIG_IGN) signal(number, handler);
  };
  for (const int number : kFatalSignals) take_over(number, KillGroupAndResend);
  take_over(SIGPIPE, SIG_IGN);
}

void RestoreSignals() {
  for (const int number : kFatalSignals) {
    sigaction(number, &earlier_actions[number], nullptr);
  }
  sigaction(SIGPIPE, &earlier_actions[SIGPIPE], nullptr);
}

// Runs in the forked process. If it cannot start, it writes errno to `report`.
[[noreturn]] void BecomeProgram(char* const* arguments, int input, int output,
                                int report, pid_t parent) {
  setpgid(0, 0);
  // This covers the ends that run no handler, such as SIGKILL.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);
  for (const int number : {SIGPIPE, SIGXFSZ}) signal(number, SIG_DFL);
  // Outside the terminal's group, a write to it might stop the program.
  signal(SIGTTOU, SIG_IGN);
  if (dup2(input, STDIN_FILENO) >= 0 && dup2(output, STDOUT_FILENO) >= 0) {
    execvp(arguments[0], arguments);
  }
  const int error = errno;
  std::ignore = write(report, &error, sizeof error);
  _exit(1);
}

bool IsTransient(int error) { return error == EAGAIN || error == EINTR; }

}  // namespace

void Child::Descriptor::Reset(int number) {
  if (number_ >= 0) close(number_);
  number_ = number;
}

bool Child::OpenPipe(Descriptor& read_end, Descriptor& write_end) {
  int ends[2];
  if (pipe(ends) != 0) return false;
  // If a standard stream is closed, an end has taken its number. Move it away.
  read_end.Reset(fcntl(ends[0], F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
  write_end.Reset(fcntl(ends[1], F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
  for (const int end : ends) close(end);
  return read_end.get() >= 0 && write_end.get() >= 0;
}

absl::StatusOr<std::unique_ptr<Child>> Child::Start(
    absl::Span<const std::string> command, Limits limits) {
  TakeOverSignals();
  std::unique_ptr<Child> child(new Child(limits));
  MME_RETURN_IF_ERROR(child->Launch(command));
  return child;
}

absl::Status Child::Launch(absl::Span<const std::string> command) {
  const auto failure = [&](int error) {
    return absl::InvalidArgumentError(absl::StrCat(
        "cannot start '", command[0], "': ", std::strerror(error)));
  };
  std::vector<char*> arguments;
  for (const std::string& word : command) {
    arguments.push_back(const_cast<char*>(word.c_str()));
  }
  arguments.push_back(nullptr);

  Descriptor its_input, its_output, report, its_report;
  if (!OpenPipe(its_input, input_) || !OpenPipe(output_, its_output) ||
      !OpenPipe(report, its_report)) {
    return failure(errno);
  }
  const pid_t parent = getpid();
  const pid_t pid = fork();
  if (pid < 0) return failure(errno);
  if (pid == 0) {
    BecomeProgram(arguments.data(), its_input.get(), its_output.get(),
                  its_report.get(), parent);
  }
  setpgid(pid, pid);  // Both sides do, as either may run first.
  running_group = pid_ = pid;

  // A successful exec closes the report with nothing in it.
  its_report.Reset();
  int error = 0;
  if (read(report.get(), &error, sizeof error) > 0) return failure(error);
  fcntl(input_.get(), F_SETFL, O_NONBLOCK);
  return absl::OkStatus();
}

Child::~Child() {
  if (pid_ != 0) {
    // The program has not been reaped, so both numbers are still its own.
    kill(-pid_, SIGKILL);
    kill(pid_, SIGKILL);
    running_group = 0;
    while (waitpid(pid_, nullptr, 0) < 0 && errno == EINTR) {
    }
  }
  RestoreSignals();
}

// Reading while writing keeps a program that echoes from blocking both sides.
bool Child::Exchange(double seconds) {
  pollfd pipes[] = {{output_.get(), POLLIN, 0},
                    {sent_ < outgoing_.size() ? input_.get() : -1, POLLOUT, 0}};
  if (poll(pipes, 2, static_cast<int>(std::ceil(seconds * 1000))) <= 0) {
    return false;
  }
  if (pipes[0].revents != 0) {
    char block[1 << 16];
    const ssize_t count = read(output_.get(), block, sizeof block);
    if (count > 0) {
      received_.append(block, count);
    } else if (count == 0 || !IsTransient(errno)) {
      output_.Reset();
      received_ += '\n';  // The last line may lack its end.
    }
  }
  if (pipes[1].revents != 0) {
    const ssize_t count =
        write(input_.get(), outgoing_.data() + sent_, outgoing_.size() - sent_);
    if (count >= 0) {
      sent_ += count;
    } else if (!IsTransient(errno)) {
      input_.Reset();
    }
  }
  return true;
}

std::optional<std::string> Child::TakeLine() {
  if (scanned_ == 0) absl::StripLeadingAsciiWhitespace(&received_);
  const size_t end = received_.find('\n', scanned_);
  if (end == std::string::npos) {
    scanned_ = received_.size();
    return std::nullopt;
  }
  std::string line = received_.substr(0, end);
  received_.erase(0, end + 1);
  scanned_ = 0;
  absl::StripTrailingAsciiWhitespace(&line);
  return line;
}

std::optional<std::string> Child::AwaitEnd(double seconds) const {
  const Stopwatch stopwatch;
  while (true) {
    siginfo_t info = {};
    if (waitid(P_PID, pid_, &info, WEXITED | WNOHANG | WNOWAIT) != 0) {
      return "ended";
    }
    if (info.si_pid != 0 && info.si_code == CLD_EXITED) {
      return absl::StrCat("exited with status ", info.si_status);
    }
    if (info.si_pid != 0) {
      return absl::StrCat("was killed by signal ", info.si_status, " (",
                          strsignal(info.si_status), ")");
    }
    if (stopwatch.seconds() >= seconds) return std::nullopt;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

absl::StatusOr<std::string> Child::Ask(absl::string_view line) {
  if (TakeLine()) {
    return absl::InvalidArgumentError(
        "the program printed more than one line for the point before; anything "
        "but the values must go to standard error");
  }
  outgoing_.erase(0, sent_);
  sent_ = 0;
  absl::StrAppend(&outgoing_, line, "\n");
  const Stopwatch stopwatch;
  std::optional<std::string> end;
  while (output_.get() >= 0) {
    const double waited = stopwatch.seconds();
    if (waited >= limits_.seconds) {
      return absl::DeadlineExceededError(
          absl::StrCat("the program gave no value in ", limits_.seconds,
                       " s (see --timeout); ", kFlushAdvice));
    }
    if (may_remind_ && waited >= kReminderSeconds) {
      may_remind_ = false;
      Note(absl::StrCat("still waiting for the first value; ", kFlushAdvice));
    }
    // What the program wrote before it ended is in the pipe by then.
    if (!Exchange(end ? 0 : std::min(kPollSeconds, limits_.seconds - waited))) {
      if (end) break;
      end = AwaitEnd(0);
    }
    if (std::optional<std::string> answer = TakeLine()) {
      may_remind_ = false;
      return *std::move(answer);
    }
    if (received_.size() > limits_.line_bytes) {
      return absl::ResourceExhaustedError(
          absl::StrCat("the program printed a line of more than ",
                       FormatBytes(static_cast<double>(limits_.line_bytes)),
                       " (see --max-memory)"));
    }
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "the program ", AwaitEnd(kExitSeconds).value_or("closed its output"),
      " before it gave a value"));
}

void Child::Finish() {
  input_.Reset();
  AwaitEnd(kExitSeconds);
}

}  // namespace mme::cli
