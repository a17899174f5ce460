// Small questions about ASCII text that several readers ask.

#ifndef MME_FORMATS_INTERNAL_TEXT_CHARACTERS_H_
#define MME_FORMATS_INTERNAL_TEXT_CHARACTERS_H_

#include <algorithm>
#include <cstddef>

#include "absl/strings/string_view.h"

namespace mme::formats_internal {

inline bool IsDigit(char c) { return c >= '0' && c <= '9'; }
inline bool IsLetter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
inline bool IsWordCharacter(char c) {
  return IsLetter(c) || IsDigit(c) || c == '_';
}
inline bool IsBlank(char c) { return c == ' ' || c == '\t'; }
inline bool IsSpace(char c) { return IsBlank(c) || c == '\n'; }
inline bool IsSign(char c) { return c == '+' || c == '-'; }
inline bool IsOpener(char c) { return c == '(' || c == '[' || c == '{'; }
inline bool IsCloser(char c) { return c == ')' || c == ']' || c == '}'; }
inline char CloserOf(char opener) {
  return opener == '('   ? ')'
         : opener == '[' ? ']'
         : opener == '{' ? '}'
                         : opener;
}

inline bool IsOneOf(char c, absl::string_view set) {
  return std::ranges::find(set, c) != set.end();
}

// text[i], or '\0' outside the text.
inline char At(absl::string_view text, size_t i) {
  return i < text.size() ? text[i] : '\0';
}

// The first position from `i` on whose character fails `test`, or the end.
template <typename Test>
size_t SkipWhile(absl::string_view text, size_t i, Test test) {
  while (i < text.size() && test(text[i])) ++i;
  return i;
}

inline bool IsDigits(absl::string_view text) {
  return !text.empty() && SkipWhile(text, 0, IsDigit) == text.size();
}

// The position of the line end from `i` on, or the text's end.
inline size_t LineEnd(absl::string_view text, size_t i) {
  return std::min(text.find('\n', i), text.size());
}

// Where `part`, a view into `whole`, starts.
inline size_t OffsetIn(absl::string_view whole, absl::string_view part) {
  return part.data() - whole.data();
}

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_TEXT_CHARACTERS_H_
