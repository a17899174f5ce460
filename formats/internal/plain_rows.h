// The fast way through rows that hold nothing but simple numbers. It gives up
// on anything else, and leaves that and all errors to a CellReader.

#ifndef MME_FORMATS_INTERNAL_PLAIN_ROWS_H_
#define MME_FORMATS_INTERNAL_PLAIN_ROWS_H_

#include <cstddef>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/text/characters.h"
#include "formats/read_options.h"

namespace mme::formats_internal {

inline constexpr size_t kNotPlain = absl::string_view::npos;

// The two halves of ScanSimple: a literal, and what follows its `first` bytes.
inline size_t ScanElement(absl::string_view text, DecimalMark mark,
                          Arithmetic& arithmetic, Literal& literal) {
  const size_t length =
      At(text, 1) == 'x' && text[0] == '0'
          ? ScanLiteral(text, /*bare_exponents=*/true, literal)
          : ScanDecimal(text, mark == DecimalMark::kComma ? ',' : '.', literal);
  const bool may_show_mark = mark == DecimalMark::kAuto &&
                             literal.spelling == Spelling::kFloat &&
                             absl::StrContains(text.substr(0, length), '.');
  return length == 0 || may_show_mark || !arithmetic.Embed(literal).ok()
             ? 0
             : length;
}
size_t ScanSecondPart(absl::string_view text, size_t first, DecimalMark mark,
                      Arithmetic& arithmetic, Scalar& value);

// Reads `a`, `a/b` or `a+b*I` from the start of `text`, gives it to `take` as a
// Real or a Scalar, and returns its length; or 0 to give up. While the mark is
// kAuto it gives up on a decimal point.
template <typename Take>
size_t ScanSimple(absl::string_view text, DecimalMark mark,
                  Arithmetic& arithmetic, Take take) {
  Literal literal;
  const size_t first = ScanElement(text, mark, arithmetic, literal);
  if (first == 0) return 0;
  if (At(text, first) != '/' && !IsSign(At(text, first))) {
    take(std::move(literal.value));
    return first;
  }
  Scalar value{std::move(literal.value)};
  const size_t length = ScanSecondPart(text, first, mark, arithmetic, value);
  take(std::move(value));
  return length;
}

// Walks `width` cells from the start of `text`. scan(column, rest) returns the
// length of the cell that starts `rest`, or 0 to give up. Returns the row's
// length with its padding, or kNotPlain. The caller checks what follows.
template <typename Scan>
size_t ScanPlainRow(absl::string_view text, char delimiter, DecimalMark mark,
                    size_t width, Scan scan) {
  if (mark == DecimalMark::kComma && delimiter == ',') return kNotPlain;
  const auto is_padding = [&](char c) {
    return c == ' ' || (c == '\t' && delimiter != '\t');
  };
  size_t i = SkipWhile(text, 0, is_padding);
  for (size_t column = 0;;) {
    const size_t length = scan(column, {text.data() + i, text.size() - i});
    if (length == 0) return kNotPlain;
    const size_t end = i + length;
    i = SkipWhile(text, end, is_padding);
    if (++column == width) return i;
    if (delimiter == ' ' ? i == end : At(text, i) != delimiter) {
      return kNotPlain;
    }
    if (delimiter != ' ') i = SkipWhile(text, i + 1, is_padding);
  }
}

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_PLAIN_ROWS_H_
