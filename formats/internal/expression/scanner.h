// The words of an expression: space and comments, names, and labels.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_SCANNER_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_SCANNER_H_

#include <array>
#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "formats/internal/text/characters.h"

namespace mme::formats_internal {

// Whether all of `text` is one name, such as `x1`, `α`, `a[1,2]` or `s[p,q]`.
bool IsName(absl::string_view text);

// Signs of a formula printed in two dimensions: whether the digits that end at
// `end` stand alone above the place of an exponent, and whether a line starts
// with a bar.
bool IsRaisedExponent(absl::string_view text, size_t end);
bool IsFractionBar(absl::string_view rest);

// What stands before a polynomial: `f =`, `poly f =`, `f(x,y) :=`, `Out[1]=`.
struct Label {
  std::string name;
  std::vector<std::string> parameters;
};

// What the `#` and `@` of a pattern stand for, in turn.
using Captures = std::array<absl::string_view, 4>;

// A position in a text. Each Take moves past what it returns, and stays if the
// text does not go on with such a thing.
class Scanner {
 public:
  explicit Scanner(absl::string_view text, size_t position = 0)
      : text_(text), position_(position) {}

  absl::string_view text() const { return text_; }
  size_t position() const { return position_; }
  bool at_end() const { return position_ >= text_.size(); }
  absl::string_view rest() const { return text_.substr(position_); }
  char Peek(size_t ahead = 0) const { return At(text_, position_ + ahead); }
  char Previous() const { return At(text_, position_ - 1); }
  void Advance(size_t bytes = 1) { position_ += bytes; }

  bool Take(absl::string_view word);

  // Takes a text that fits `pattern`, and cuts no word. There a small letter
  // fits its capital too, and a space any blanks. `#` fits digits, and `$` the
  // place where a statement ends. `@` fits the least text, with whole brackets
  // and within a statement, that lets the rest fit up to the next `@`.
  std::optional<Captures> TakePattern(absl::string_view pattern) {
    if (IsLetter(pattern[0]) && (pattern[0] | 0x20) != (Peek() | 0x20))
      return std::nullopt;
    return TakeWholePattern(pattern);
  }

  // The same for the first pattern that fits.
  std::optional<Captures> TakePattern(
      std::initializer_list<absl::string_view> patterns) {
    for (const absl::string_view pattern : patterns) {
      if (auto captures = TakePattern(pattern)) return captures;
    }
    return std::nullopt;
  }

  // The text up to the bracket that closes an open one, or up to the end.
  absl::string_view TakeInside();

  // Skips space, comments and Fortran's marks of a continued line, and returns
  // whether a line ended among them. A comment that never closes is not
  // skipped.
  bool SkipSpace() {
    const char c = Peek();
    if (IsWordCharacter(c) || c == '*' || c == '^' || c == '+' ||
        (c == '-' && Peek(1) != '-')) {
      return false;
    }
    return SkipSpaceAndComments();
  }

  void SkipLine() { position_ = LineEnd(text_, position_); }

  // The blanks before the position, if nothing else is on its line before it.
  std::optional<size_t> Indentation() const;

  // A name without its index, or "". It may be qualified, as `np.sqrt` is.
  absl::string_view TakeWord();

  // One letter, or "".
  absl::string_view TakeLetter();

  absl::string_view TakeDigits();

  // `[1]`, `(1, 2)`, `[1][2]` or `{1}` after `_`, without its spaces, or "".
  std::string TakeIndex();

  // `[p, q]` or `[p, 1]`, without its spaces, or "".
  std::string TakeSymbolicIndex();

  // The plain form of superscripts such as `⁻¹²`, or "".
  std::string TakeSuperscript();

  // With the space after it.
  std::optional<Label> TakeLabel();

 private:
  std::optional<Captures> TakeWholePattern(absl::string_view pattern);
  bool TakeFixed(absl::string_view pattern, absl::string_view*& capture);
  bool AtStatementEnd() const;
  bool SkipSpaceAndComments();
  bool SkipContinuation();
  bool SkipComment();
  bool SkipBlockComment(absl::string_view open, absl::string_view close);
  void SkipBlanks() { position_ = SkipWhile(text_, position_, IsBlank); }
  std::vector<std::string> TakeParameters();

  absl::string_view text_;
  size_t position_;
};

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_SCANNER_H_
