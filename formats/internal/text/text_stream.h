// The one place where bytes become text: UTF-8 with '\n' line ends, no
// byte-order mark, and ASCII in place of typographic characters.

#ifndef MME_FORMATS_INTERNAL_TEXT_TEXT_STREAM_H_
#define MME_FORMATS_INTERNAL_TEXT_TEXT_STREAM_H_

#include <cstddef>
#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "formats/source.h"

namespace mme::formats_internal {

// Appends what one Read of up to `limit` bytes gives, and returns its length.
absl::StatusOr<size_t> ReadSome(ByteSource& source, size_t limit,
                                std::string& bytes);

// The first bytes of `source`, enough to tell its encoding. Fails on an archive
// or a workbook.
absl::StatusOr<std::string> ReadStart(ByteSource& source);

// `text`, which is UTF-8, as a TextStream would give it.
std::string PlainText(absl::string_view text);

class TextStream {
 public:
  // `start` is what ReadStart took from `source`, which must outlive this.
  TextStream(ByteSource& source, std::string start);

  // A stream of `text`, which is decoded already and must outlive this.
  TextStream(std::string name, absl::string_view text);

  TextStream(const TextStream&) = delete;
  TextStream& operator=(const TextStream&) = delete;

  const std::string& name() const { return name_; }

  // The text read and not yet consumed. Fill invalidates it.
  absl::string_view available() const { return available_; }
  void Consume(size_t bytes) { available_.remove_prefix(bytes); }

  // Whether nothing follows available().
  bool exhausted() const { return source_ == nullptr; }
  bool WouldWait() const { return !exhausted() && source_->WouldWait(); }

  // Reads once from the source, to lengthen available().
  absl::Status Fill();

  // All the text, if none was consumed. Fails past 4 GiB.
  absl::StatusOr<std::string> ReadAll() &&;

 private:
  enum class Encoding : uint8_t { kUtf8, kUtf16Little, kUtf16Big };

  // Each moves the whole characters of `undecoded_` to `buffer_`.
  void Decode();
  size_t DecodeUtf8();
  size_t DecodeUtf16();

  void Put(char32_t c);

  std::string name_;
  ByteSource* source_ = nullptr;
  Encoding encoding_ = Encoding::kUtf8;
  std::string undecoded_;
  std::string buffer_;
  absl::string_view available_;
  bool after_carriage_return_ = false;
};

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_TEXT_TEXT_STREAM_H_
