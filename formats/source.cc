#include "formats/source.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <system_error>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"

namespace mme {
namespace {

absl::Status SystemError(const std::string& name, const char* action) {
  const std::string cause = std::generic_category().message(errno);
  return absl::InvalidArgumentError(
      absl::StrCat(name, ": cannot ", action, " it: ", cause));
}

class Descriptor final : public ByteSource {
 public:
  Descriptor(int descriptor, std::string name, bool owned)
      : ByteSource(std::move(name)),
        descriptor_(descriptor),
        owned_(owned),
        start_(lseek(descriptor, 0, SEEK_CUR)) {}

  ~Descriptor() override {
    if (owned_) close(descriptor_);
  }

  absl::StatusOr<size_t> Read(absl::Span<char> buffer) override {
    for (;;) {
      const ssize_t count = read(descriptor_, buffer.data(), buffer.size());
      if (count >= 0) return static_cast<size_t>(count);
      if (errno == EAGAIN) {
        Poll(/*milliseconds=*/-1);
      } else if (errno != EINTR) {
        return SystemError(name(), "read");
      }
    }
  }

  bool WouldWait() override { return Poll(/*milliseconds=*/0) == 0; }

  bool Seek(uint64_t offset) override {
    return start_ >= 0 && offset < uint64_t{1} << 62 &&
           lseek(descriptor_, start_ + static_cast<off_t>(offset), SEEK_SET) >=
               0;
  }

 private:
  int Poll(int milliseconds) const {
    pollfd request{.fd = descriptor_, .events = POLLIN, .revents = 0};
    return poll(&request, 1, milliseconds);
  }

  int descriptor_;
  bool owned_;
  off_t start_;  // Negative for a pipe.
};

class Memory final : public ByteSource {
 public:
  Memory(std::string bytes, std::string name)
      : ByteSource(std::move(name)), bytes_(std::move(bytes)) {}

  absl::StatusOr<size_t> Read(absl::Span<char> buffer) override {
    if (position_ >= bytes_.size()) return 0;
    const size_t count = bytes_.copy(buffer.data(), buffer.size(), position_);
    position_ += count;
    return count;
  }

  bool Seek(uint64_t offset) override {
    position_ = offset;
    return true;
  }

 private:
  std::string bytes_;
  size_t position_ = 0;
};

}  // namespace

absl::StatusOr<std::unique_ptr<ByteSource>> OpenFile(const std::string& path) {
  if (path == "-") return DescriptorSource(STDIN_FILENO, "standard input");
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return SystemError(path, "open");
  return std::make_unique<Descriptor>(descriptor, path, /*owned=*/true);
}

std::unique_ptr<ByteSource> DescriptorSource(int descriptor, std::string name) {
  return std::make_unique<Descriptor>(descriptor, std::move(name),
                                      /*owned=*/false);
}

std::unique_ptr<ByteSource> TextSource(std::string text, std::string name) {
  return std::make_unique<Memory>(std::move(text), std::move(name));
}

}  // namespace mme
