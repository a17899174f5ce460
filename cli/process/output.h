// Where a command's results and remarks go.

#ifndef MME_CLI_PROCESS_OUTPUT_H_
#define MME_CLI_PROCESS_OUTPUT_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace mme::cli {

// Standard output, or a file that appears whole or not at all. Nothing is
// buffered, so write large pieces.
class Output {
 public:
  // An empty path or "-" is standard output. A name for an open descriptor,
  // such as /dev/fd/3, is written through it, and a device or a named pipe in
  // place. A symbolic link stays, and the file that it names is made or
  // replaced.
  static absl::StatusOr<std::unique_ptr<Output>> Open(const std::string& path);

  // The same, for WriteAt and ReadAt. What would be written in place is kept in
  // a temporary file until Commit.
  static absl::StatusOr<std::unique_ptr<Output>> OpenSeekable(
      const std::string& path);

  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  // Discards a file that was not committed.
  ~Output();

  absl::Status Write(absl::string_view bytes);

  // Write and read anywhere, without moving where Write goes on.
  absl::Status WriteAt(uint64_t offset, absl::string_view bytes);
  absl::StatusOr<std::string> ReadAt(uint64_t offset, size_t length);

  // Puts the file in its place.
  absl::Status Commit();

  bool is_terminal() const;

 private:
  Output() = default;

  absl::Status OpenTemporary();
  absl::Status CopyToStream();

  // The failure in errno.
  absl::Status Failure() const;

  int descriptor_ = -1;
  std::string name_;       // For messages.
  std::string target_;     // What a temporary file replaces, if there is one.
  std::string temporary_;  // That file's path; empty while it has none.
  std::unique_ptr<Output> stream_;  // Gets the bytes, in place of a target.
};

// Writes `text` to the Output at `path`, and commits it.
absl::Status Print(absl::string_view text, const std::string& path = "");

// Writes "mme: `message`" as a line on standard error.
void Note(absl::string_view message);

// Drops later notes, for a process whose notes another one gives.
void MuteNotes(bool muted);

}  // namespace mme::cli

#endif  // MME_CLI_PROCESS_OUTPUT_H_
