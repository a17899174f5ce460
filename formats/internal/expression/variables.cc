#include "formats/internal/expression/variables.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/scanner.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/place.h"

namespace mme::formats_internal {
namespace {

constexpr uint32_t kMaxRange = 1000;

absl::string_view Unwrapped(absl::string_view text) {
  while (text.size() >= 2 && IsOneOf(text[0], "([{'\"") &&
         text.find(CloserOf(text[0]), 1) != absl::string_view::npos &&
         text.back() == CloserOf(text[0]) &&
         (IsOpener(text[0]) || text.find(text[0], 1) == text.size() - 1)) {
    text = absl::StripAsciiWhitespace(text.substr(1, text.size() - 2));
  }
  return text;
}

// Appends those of `x(1..3)`, `x[1:3]`, `x_1..x_3` or `a..d`.
bool AppendRange(absl::string_view text, std::vector<std::string>& names) {
  if (text.size() == 4 && text.substr(1, 2) == ".." && IsLetter(text[0]) &&
      text[3] > text[0] && text[3] - text[0] < 26 && IsLetter(text[3])) {
    for (char c = text[0]; c <= text[3]; ++c) names.emplace_back(1, c);
    return true;
  }
  const absl::string_view stem =
      text.substr(0, SkipWhile(text, 0, [](char c) { return !IsDigit(c); }));
  Scanner scanner(text, stem.size());
  uint32_t first = 0;
  uint32_t last = 0;
  if (!absl::SimpleAtoi(scanner.TakeDigits(), &first) ||
      !(scanner.Take("..") || (absl::EndsWith(stem, "[") && scanner.Take(":"))))
    return false;
  scanner.Take(stem);
  if (!absl::SimpleAtoi(scanner.TakeDigits(), &last) || last < first ||
      last - first >= kMaxRange) {
    return false;
  }
  for (uint64_t i = first; i <= last; ++i)
    names.push_back(absl::StrCat(stem, i, scanner.rest()));
  return IsName(names.back());
}

// Whether `word` is how NumPy prints a Chebyshev polynomial and its kin.
bool IsBasisName(absl::string_view word) {
  return Scanner(word)
      .TakePattern({"T#", "P#", "L#", "H#", "He#", "T_#", "P_#", "L_#", "H_#"})
      .has_value();
}

}  // namespace

std::vector<absl::string_view> SplitArguments(absl::string_view text) {
  std::vector<absl::string_view> arguments;
  size_t start = 0;
  size_t depth = 0;
  bool quoted = false;
  for (size_t i = 0; i <= text.size(); ++i) {
    const char c = At(text, i);
    quoted ^= c == '\'' || c == '"';
    depth += (IsOpener(c) ? 1 : 0) - (IsCloser(c) ? 1 : 0);
    if (i < text.size() && (c != ',' || depth > 0 || quoted)) continue;
    arguments.push_back(
        absl::StripAsciiWhitespace(text.substr(start, i - start)));
    start = i + 1;
  }
  return arguments;
}

std::optional<std::vector<std::string>> ReadNames(absl::string_view text) {
  std::vector<std::string> names;
  for (absl::string_view argument : SplitArguments(Unwrapped(text))) {
    if (absl::StrContains(argument, "=>")) continue;  // Macaulay2's options.
    argument = Unwrapped(argument);
    // Julia's :x and PARI/GP's 'x.
    if (IsOneOf(At(argument, 0), ":'")) argument.remove_prefix(1);
    if (IsName(argument)) {
      Scanner scanner(argument);
      names.emplace_back(scanner.TakeWord());
      names.back() += scanner.TakeIndex();
      names.back() += scanner.TakeSymbolicIndex();
      continue;
    }
    for (const absl::string_view word :
         absl::StrSplit(argument, ' ', absl::SkipEmpty())) {
      if (IsName(word)) {
        names.emplace_back(word);
      } else if (!AppendRange(word, names)) {
        return std::nullopt;
      }
    }
  }
  if (names.empty()) return std::nullopt;
  return names;
}

bool HasSymbolicIndex(absl::string_view name) {
  const size_t open = name.rfind('[');
  return open != absl::string_view::npos && At(name, open - 1) != '\\' &&
         std::ranges::any_of(name.substr(open), IsLetter);
}

absl::StatusOr<std::string> TakeIndexedName(absl::string_view word,
                                            Scanner& scanner) {
  const size_t start = scanner.position() - word.size();
  if (word == "GF" && scanner.Peek() == '(') {
    return BadInputAt(start,
                      "a field is not read in this place; remove it, and pass "
                      "--mod");
  }
  if (word == "Subscript" && scanner.Take("[")) {
    const absl::string_view base = scanner.TakeWord();
    std::string index;
    while (scanner.Take(",")) {
      scanner.SkipSpace();
      absl::StrAppend(&index, index.empty() ? "[" : ",", scanner.TakeDigits());
    }
    if (!base.empty() && !index.empty() && scanner.Take("]")) {
      return absl::StrCat(base, index, "]");
    }
    return BadInputAt(start, "a subscript must be a name with integers");
  }
  if (IsConstantName(word) && scanner.Peek() == '(' && word != "e") {
    return std::string(word);
  }
  const std::string index = scanner.TakeIndex();
  if (!index.empty()) return absl::StrCat(word, index);
  if (word == "O") {
    return BadInputAt(
        start, "this is a series, not a polynomial; remove its O(...) term");
  }
  if (const std::string names = scanner.TakeSymbolicIndex(); !names.empty())
    return absl::StrCat(word, names);
  if (IsBasisName(word) && absl::StartsWith(scanner.rest(), "(x)")) {
    return BadInputAt(start, Quote(word),
                      " may be a polynomial of another basis or a factor; "
                      "convert to powers, or write '*'");
  }
  Scanner letters(word);
  letters.TakeLetter();
  letters.Take("_");
  letters.TakeDigits();
  if (letters.at_end() && scanner.Peek() == '(') return std::string(word);
  return BadInputAt(start, Quote(word),
                    " is not a known function, and its bracket holds "
                    "no integer index; for a product, write '*'");
}

}  // namespace mme::formats_internal
