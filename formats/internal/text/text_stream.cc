#include "formats/internal/text/text_stream.h"

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "base/internal/pages.h"
#include "base/internal/status_macros.h"
#include "formats/internal/text/place.h"
#include "formats/internal/text/unicode.h"
#include "formats/source.h"

namespace mme::formats_internal {
namespace {

constexpr size_t kChunkBytes = size_t{1} << 16;

// The length of the prefix of `text` that is ASCII without carriage returns.
size_t PlainPrefixLength(absl::string_view text) {
  constexpr uint64_t kOnes = 0x0101010101010101;
  size_t length = 0;
  for (; length + 8 <= text.size(); length += 8) {
    uint64_t word;
    std::memcpy(&word, text.data() + length, 8);
    // Subtracting 1 sets the top bit of a byte that the XOR made zero.
    if (((word | ((word ^ kOnes * '\r') - kOnes)) & kOnes * 0x80) != 0) break;
  }
  while (length < text.size() && text[length] != '\r' &&
         static_cast<uint8_t>(text[length]) < 0x80) {
    ++length;
  }
  return length;
}

}  // namespace

absl::StatusOr<size_t> ReadSome(ByteSource& source, size_t limit,
                                std::string& bytes) {
  const size_t old_size = bytes.size();
  bytes.resize(old_size + limit);
  const absl::StatusOr<size_t> count =
      source.Read(absl::MakeSpan(bytes).subspan(old_size));
  bytes.resize(old_size + count.value_or(0));
  return count;
}

absl::StatusOr<std::string> ReadStart(ByteSource& source) {
  constexpr size_t kMagicBytes = 6;
  std::string start;
  while (start.size() < 2 ||
         (start.size() < kMagicBytes && !source.WouldWait())) {
    MME_ASSIGN_OR_RETURN(const size_t count, ReadSome(source, 4096, start));
    if (count == 0) break;
  }
  for (const char* magic : {"\x1F\x8B", "\x28\xB5\x2F\xFD", "\xFD\x37zXZ"}) {
    if (absl::StartsWith(start, magic)) {
      return BadInput(source.name(),
                      ": the file is compressed; unpack it, or "
                      "pipe it in and name it '-'");
    }
  }
  for (const char* magic : {"PK\x03\x04", "\xD0\xCF\x11\xE0"}) {
    if (absl::StartsWith(start, magic)) {
      return BadInput(source.name(),
                      ": the file is a workbook or an archive; "
                      "save the data as CSV or .npy");
    }
  }
  return start;
}

std::string PlainText(absl::string_view text) {
  const std::unique_ptr<ByteSource> source = TextSource("");
  return TextStream(*source, std::string(text)).ReadAll().value_or("");
}

TextStream::TextStream(ByteSource& source, std::string start)
    : name_(source.name()), source_(&source), undecoded_(std::move(start)) {
  if (undecoded_.size() >= 2) {
    if (absl::StartsWith(undecoded_, "\xFF\xFE") || undecoded_[1] == '\0') {
      encoding_ = Encoding::kUtf16Little;
    } else if (absl::StartsWith(undecoded_, "\xFE\xFF") ||
               undecoded_[0] == '\0') {
      encoding_ = Encoding::kUtf16Big;
    }
  }
  Decode();
}

TextStream::TextStream(std::string name, absl::string_view text)
    : name_(std::move(name)), available_(text) {}

absl::Status TextStream::Fill() {
  if (exhausted()) return absl::OkStatus();
  MME_ASSIGN_OR_RETURN(const size_t count,
                       ReadSome(*source_, kChunkBytes, undecoded_));
  if (count == 0) source_ = nullptr;
  buffer_.erase(0, buffer_.size() - available_.size());
  Decode();
  return absl::OkStatus();
}

absl::StatusOr<std::string> TextStream::ReadAll() && {
  while (!exhausted()) {
    if (buffer_.size() > kChunkBytes &&
        buffer_.capacity() - buffer_.size() < 2 * kChunkBytes) {
      base_internal::ReserveLarge(buffer_, 4 * buffer_.size());
      available_ = buffer_;
    }
    MME_RETURN_IF_ERROR(Fill());
    if (buffer_.size() >= std::numeric_limits<uint32_t>::max()) {
      return PastLimit(name_, ": the text passes the limit of 4 GiB");
    }
  }
  return std::move(buffer_);
}

void TextStream::Decode() {
  undecoded_.erase(0,
                   encoding_ == Encoding::kUtf8 ? DecodeUtf8() : DecodeUtf16());
  // Half a character at the end must not vanish.
  if (exhausted() && !undecoded_.empty()) Put(0xFFFD);
  available_ = buffer_;
}

size_t TextStream::DecodeUtf8() {
  absl::string_view rest = undecoded_;
  while (!rest.empty()) {
    if (const size_t plain =
            after_carriage_return_ ? 0 : PlainPrefixLength(rest)) {
      buffer_.append(rest.data(), plain);
      rest.remove_prefix(plain);
      continue;
    }
    if (SequenceLength(rest[0]) > rest.size() && !exhausted()) break;
    const CodePoint point = FirstCodePoint(rest);
    if (point.value == kNotUtf8) {
      // Harmless in a title or a comment, and refused anywhere else.
      buffer_ += rest[0];
      after_carriage_return_ = false;
    } else {
      Put(point.value);
    }
    rest.remove_prefix(point.bytes);
  }
  return undecoded_.size() - rest.size();
}

size_t TextStream::DecodeUtf16() {
  const size_t high_byte = encoding_ == Encoding::kUtf16Little ? 1 : 0;
  const auto unit = [&](size_t i) -> char32_t {
    return static_cast<uint8_t>(undecoded_[i + high_byte]) << 8 |
           static_cast<uint8_t>(undecoded_[i + 1 - high_byte]);
  };
  size_t done = 0;
  for (; done + 2 <= undecoded_.size(); done += 2) {
    char32_t c = unit(done);
    if ((c & 0xFC00) == 0xD800) {
      if (done + 4 > undecoded_.size()) break;
      if ((unit(done + 2) & 0xFC00) == 0xDC00) {
        done += 2;
        c = 0x10000 + ((c & 0x3FF) << 10 | (unit(done) & 0x3FF));
      }
    }
    Put(c);
  }
  return done;
}

void TextStream::Put(char32_t c) {
  const bool second_half = after_carriage_return_ && c == '\n';
  after_carriage_return_ = c == '\r';
  if (second_half) return;
  if (c < 0x80) {
    buffer_ += c == '\r' ? '\n' : static_cast<char>(c);
  } else {
    AppendPlain(c, buffer_);
  }
}

}  // namespace mme::formats_internal
