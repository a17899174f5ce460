// Tells a comma between two polynomials from one inside a number. Only one
// between digits is in doubt, as in `x+1,5*y`; it does as the text's others do.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_COMMAS_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_COMMAS_H_

#include <cstddef>
#include <optional>

#include "absl/strings/string_view.h"
#include "formats/internal/text/characters.h"
#include "formats/read_options.h"

namespace mme::formats_internal {

// The parser reports what it meets outside the arguments of functions.
class Commas {
 public:
  explicit Commas(DecimalMark stated) : stated_(stated) {}

  // The number from `start` on, which is no exponent, ends at a comma before a
  // digit. `in_list` tells whether brackets such as `[]` hold it.
  void NoteBetweenDigits(absl::string_view text, size_t start, size_t comma,
                         bool in_list) {
    const size_t end = SkipWhile(text, comma + 1, IsDigit);
    const size_t whole = SkipWhile(text, start, IsDigit) - start;
    const bool is_integer = start + whole == comma;
    const bool goes_on =
        IsOneOf(At(text, end), ".,") && IsDigit(At(text, end + 1));
    // 1,234.5 and 1,234,567, or 1.234,5.
    const bool is_grouped =
        whole <= 3 && text[start] != '0' &&
        (is_integer ? end == comma + 4 && goes_on
                    : text[start + whole] == '.' &&
                          comma == start + whole + 4 && At(text, end) != '.');
    const bool in_fraction =
        (At(text, start - 1) == '/' && IsDigit(At(text, start - 2))) ||
        (At(text, end) == '/' && IsDigit(At(text, end + 1)));
    if (is_grouped) {
      if (!grouped_) grouped_ = comma;
    } else if (text[comma + 1] == '0' && end > comma + 2) {
      NoteInNumber(comma);
    } else if (!is_integer || goes_on ||
               (in_fraction && stated_ != DecimalMark::kComma)) {
      return;
    } else if (auto& first = in_list ? listed_ : bare_; !first) {
      first = comma;
    }
    if (whole <= 3 && end == comma + 4 && !thousands_) thousands_ = comma;
    last_ = comma;
  }

  // This comma cannot part two polynomials.
  void NoteInNumber(size_t comma) { sure_ = sure_.value_or(comma); }

  // A comma or a semicolon at `offset` has parted two polynomials.
  void NoteSeparator(absl::string_view text, size_t offset, bool in_list) {
    const char next = At(text, offset + 1);
    if (text[offset] == ';' || IsBlank(next)) {
      spaced_list_ |= in_list;
    } else if (offset != last_ && next != '\n' && next != '\0') {
      tight_ = true;
    }
  }

  // The text has a decimal point, or is the input of an algebra system.
  void NoteNoDecimalComma() { other_mark_ = true; }

  // Whether a number seems to have its digits in groups.
  bool grouped() const { return grouped_.has_value(); }

  // The first comma that must lie in a number, and the first that may.
  std::optional<size_t> sure() const { return sure_; }
  std::optional<size_t> doubt() const {
    if (sure_ || tight_) return sure_;
    if (grouped_) return grouped_;
    if (!bare_ && !spaced_list_) return std::nullopt;
    if (other_mark_) return thousands_;
    return bare_ ? bare_ : listed_;
  }

 private:
  DecimalMark stated_;
  std::optional<size_t> sure_;
  std::optional<size_t> grouped_;
  std::optional<size_t> thousands_;  // As in 1,234.
  std::optional<size_t> bare_;
  std::optional<size_t> listed_;
  size_t last_ = 0;  // Of all those.

  bool tight_ = false;        // A comma without a space surely separates.
  bool spaced_list_ = false;  // A list is parted by ", " or ";".
  bool other_mark_ = false;
};

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_COMMAS_H_
