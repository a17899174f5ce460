// Tells a line end inside a polynomial from one between two. Only a line that
// starts with a minus sign is in doubt; it does as the text's other lines do.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_LINE_BREAKS_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_LINE_BREAKS_H_

#include <cstddef>
#include <optional>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/parser.h"
#include "formats/internal/expression/scanner.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/place.h"

namespace mme::formats_internal {

// The parser reports what it meets outside brackets.
class LineBreaks {
 public:
  explicit LineBreaks(MinusLine minus_line) : minus_line_(minus_line) {}

  void NoteStart(const Scanner& at) {
    indentation_ = at.Indentation().value_or(0);
    labeled_ = false;
  }
  void NoteLabel(const Scanner& after) {
    labeled_ = true;
    label_alone_ = after.Indentation().has_value();
    displayed_ |= label_alone_ && LineAbove(after).find_first_not_of(" \t") ==
                                      absl::string_view::npos;
  }
  void NoteOneToALine() { minus_line_ = MinusLine::kStartsPolynomial; }
  void NoteWrap() { wraps_ = true; }
  void NotePunctuation() { punctuated_ = true; }
  void NoteSeparation(size_t offset) {
    first_separation_ = first_separation_.value_or(offset);
  }

  bool punctuated() const { return punctuated_; }

  // Whether the line that starts `at`, after an operand, is a new polynomial.
  bool StartsPolynomial(const Scanner& at) {
    const char c = at.Peek();
    if (!IsOneOf(c, "+-*/^=") ||
        (IsSign(c) && minus_line_ == MinusLine::kStartsPolynomial)) {
      return true;
    }
    if (c != '-' || (!IsInColumn(at) && (IsBlank(at.Peek(1)) || labeled_ ||
                                         at.Indentation() > indentation_))) {
      wraps_ = true;
    } else if (!first_doubt_) {
      first_doubt_ = at.position();
    }
    return false;
  }

  // At the end: whether the lines in doubt were new polynomials after all.
  // Fails if the text does not show it.
  absl::StatusOr<bool> MustReadAgain() const {
    if (minus_line_ == MinusLine::kStartsPolynomial) return false;
    if (first_separation_ && punctuated_) {
      return BadInputAt(
          *first_separation_,
          "an operator or a separator is missing before this line; if "
          "it is a new polynomial, pass --format lines");
    }
    if (!first_doubt_ || punctuated_ || minus_line_ == MinusLine::kContinues)
      return false;
    if (wraps_ != first_separation_.has_value()) return !wraps_;
    if (displayed_ && !wraps_) return true;
    return BadInputAt(
        *first_doubt_,
        "this line may continue the polynomial above or be a new one; "
        "pass --format expression or --format lines");
  }

 private:
  // For a position that only blanks precede on its line, which is not the
  // first.
  static absl::string_view LineAbove(const Scanner& at) {
    const absl::string_view above =
        at.text().substr(0, at.position() - *at.Indentation() - 1);
    return above.substr(above.rfind('\n') + 1);
  }

  // Whether the line ends where the one above does, as in a column of MATLAB.
  bool IsInColumn(const Scanner& at) const {
    const std::optional<size_t> indentation = at.Indentation();
    if (!indentation || (labeled_ && !label_alone_)) return false;
    const absl::string_view above = LineAbove(at);
    return above.size() == *indentation + LineEnd(at.rest(), 0) &&
           (label_alone_ || SkipWhile(above, 0, IsBlank) != *indentation);
  }

  MinusLine minus_line_;
  bool wraps_ = false;       // A line end surely lies inside a polynomial.
  bool punctuated_ = false;  // Commas or semicolons end polynomials.
  std::optional<size_t> first_separation_;  // One surely lies between two.
  std::optional<size_t> first_doubt_;
  bool label_alone_ = false;  // The last label has a line to itself.
  bool displayed_ = false;    // An empty line follows one, as MATLAB prints.

  // Of the current polynomial's first line.
  size_t indentation_ = 0;
  bool labeled_ = false;
};

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_LINE_BREAKS_H_
