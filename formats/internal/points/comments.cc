#include "formats/internal/points/comments.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "formats/internal/cells.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/points/preamble.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/place.h"
#include "formats/read_options.h"

namespace mme::formats_internal {
namespace {

using Fields = std::vector<absl::string_view>;

Fields NamesIn(absl::string_view text) {
  return SplitFields(text, GuessDelimiter(text, DecimalMark::kAuto));
}

bool ReordersHeader(absl::string_view text, absl::string_view header) {
  if (header.empty() || text.size() > 2 * header.size() + 8) return false;
  Fields names = NamesIn(text);
  Fields known = NamesIn(header);
  if (names == known) return false;
  std::ranges::sort(names);
  std::ranges::sort(known);
  return names == known;
}

// Whether `word`, after a #, may be an error in a language that we do not know,
// or the ### of a cell that is too narrow.
bool MayBeErrorCell(absl::string_view word) {
  constexpr size_t kShortestRuler = 20;
  if (word.size() < 2) return false;
  if (word.find_first_not_of('#') == absl::string_view::npos)
    return word.size() < kShortestRuler;
  for (const char* remark : {"BEGIN", "DATA", "END", "EOF", "START", "TODO"}) {
    if (word == remark) return false;
  }
  return absl::ascii_isupper(word[0]) && std::ranges::none_of(word, [](char c) {
           return absl::ascii_islower(c) || IsDigit(c) || c == ' ';
         });
}

}  // namespace

absl::StatusOr<bool> HidesRow(absl::string_view text, const Dialect& dialect,
                              absl::Span<const uint8_t> is_read,
                              const Arithmetic& arithmetic) {
  if (ReordersHeader(text, dialect.header_text)) {
    return BadInput(
        "this comment has the header's names in another order; keep one order "
        "to a file");
  }
  Fields fields;
  const size_t count = SplitFields(text, dialect.delimiter, fields);
  const size_t width = is_read.size();
  if (count < width || (fields.size() > width && is_read[0] != 0)) return false;
  if (fields.empty()) return count > 1;
  for (size_t i = 1; i < std::min(width, fields.size()); ++i) {
    const bool is_word =
        IsLetter(At(fields[i], 0)) && !LooksNumeric(fields[i], arithmetic);
    if (is_read[i] != 0 && is_word) return false;
  }
  const bool is_number = LooksNumeric(fields[0], arithmetic);
  const bool has_others =
      fields.size() > 1 && std::ranges::count(is_read.subspan(1), 1) > 0;
  const bool is_error = !is_number && MayBeErrorCell(fields[0]);
  const bool may_be_cell =
      is_read[0] == 0 ? has_others
                      : is_error && (width == 1 ||
                                     (has_others && dialect.delimiter != ' '));
  if (may_be_cell && !IsBlank(text[0])) {
    return BadInput(
        "this line may be a comment, or a row whose first cell starts with a "
        "comment's mark; put a space after the mark, or the cell in quotes");
  }
  return is_number || (has_others && (is_read[0] == 0 || is_error));
}

}  // namespace mme::formats_internal
