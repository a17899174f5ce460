#include "formats/internal/text/pattern.h"

#include <cstddef>

#include "absl/strings/string_view.h"
#include "formats/internal/text/characters.h"

namespace mme::formats_internal {
namespace {

constexpr size_t kNoMatch = absl::string_view::npos;

// Where the number at `start` ends; `start` if there is none.
size_t NumberEnd(absl::string_view text, size_t start, bool needs_mark) {
  size_t end = SkipWhile(text, start, IsDigit);
  const bool has_mark = IsOneOf(At(text, end), ".,") &&
                        (end > start || IsDigit(At(text, end + 1)));
  if (has_mark) end = SkipWhile(text, end + 1, IsDigit);
  if (end == start || (needs_mark && !has_mark)) return start;
  const size_t digit = end + (IsSign(At(text, end + 1)) ? 2 : 1);
  return IsOneOf(At(text, end), "eE") && IsDigit(At(text, digit))
             ? SkipWhile(text, digit, IsDigit)
             : end;
}

// Where the match from `i` on ends, or kNoMatch.
size_t MatchEnd(absl::string_view pattern, absl::string_view text, size_t i) {
  for (size_t p = 0; p < pattern.size(); ++p) {
    const size_t start = i;
    const char c = pattern[p];
    if (c == ' ') {
      i = SkipWhile(text, i, IsBlank);
      continue;
    }
    if (c == '$') return i == text.size() ? i : kNoMatch;
    const char code = c == '%' ? pattern[++p] : '\0';
    if (code == '*' || code == '-') {
      for (;; ++i) {
        const size_t end = MatchEnd(pattern.substr(p + 1), text, i);
        if (end != kNoMatch || i == text.size()) return end;
        if (code == '-' && !IsWordCharacter(text[i]) && text[i] != '.')
          return kNoMatch;
      }
    }
    if (code == 'd') {
      i = SkipWhile(text, i, IsDigit);
    } else if (code == '_') {
      i = SkipWhile(text, i, IsSpace);
    } else if (code == 'n' || code == 'f') {
      i = NumberEnd(text, i, /*needs_mark=*/code == 'f');
    } else if (code == '[') {
      const size_t close = pattern.find(']', p);
      if (IsOneOf(At(text, i), pattern.substr(p + 1, close - p - 1))) ++i;
      p = close;
    } else if (c == '9' ? IsDigit(At(text, i)) : At(text, i) == c) {
      ++i;
    }
    if (i == start) return kNoMatch;
  }
  return i;
}

}  // namespace

size_t MatchLength(absl::string_view pattern, absl::string_view text) {
  const size_t end = MatchEnd(pattern, text, 0);
  return end == kNoMatch ? 0 : end;
}

}  // namespace mme::formats_internal
