// A program that answers each line on its input with a line on its output.

#ifndef MME_CLI_INTERPOLATE_CHILD_H_
#define MME_CLI_INTERPOLATE_CHILD_H_

#include <sys/types.h>

#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"

namespace mme::cli {

// The program runs in a process group of its own, which is killed when the
// Child is destroyed or a signal ends this process. One may exist at a time.
class Child {
 public:
  struct Limits {
    double seconds = std::numeric_limits<double>::infinity();  // An answer.
    size_t line_bytes = std::numeric_limits<size_t>::max();
  };

  // Starts the program command[0], looked up in PATH, with no shell. It shares
  // this process's standard error.
  static absl::StatusOr<std::unique_ptr<Child>> Start(
      absl::Span<const std::string> command, Limits limits);

  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  // Sends `line`, and returns the next line that is not blank, trimmed. Fails
  // if the program ends, passes a limit, or has printed a line too many.
  absl::StatusOr<std::string> Ask(absl::string_view line);

  // Ends the program's input, and gives it a moment to exit by itself.
  void Finish();

 private:
  // Closes its descriptor when destroyed.
  class Descriptor {
   public:
    Descriptor() = default;
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    ~Descriptor() { Reset(); }

    int get() const { return number_; }
    void Reset(int number = -1);

   private:
    int number_ = -1;
  };

  explicit Child(Limits limits) : limits_(limits) {}

  static bool OpenPipe(Descriptor& read_end, Descriptor& write_end);
  absl::Status Launch(absl::Span<const std::string> command);

  // Waits up to `seconds` for either pipe, then moves what it can. Returns
  // whether one was ready.
  bool Exchange(double seconds);
  std::optional<std::string> TakeLine();

  // How the program ended, if it does within `seconds`.
  std::optional<std::string> AwaitEnd(double seconds) const;

  const Limits limits_;
  pid_t pid_ = 0;
  Descriptor input_;  // Of the program; closed once it stops reading.
  Descriptor output_;
  std::string outgoing_;
  size_t sent_ = 0;  // The bytes of `outgoing_` that have been written.
  std::string received_;
  size_t scanned_ = 0;  // The bytes of `received_` known to end no line.
  bool may_remind_ = true;
};

}  // namespace mme::cli

#endif  // MME_CLI_INTERPOLATE_CHILD_H_
