#include "formats/internal/expression/scanner.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/unicode.h"

namespace mme::formats_internal {
namespace {

// Whether `word` gives the type of the name after it, in Singular, FORM or C.
bool IsTypeWord(absl::string_view word) {
  for (const char* type : {"poly", "ideal", "list", "def", "Local", "Global",
                           "L", "G", "double"}) {
    if (word == type) return true;
  }
  return false;
}

bool IsGreekName(absl::string_view name) {
  absl::ConsumePrefix(&name, "Capital");
  absl::ConsumePrefix(&name, "Curly");
  return absl::StrContains(
      " Alpha Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu "
      "Nu Xi Omicron Rho Sigma Tau Upsilon Phi Chi Psi Omega ",
      absl::StrCat(" ", name, " "));
}

// Whether position `i` is column 6, where Fortran marks a continued line.
// Maple's mark `#` counts only below a full line.
bool IsContinuationColumn(absl::string_view text, size_t i) {
  constexpr absl::string_view kMargin = "\n     ";
  constexpr size_t kFullLine = 72;
  if (!absl::EndsWith(text.substr(0, i), kMargin)) return false;
  if (text[i] != '#') return text[i] == '&' || IsBlank(At(text, i + 1));
  absl::string_view above = text.substr(0, i - kMargin.size());
  above.remove_prefix(above.rfind('\n') + 1);
  return above.size() == kFullLine &&
         absl::StartsWith(above, kMargin.substr(1));
}

// Whether `line` starts with a spreadsheet's `#REF!`, and not with a remark.
bool StartsWithError(absl::string_view line) {
  for (const char* remark :
       {"#FIXME", "#IMPORTANT", "#NOTE", "#TODO", "#WARN"}) {
    if (absl::StartsWith(line, remark)) return false;
  }
  return !absl::ascii_islower(At(line, 2)) &&
         StartsWithErrorCell(line.substr(0, line.find_first_of("*+^)")));
}

// Whether the `#` at `i` starts no comment, as in Windows' `1.#INF` and
// Mathematica's `#1^2 &`.
bool IsHashInFormula(absl::string_view text, size_t i) {
  if (At(text, i - 1) == '.' || IsContinuationColumn(text, i)) return true;
  const absl::string_view line = text.substr(i, LineEnd(text, i) - i);
  return StartsWithError(line) || line[line.find_last_not_of(" \t)]")] == '&';
}

// Whether the `//` at `i` may be that of Julia's `2 // 3`, `x // 2 + y`,
// `x // y` or `(x + 1) // (x - 1)`.
bool MayBeSpacedFraction(absl::string_view text, size_t i) {
  const size_t first = SkipWhile(text, i + 2, IsBlank);
  const char before = At(text, i - 1) == ' ' ? At(text, i - 2) : '\0';
  size_t end = SkipWhile(text, first, IsDigit);
  if (before == ')' && At(text, first) == '(') {
    Scanner bracket(text.substr(0, LineEnd(text, first)), first + 1);
    if (bracket.TakeInside().find_first_of("+-*^") == absl::string_view::npos)
      return false;
    end = std::min(bracket.position() + 1, text.size());
  }
  const bool is_letter = end == first && IsLetter(At(text, first));
  const size_t next = SkipWhile(text, end + is_letter, IsBlank);
  if (is_letter) {
    return (IsWordCharacter(before) || before == ')') &&
           (next == text.size() || IsOneOf(text[next], "+*^)]\n"));
  }
  if (end == first) return false;
  if (IsLetter(before)) return IsOneOf(At(text, next), "+*");
  return (IsDigit(before) || before == ')') &&
         (next == text.size() || IsOneOf(text[next], "+-*)],\n"));
}

// Whether the `--` at `i` starts a comment of Macaulay2, and is no double sign:
// a word follows it at the start of a line, or two words do.
bool IsDashComment(absl::string_view text, size_t i, bool starts_line) {
  const size_t end = SkipWhile(text, i + 3, IsLetter);
  return At(text, i + 1) == '-' && At(text, i + 2) == ' ' && end > i + 3 &&
         ((starts_line && end > i + 4) ||
          (At(text, end) == ' ' && IsLetter(At(text, end + 1)) &&
           IsLetter(At(text, end + 2))));
}

bool IsSubscriptLetter(char32_t c) {
  return (c >= U'ᵢ' && c <= U'ᵪ') || (c >= U'ₐ' && c <= U'ₜ') || c == U'ⱼ';
}

}  // namespace

bool IsName(absl::string_view text) {
  Scanner scanner(text);
  if (scanner.TakeWord().empty()) return false;
  if (scanner.TakeIndex().empty()) scanner.TakeSymbolicIndex();
  return scanner.at_end();
}

bool IsRaisedExponent(absl::string_view text, size_t end) {
  size_t start = end;
  while (IsDigit(At(text, start - 1))) --start;
  const size_t column = Scanner(text, start).Indentation().value_or(0);
  const size_t line_end = SkipWhile(text, end, IsBlank);
  if (column == 0 || At(text, line_end) != '\n') return false;
  const absl::string_view below =
      text.substr(line_end + 1, LineEnd(text, line_end + 1) - line_end - 1);
  const char base = At(below, column - 1);
  return (IsWordCharacter(base) || IsCloser(base)) &&
         (column == below.size() || below[column] == ' ');
}

bool IsFractionBar(absl::string_view rest) {
  const size_t dashes = SkipWhile(rest, 0, [](char c) { return c == '-'; });
  return dashes > 1 || (dashes == 1 &&
                        IsOneOf(At(rest, SkipWhile(rest, 1, IsBlank)), "\n+*"));
}

bool Scanner::Take(absl::string_view word) {
  if (!absl::StartsWith(rest(), word)) return false;
  Advance(word.size());
  return true;
}

bool Scanner::AtStatementEnd() const {
  const char c = Peek();
  return at_end() || IsOneOf(c, "\n;#") || (c == '$' && Peek(1) != '.') ||
         (c == ':' && Peek(1) == '\n') ||
         (IsOneOf(c, "/-") && Peek(1) == c && IsBlank(Previous()));
}

// Takes a part of a pattern without `@`; on failure the position is lost.
bool Scanner::TakeFixed(absl::string_view pattern,
                        absl::string_view*& capture) {
  const auto in_word = [&] {
    return IsWordCharacter(Previous()) && IsWordCharacter(Peek());
  };
  for (const char c : pattern) {
    if (c == ' ' || c == '$') {
      SkipBlanks();
      if (c == '$' ? !AtStatementEnd() : in_word()) return false;
    } else if (c == '#') {
      if ((*capture++ = TakeDigits()).empty()) return false;
    } else if (c == Peek() || c == absl::ascii_tolower(Peek())) {
      Advance();
    } else {
      return false;
    }
  }
  return pattern.empty() || !in_word();
}

std::optional<Captures> Scanner::TakeWholePattern(absl::string_view pattern) {
  Captures captures;
  absl::string_view* capture = captures.data();
  const auto next_part = [&] {
    const absl::string_view part = pattern.substr(0, pattern.find('@'));
    pattern.remove_prefix(std::min(part.size() + 1, pattern.size()));
    return part;
  };
  Scanner ahead = *this;
  if (!ahead.TakeFixed(next_part(), capture)) return std::nullopt;
  while (!pattern.empty()) {
    const absl::string_view part = next_part();
    const size_t start = ahead.position_;
    for (;; ahead.Advance()) {
      Scanner after = ahead;
      absl::string_view* next = capture + 1;
      const bool in_blanks = ahead.position_ > start &&
                             IsBlank(ahead.Previous()) &&
                             IsOneOf(part[0], " $");
      if (!in_blanks && after.TakeFixed(part, next)) {
        *capture = absl::StripAsciiWhitespace(
            text_.substr(start, ahead.position_ - start));
        capture = next;
        ahead = after;
        break;
      }
      if (ahead.at_end() || IsOneOf(ahead.Peek(), "\n;)]}"))
        return std::nullopt;
      if (!IsOpener(ahead.Peek())) continue;
      ahead.Advance();
      ahead.TakeInside();
      if (ahead.at_end()) return std::nullopt;
    }
  }
  *this = ahead;
  return captures;
}

absl::string_view Scanner::TakeInside() {
  const size_t start = position_;
  for (size_t depth = 0; !at_end(); Advance()) {
    if (IsOpener(Peek())) ++depth;
    if (IsCloser(Peek()) && depth-- == 0) break;
  }
  return text_.substr(start, position_ - start);
}

bool Scanner::SkipSpaceAndComments() {
  bool line_ended = false;
  for (;;) {
    for (; IsSpace(Peek()) || Peek() == '\f'; Advance())
      line_ended |= Peek() == '\n';
    if (IsOneOf(Peek(), "&@#") && SkipContinuation()) {
      line_ended = false;
    } else if (!IsOneOf(Peek(), "#/(\\%`-") || !SkipComment()) {
      return line_ended;
    }
  }
}

// The mark stands in column 6, or ends the line and may start the next too.
bool Scanner::SkipContinuation() {
  if (IsContinuationColumn(text_, position_)) {
    // A word that is cut in two must not pass for a product.
    const char last = At(text_, text_.rfind('\n', position_) - 1);
    if ((IsWordCharacter(last) || last == '.') && IsWordCharacter(Peek(1)))
      return false;
    Advance();
    return true;
  }
  const size_t end = SkipWhile(text_, position_ + 1, IsBlank);
  const size_t next = SkipWhile(text_, end, IsSpace);
  if (Peek() != '&' || next == end || next == text_.size()) return false;
  position_ = next;
  Take("&");
  return true;
}

bool Scanner::SkipComment() {
  if (SkipBlockComment("(*", "*)") || SkipBlockComment("/*", "*/")) return true;
  const bool set_apart = position_ == 0 || IsOneOf(Previous(), " \t\n,;");
  // Julia writes 1//2 for a fraction; Maxima has %pi, and PARI/GP %1.
  const bool is_comment =
      (Peek() == '#' && !IsHashInFormula(text_, position_)) ||
      absl::StartsWith(rest(), "\\\\") ||
      (set_apart &&
       ((absl::StartsWith(rest(), "//") &&
         !MayBeSpacedFraction(text_, position_)) ||
        absl::StartsWith(rest(), "```") ||
        (Peek() == '-' && Peek(1) == '-' &&
         IsDashComment(text_, position_, Indentation().has_value())))) ||
      (Peek() == '%' && !IsWordCharacter(Peek(1)) && Indentation().has_value());
  if (is_comment) SkipLine();
  return is_comment;
}

bool Scanner::SkipBlockComment(absl::string_view open,
                               absl::string_view close) {
  Scanner inside = *this;
  if (!inside.Take(open)) return false;
  for (size_t depth = 1; depth > 0;) {
    if (inside.at_end()) return false;
    if (inside.Take(close)) {
      --depth;
    } else if (open == "(*" && inside.Take(open)) {
      ++depth;
    } else {
      inside.Advance();
    }
  }
  *this = inside;
  return true;
}

std::optional<size_t> Scanner::Indentation() const {
  size_t start = position_;
  while (start > 0 && IsBlank(text_[start - 1])) --start;
  if (start > 0 && text_[start - 1] != '\n') return std::nullopt;
  return position_ - start;
}

absl::string_view Scanner::TakeLetter() {
  size_t length = IsLetter(Peek()) ? 1 : 0;
  if (Peek() == '\\' && Peek(1) == '[') {  // Mathematica's \[Alpha]
    const size_t end = SkipWhile(rest(), 2, IsLetter);
    if (Peek(end) == ']' && IsGreekName(rest().substr(2, end - 2)))
      length = end + 1;
  } else if ((Peek() & 0x80) != 0) {
    const CodePoint point = FirstCodePoint(rest());
    if (IsForeignLetter(point.value)) length = point.bytes;
  }
  Advance(length);
  return text_.substr(position_ - length, length);
}

absl::string_view Scanner::TakeDigits() {
  const size_t start = position_;
  position_ = SkipWhile(text_, start, IsDigit);
  return text_.substr(start, position_ - start);
}

absl::string_view Scanner::TakeWord() {
  const size_t start = position_;
  const auto taken = [&] { return text_.substr(start, position_ - start); };
  if (!IsLetter(Peek())) {
    if (Take("π")) return taken();
    if (Peek() == '$' && Peek(1) == '.' && IsDigit(Peek(2))) {  // Magma's $.1
      Advance(2);
      TakeDigits();
      return taken();
    }
    if (Peek() == '_' || (Peek() == '%' && IsWordCharacter(Peek(1)))) {
      Advance();
    } else if (TakeLetter().empty()) {
      return taken();
    }
  }
  if (Peek(3) == ':' && Take("std::pow")) return taken();
  for (;;) {
    position_ = SkipWhile(text_, position_, IsWordCharacter);
    if (Peek() == '.' && IsLetter(Peek(1)) && position_ - start > 1) {
      Advance();
    } else if (TakeLetter().empty()) {
      if ((Peek() & 0x80) == 0) return taken();
      const CodePoint point = FirstCodePoint(rest());
      if (!IsSubscriptLetter(point.value)) return taken();
      Advance(point.bytes);
    }
  }
}

std::string Scanner::TakeIndex() {
  std::string index;
  while (Peek() == '[' || Peek() == '(' ||
         (Peek() == '{' && Previous() == '_')) {
    const size_t end = SkipWhile(text_, position_ + 1, [](char c) {
      return IsDigit(c) || c == ',' || IsSpace(c);
    });
    const absl::string_view inside = text_.substr(position_, end - position_);
    if (At(text_, end) != CloserOf(Peek()) ||
        inside.find_first_of("0123456789") == absl::string_view::npos) {
      break;
    }
    for (; position_ <= end; Advance()) {
      if (!IsSpace(Peek()) && !IsOneOf(Peek(), "{}")) index += Peek();
    }
  }
  return index;
}

std::string Scanner::TakeSymbolicIndex() {
  if (Peek() != '[') return "";
  std::string index;
  Scanner inside = *this;
  do {
    index += inside.Peek();
    inside.Advance();
    inside.SkipBlanks();
    const absl::string_view part =
        IsDigit(inside.Peek()) ? inside.TakeDigits() : inside.TakeWord();
    if (part.empty()) return "";
    absl::StrAppend(&index, part);
    inside.SkipBlanks();
  } while (inside.Peek() == ',');
  if (!inside.Take("]")) return "";
  *this = inside;
  return index + ']';
}

std::string Scanner::TakeSuperscript() {
  std::string plain;
  while (!at_end()) {
    const CodePoint point = FirstCodePoint(rest());
    const char c = FromSuperscript(point.value);
    if (c == '\0') break;
    plain += c;
    Advance(point.bytes);
  }
  return plain;
}

std::vector<std::string> Scanner::TakeParameters() {
  if (Peek() != '(' && Peek() != '[') return {};
  std::vector<std::string> parameters;
  Scanner inside = *this;
  do {
    inside.Advance();
    inside.SkipBlanks();
    const absl::string_view word = inside.TakeWord();
    if (word.empty()) return {};
    // Mathematica writes f[x_].
    parameters.push_back(
        absl::StrCat(absl::StripSuffix(word, "_"), inside.TakeIndex()));
    inside.SkipBlanks();
  } while (inside.Peek() == ',');
  if (inside.Peek() != CloserOf(Peek())) return {};
  position_ = inside.position_ + 1;
  return parameters;
}

std::optional<Label> Scanner::TakeLabel() {
  Scanner ahead = *this;
  absl::string_view word = ahead.TakeWord();
  if (word == "const" && ahead.Take(" ")) word = ahead.TakeWord();
  if (IsTypeWord(word) && IsBlank(ahead.Peek())) {
    ahead.SkipBlanks();
    if (IsLetter(ahead.Peek())) word = ahead.TakeWord();
  }
  Label label = {.name = absl::StrCat(word, ahead.TakeIndex()),
                 .parameters = {}};
  if (label.name.empty()) return std::nullopt;
  if (!word.empty()) label.parameters = ahead.TakeParameters();
  ahead.Take("//InputForm");
  ahead.SkipBlanks();
  const bool assigns = ahead.Take(":=") || ahead.Take("<- ") ||
                       (ahead.Peek(1) != '=' && ahead.Take("="));
  if (!assigns && (!ahead.Take(":") || ahead.Peek() == ':'))
    return std::nullopt;
  ahead.SkipSpace();
  if (!assigns && ahead.at_end())
    return std::nullopt;  // Maple's closing colon.
  *this = ahead;
  return label;
}

}  // namespace mme::formats_internal
