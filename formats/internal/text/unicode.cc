#include "formats/internal/text/unicode.h"

#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>

#include "absl/strings/string_view.h"

namespace mme::formats_internal {
namespace {

bool Within(char32_t c, char32_t first, char32_t last) {
  return c >= first && c <= last;
}

char32_t PlainTwin(char32_t c) {
  if (Within(c, 0xFF01, 0xFF5E)) return c - 0xFF01 + '!';  // Full width.
  if (Within(c, 0x2080, 0x2089)) return c - 0x2080 + '0';  // Subscripts.
  if (Within(c, 0x2000, 0x200A)) return ' ';
  if (Within(c, 0x2010, 0x2014)) return '-';
  if (Within(c, 0x1D400, 0x1D6A3)) {  // Bold, italic and such alphabets.
    const char32_t letter = (c - 0x1D400) % 52;
    return letter < 26 ? 'A' + letter : 'a' + letter - 26;
  }
  switch (c) {
    case 0x00A0:
    case 0x202F:
    case 0x205F:
    case 0x3000:
      return ' ';
    case 0x2028:
    case 0x2029:
      return '\n';
    case U'−':
      return '-';
    case U'·':
    case U'×':
    case U'∗':
    case U'∙':
    case U'⋅':
    case 0x2062:  // Invisible times.
      return '*';
    case U'÷':
    case U'⁄':
    case U'∕':
      return '/';
    case U'“':
    case U'”':
      return '"';
    case U'’':  // It groups digits in Switzerland.
      return '\'';
    case U'ℎ':
      return 'h';
    case U'ⅈ':
      return 'I';
    case U'ⅇ':
    case U'ℯ':
      return 'E';
    case U'𝜋':
      return U'π';
    default:
      return c;
  }
}

}  // namespace

size_t SequenceLength(char lead) {
  const int ones = std::countl_one(static_cast<uint8_t>(lead));
  return ones >= 2 && ones <= 4 ? ones : 1;
}

CodePoint FirstCodePoint(absl::string_view text) {
  constexpr CodePoint kInvalid = {kNotUtf8, 1};
  const auto lead = static_cast<uint8_t>(text[0]);
  if (lead < 0x80) return {lead, 1};
  const size_t bytes = SequenceLength(text[0]);
  if (bytes == 1 || bytes > text.size()) return kInvalid;
  char32_t value = lead & (0x7F >> bytes);
  for (size_t i = 1; i < bytes; ++i) {
    if (!IsContinuationByte(text[i])) return kInvalid;
    value = value << 6 | (text[i] & 0x3F);
  }
  constexpr char32_t kLeast[] = {0, 0, 0x80, 0x800, 0x10000};
  if (!Within(value, kLeast[bytes], 0x10FFFF)) return kInvalid;
  return {value, bytes};
}

void AppendPlain(char32_t c, std::string& out) {
  if (c == 0xFEFF || c == 0x2060 || c == 0x2061 || Within(c, 0x200B, 0x200F)) {
    return;
  }
  c = PlainTwin(c);
  if (c < 0x80) {
    out += static_cast<char>(c);
    return;
  }
  const int following = c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
  out += static_cast<char>(0xFF80 >> following | c >> (6 * following));
  for (int i = following - 1; i >= 0; --i) {
    out += static_cast<char>(0x80 | (c >> (6 * i) & 0x3F));
  }
}

bool IsForeignLetter(char32_t c) {
  return c != U'π' && (Within(c, 0xC0, 0x24F) || Within(c, 0x370, 0x1CFF) ||
                       Within(c, 0x1E00, 0x1FFF) || Within(c, 0x3040, 0xD7FF));
}

char FromSuperscript(char32_t c) {
  if (c == U'⁰' || Within(c, U'⁴', U'⁹'))
    return static_cast<char>(c - U'⁰' + '0');
  if (c == U'¹') return '1';
  if (c == U'²') return '2';
  if (c == U'³') return '3';
  return c == U'⁻' ? '-' : '\0';
}

}  // namespace mme::formats_internal
