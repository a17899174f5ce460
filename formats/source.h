// Where the readers get their bytes: a file, a pipe, a string or your own
// class.
//
//   auto file = mme::OpenFile("points.csv");
//   auto text = mme::TextSource("x^2 + y", "-e");

#ifndef MME_FORMATS_SOURCE_H_
#define MME_FORMATS_SOURCE_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/types/span.h"

namespace mme {

class ByteSource {
 public:
  explicit ByteSource(std::string name) : name_(std::move(name)) {}
  ByteSource(const ByteSource&) = delete;
  ByteSource& operator=(const ByteSource&) = delete;
  virtual ~ByteSource() = default;

  // What messages call this source.
  const std::string& name() const { return name_; }

  // Fills a prefix of `buffer` and returns its length, which is 0 only at the
  // end. Waits for the first byte, but not for more.
  virtual absl::StatusOr<size_t> Read(absl::Span<char> buffer) = 0;

  // Whether Read would wait now.
  virtual bool WouldWait() { return false; }

  // Moves to `offset` bytes from the start, or returns false if it cannot.
  virtual bool Seek(uint64_t /*offset*/) { return false; }

 private:
  std::string name_;
};

// The file at `path`, or standard input for "-". Fails if it cannot be opened.
absl::StatusOr<std::unique_ptr<ByteSource>> OpenFile(const std::string& path);

// An open file descriptor, which stays the caller's to close.
std::unique_ptr<ByteSource> DescriptorSource(int descriptor, std::string name);

// Bytes in memory.
std::unique_ptr<ByteSource> TextSource(std::string text,
                                       std::string name = "text");

}  // namespace mme

#endif  // MME_FORMATS_SOURCE_H_
