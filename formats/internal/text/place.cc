#include "formats/internal/text/place.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/cord.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/string_view.h"
#include "formats/internal/text/unicode.h"

namespace mme::formats_internal {
namespace {

constexpr absl::string_view kOffsetPayload = "mme/offset";

}  // namespace

absl::Status AtOffset(size_t offset, absl::Status status) {
  status.SetPayload(kOffsetPayload,
                    absl::Cord(absl::StrCat(offset + OffsetOf(status))));
  return status;
}

size_t OffsetOf(const absl::Status& status) {
  const auto payload = status.GetPayload(kOffsetPayload);
  size_t offset = 0;
  return payload && absl::SimpleAtoi(std::string(*payload), &offset) ? offset
                                                                     : 0;
}

std::string Quote(absl::string_view text) {
  constexpr size_t kMaxBytes = 40;
  std::string quoted = "'";
  while (!text.empty() && quoted.size() <= kMaxBytes) {
    const CodePoint point = FirstCodePoint(text);
    if (point.value == '\n' || point.value == '\t') {
      quoted += ' ';
    } else if (point.value == kNotUtf8 || point.value < ' ' ||
               (point.value >= 0x7F && point.value < 0xA0)) {
      absl::StrAppendFormat(&quoted, "\\x%02X", static_cast<uint8_t>(text[0]));
    } else {
      quoted.append(text.data(), point.bytes);
    }
    text.remove_prefix(point.bytes);
  }
  return absl::StrCat(quoted, text.empty() ? "'" : "...'");
}

std::string Count(uint64_t count, absl::string_view noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

void Place::Advance(absl::string_view text) {
  for (const char c : text) {
    if (c == '\n') {
      ++line;
      column = 1;
    } else if (!IsContinuationByte(c)) {
      ++column;
    }
  }
}

absl::Status InFile(absl::string_view name, Place place,
                    const absl::Status& status) {
  return absl::Status(status.code(),
                      absl::StrCat(name, ":", place.line, ":", place.column,
                                   ": ", status.message()));
}

Document::Document(std::string name, std::string text)
    : name_(std::move(name)), text_(std::move(text)) {
  size_t kept = text_.find("\\\n");
  if (kept == std::string::npos) return;
  for (size_t i = kept; i < text_.size();) {
    // Two backslashes start a comment in PARI/GP.
    if (text_[i] != '\\' || text_[i + 1] != '\n' ||
        (kept > 0 && text_[kept - 1] == '\\')) {
      text_[kept++] = text_[i++];
      continue;
    }
    const size_t next =
        std::min(text_.find_first_not_of(" \t", i + 2), text_.size());
    joints_.push_back({.offset = kept, .indentation = next - i - 2});
    i = next;
  }
  text_.resize(kept);
}

absl::Status Document::Locate(const absl::Status& status) const {
  if (status.ok()) return status;
  const size_t offset = std::min(OffsetOf(status), text_.size());
  Place place;
  size_t done = 0;
  for (const Joint& joint : joints_) {
    if (joint.offset > offset) break;
    place.Advance(text().substr(done, joint.offset - done));
    place = {.line = place.line + 1, .column = joint.indentation + 1};
    done = joint.offset;
  }
  place.Advance(text().substr(done, offset - done));
  return InFile(name_, place, status);
}

}  // namespace mme::formats_internal
