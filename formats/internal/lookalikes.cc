#include "formats/internal/lookalikes.h"

#include <algorithm>
#include <cstddef>
#include <initializer_list>

#include "absl/status/status.h"
#include "absl/strings/match.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/parser.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/pattern.h"
#include "formats/internal/text/place.h"

namespace mme::formats_internal {
namespace {

constexpr absl::string_view kDate =
    "looks like a date; if a spreadsheet made it of a fraction, format the "
    "column as text, and if it is arithmetic, put spaces around the signs";
constexpr absl::string_view kUncertain =
    "may hold an uncertainty; remove it, or write the arithmetic in full";
constexpr absl::string_view kLoneE =
    "may have a damaged exponent, or a factor e; write the exponent without "
    "spaces, or write '*'";
constexpr absl::string_view kElided =
    "shows that numbers were left out when this array was printed; save it to "
    "a file";

// What follows a cell's sign, and why that is refused.
constexpr struct {
  absl::string_view pattern;
  absl::string_view cause;
} kLookalikes[] = {
    {"09%[-/]%d$", kDate},
    {"%d%[-/]09$", kDate},
    {"9-99$", kDate},
    {"99-99$", kDate},
    {"%[12]%[90]99-1%[012]$", kDate},
    {"1%[012]-%[12]%[90]99$", kDate},
    {"%d-99%d$", "may be a range or a difference; write one number"},
    {"%d:99", "looks like a time; write it as one number"},
    {"%n ( %n )", kUncertain},
    {"%n [ %n ]", kUncertain},
    {"%n +- %n$", kUncertain},
    {"%n +/-", kUncertain},
    {"%n ±", kUncertain},
    {"%f%[+-]999$",
     "may have Fortran's exponent of three digits, or be a sum; write an E "
     "before the exponent"},
    {"%n%[eE]$", kLoneE},
    {"%n%[eE]%[+-]", kLoneE},
    {"%f %[eE]$", kLoneE},
    {"%n%_e%[+-]9", kLoneE},
    {"%d%_E%[+-]9", kLoneE},
    {"%n%_%[+-]%n$",
     "may be two numbers or their sum; part the columns as in the other rows"},
    {"%n%_J$", "may have a unit; remove it, or write '*I'"},
    {"%n %%$", "is a percentage; format the column as plain numbers"},
    {"%n-$", "has its sign at the end; write it first"},
    {"%[nN]/%[aA]$", "is a missing value"},
    {"..", kElided},
    {"…", kElided},
    {"⋮", kElided},
};

// Whether `cell` is a day, a month and a year in any order.
bool IsDate(absl::string_view cell) {
  constexpr size_t kShortest = 6;  // 1/2/24
  const char separator = At(cell, SkipWhile(cell, 0, IsDigit));
  if (cell.size() < kShortest || !IsOneOf(separator, "-/.")) return false;
  for (size_t part = 0, i = 0;; ++part) {
    const size_t end = SkipWhile(cell, i, IsDigit);
    if (end - i != 1 && end - i != 2 && end - i != 4) return false;
    if (part == 2) return end == cell.size();
    if (At(cell, end) != separator) return false;
    i = end + 1;
  }
}

}  // namespace

bool IsMissingValue(absl::string_view cell) {
  cell.remove_prefix(IsSign(At(cell, 0)) ? 1 : 0);
  // NumPy's complex numbers, and the C library of Windows.
  for (const char* pattern :
       {"(nan%[+-]%*j)$", "nan%[+-]%*j$", "(%*%[+-]nanj)$", "NaN %[+-] NaN%*$",
        "nan(ind)$", "1.#%[IQ]%-$"}) {
    if (Matches(pattern, cell)) return true;
  }
  const auto is_cell = [&](absl::string_view word) {
    return absl::EqualsIgnoreCase(cell, word);
  };
  return IsNotANumber(cell) || cell == "NA" || StartsWithErrorCell(cell) ||
         Matches("Err:%d$", cell) ||
         std::ranges::any_of(
             std::initializer_list<absl::string_view>{"n/a", "<NA>", "null",
                                                      "none", "missing", "∞"},
             is_cell);
}

absl::Status CheckIsArithmetic(absl::string_view cell) {
  // The parser would take the rest for a comment.
  if (const size_t hash = cell.find('#'); hash != absl::string_view::npos) {
    return BadInputAt(
        hash, "expected a number, but found ", Quote(cell),
        StartsWithErrorCell(cell) ? ", a spreadsheet's error cell" : "");
  }
  if (cell == "-") return BadInput("expected a number, but found a dash");
  if (IsDate(cell)) return BadInput(Quote(cell), " ", kDate);
  for (const auto& [pattern, cause] : kLookalikes) {
    if (Matches(pattern, cell.substr(IsSign(cell[0]) ? 1 : 0)))
      return BadInput(Quote(cell), " ", cause);
  }
  return absl::OkStatus();
}

}  // namespace mme::formats_internal
