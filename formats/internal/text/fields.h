// Splits a record into fields, outside quotes and brackets.

#ifndef MME_FORMATS_INTERNAL_TEXT_FIELDS_H_
#define MME_FORMATS_INTERNAL_TEXT_FIELDS_H_

#include <vector>

#include "absl/strings/string_view.h"
#include "formats/read_options.h"

namespace mme::formats_internal {

// ';', '\t' or ',', or ' ' for runs of white space.
char GuessDelimiter(absl::string_view record, DecimalMark decimal);

// Sets `fields` to views into `record`, without their quotes and the space around
// them. Drops a closing `# comment`, and empty fields at the end. White space
// beside an operator, as in `1 + 2*I`, parts nothing.
void SplitFields(absl::string_view record, char delimiter,
                 std::vector<absl::string_view>& fields);

inline std::vector<absl::string_view> SplitFields(absl::string_view record,
                                                  char delimiter) {
  std::vector<absl::string_view> fields;
  SplitFields(record, delimiter, fields);
  return fields;
}

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_TEXT_FIELDS_H_
