// UTF-8, and the characters that typeset mathematics uses for plain ones.

#ifndef MME_FORMATS_INTERNAL_TEXT_UNICODE_H_
#define MME_FORMATS_INTERNAL_TEXT_UNICODE_H_

#include <cstddef>
#include <string>

#include "absl/strings/string_view.h"

namespace mme::formats_internal {

inline constexpr char32_t kNotUtf8 = 0xFFFFFFFF;

struct CodePoint {
  char32_t value;
  size_t bytes;
};

inline bool IsContinuationByte(char c) { return (c & 0xC0) == 0x80; }

// The length of the sequence that `lead` starts; 1 if it starts none.
size_t SequenceLength(char lead);

// The first character of a text that is not empty, or kNotUtf8 and one byte.
CodePoint FirstCodePoint(absl::string_view text);

// Appends `c`, or its ASCII twin: '-' for a minus sign, '*' for a middle dot, a
// digit for a subscript, and so on. Appends nothing for an invisible mark.
void AppendPlain(char32_t c, std::string& out);

// Whether `c`, which is not ASCII, may be part of a name.
bool IsForeignLetter(char32_t c);

// '0' to '9' or '-' for the superscript of that character, else '\0'.
char FromSuperscript(char32_t c);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_TEXT_UNICODE_H_
