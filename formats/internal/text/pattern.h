// Patterns for the tables of what programs print. A space stands for any number
// of blanks, `9` for a digit, `$` for the end of the text, and
//
//   %d     digits             %_   at least one blank or line end
//   %n     a decimal number   %-   any part of a word, points included
//   %f     one with a mark    %*   anything
//   %[ab]  a or b
//
// Numbers have no sign, and a point or a comma for their mark.

#ifndef MME_FORMATS_INTERNAL_TEXT_PATTERN_H_
#define MME_FORMATS_INTERNAL_TEXT_PATTERN_H_

#include <cstddef>

#include "absl/strings/string_view.h"

namespace mme::formats_internal {

// The length of the start of `text` that fits `pattern`, or 0. `%-` and `%*`
// take as little as they can, and the others as much.
size_t MatchLength(absl::string_view pattern, absl::string_view text);

inline bool Matches(absl::string_view pattern, absl::string_view text) {
  return MatchLength(pattern, text) > 0;
}

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_TEXT_PATTERN_H_
