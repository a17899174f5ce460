// Places in error messages. Code that sees only a piece of text blames an
// offset in it; the caller that knows the file turns that into a line and a
// column.

#ifndef MME_FORMATS_INTERNAL_TEXT_PLACE_H_
#define MME_FORMATS_INTERNAL_TEXT_PLACE_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"

namespace mme::formats_internal {

// `status`, blaming `offset`; any offset that it blamed counts from there.
absl::Status AtOffset(size_t offset, absl::Status status);

// The offset that `status` blames, or 0.
size_t OffsetOf(const absl::Status& status);

template <typename... Pieces>
absl::Status BadInput(const Pieces&... pieces) {
  return absl::InvalidArgumentError(absl::StrCat(pieces...));
}

template <typename... Pieces>
absl::Status BadInputAt(size_t offset, const Pieces&... pieces) {
  return AtOffset(offset, BadInput(pieces...));
}

template <typename... Pieces>
absl::Status PastLimit(const Pieces&... pieces) {
  return absl::ResourceExhaustedError(absl::StrCat(pieces...));
}

// The start of `text` in quotes, safe to print.
std::string Quote(absl::string_view text);

// "1 column", "2 columns".
std::string Count(uint64_t count, absl::string_view noun);

struct Place {
  uint64_t line = 1;
  uint64_t column = 1;  // In characters.

  void Advance(absl::string_view text);
};

// `status` with "name:line:column: " before its message, and no offset.
absl::Status InFile(absl::string_view name, Place place,
                    const absl::Status& status);

// A whole text, with each line that ends in a backslash joined to the next.
class Document {
 public:
  Document(std::string name, std::string text);

  const std::string& name() const { return name_; }
  absl::string_view text() const { return text_; }

  // InFile at the offset that `status` blames. OK stays OK.
  absl::Status Locate(const absl::Status& status) const;

 private:
  struct Joint {
    size_t offset;
    size_t indentation;  // Dropped from the line that continues here.
  };

  std::string name_;
  std::string text_;
  std::vector<Joint> joints_;
};

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_TEXT_PLACE_H_
