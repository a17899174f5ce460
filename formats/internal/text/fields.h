// Splits a record into fields, outside quotes and brackets.

#ifndef MME_FORMATS_INTERNAL_TEXT_FIELDS_H_
#define MME_FORMATS_INTERNAL_TEXT_FIELDS_H_

#include <cstddef>
#include <vector>

#include "absl/strings/string_view.h"
#include "formats/read_options.h"

namespace mme::formats_internal {

// Whether `text` starts with a spreadsheet's #N/A, #DIV/0! or their like, in
// any language.
bool StartsWithErrorCell(absl::string_view text);

// The length of the comment mark that starts `text`, or 0.
size_t CommentMarkLength(absl::string_view text);

// Whether one pair of brackets holds all of `text`.
bool IsEnclosed(absl::string_view text);

// ';', '\t' or ',', or ' ' for runs of white space.
char GuessDelimiter(absl::string_view record, DecimalMark decimal);

// The same for a record that should have `count` fields.
char DelimiterFor(absl::string_view record, size_t count, DecimalMark decimal);

// Sets `fields` to views into `record`, without their quotes and the space
// around them. Drops a closing `# comment`, and empty fields at the end. White
// space beside an operator, as in `1 + 2*I`, parts nothing. Returns the number
// of fields with the empty ones.
size_t SplitFields(absl::string_view record, char delimiter,
                   std::vector<absl::string_view>& fields);

inline std::vector<absl::string_view> SplitFields(absl::string_view record,
                                                  char delimiter) {
  std::vector<absl::string_view> fields;
  SplitFields(record, delimiter, fields);
  return fields;
}

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_TEXT_FIELDS_H_
