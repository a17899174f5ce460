#include "formats/internal/expression/prose.h"

#include <algorithm>
#include <cstddef>
#include <optional>

#include "absl/status/status.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/emitter.h"
#include "formats/internal/expression/expressions.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/expression/scanner.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/place.h"

namespace mme::formats_internal {
namespace {

constexpr absl::string_view kProse[] = {
    "and",   "are",   "by",     "for", "from",  "if",  "in",   "is",
    "minus", "mod",   "modulo", "of",  "on",    "or",  "over", "plus",
    "the",   "times", "to",     "was", "where", "with"};

constexpr absl::string_view kNoVariables[] = {
    "_dp",  "_wp",   "double",  "end",  "End",    "END",
    "exit", "False", "missing", "NA",   "None",   "null",
    "NULL", "print", "Print",   "quit", "return", "True"};

// Whether `text` has `count` letters in a row.
bool HasWord(absl::string_view text, size_t count) {
  size_t run = 0;
  return std::ranges::any_of(text, [&](char c) {
    run = IsLetter(c) ? run + 1 : 0;
    return run >= count;
  });
}

}  // namespace

absl::Status CheckIsNoSettings(absl::string_view text) {
  size_t settings = 0;
  bool has_unit = false;
  bool has_plain_value = false;  // Other than a variable such as `x1`.
  std::optional<size_t> first;   // Whose key or unit is a word.
  for (Scanner scanner(text); scanner.SkipSpace(), !scanner.at_end();) {
    const size_t start = scanner.position();
    if (scanner.TakePattern("[@]$") && scanner.Peek() == '\n' &&
        IsName(text.substr(start + 1, scanner.position() - start - 2))) {
      continue;  // A section.
    }
    if (scanner.position() != start) return absl::OkStatus();
    const absl::string_view key = scanner.TakeWord();
    if (key.empty() || !scanner.TakePattern({" : ", " = "}))
      return absl::OkStatus();
    Literal number;
    const size_t digits = ScanDecimal(scanner.rest(), '.', number);
    scanner.Advance(digits);
    const absl::string_view rest = scanner.rest();
    const absl::string_view words =
        rest.substr(0, SkipWhile(rest, 0, [](char c) {
                      return IsWordCharacter(c) || IsOneOf(c, " \t.\"'");
                    }));
    scanner.Advance(words.size());
    if ((digits == 0 && words.empty()) ||
        (digits > 0 && IsLetter(At(rest, 0))) || !scanner.TakePattern("$")) {
      return absl::OkStatus();
    }
    scanner.Take(";");
    ++settings;
    has_plain_value |= digits > 0 || HasWord(words, 2);
    const bool is_unit = digits > 0 && HasWord(words, 2);
    has_unit |= is_unit && HasWord(key, 4);
    if (!first && (is_unit || HasWord(key, 4))) first = start;
  }
  if (!first || !has_plain_value || (settings < 2 && !has_unit))
    return absl::OkStatus();
  return BadInputAt(*first,
                    "this is a list of keys and values, and no polynomial; if "
                    "each value is one, pass --format lines");
}

absl::Status CheckHasNoTitle(absl::string_view text) {
  Scanner scanner(text);
  scanner.SkipSpace();
  const size_t start = scanner.position();
  const absl::string_view word = scanner.TakeWord();
  const size_t end = SkipWhile(text, scanner.position(), [](char c) {
    return IsLetter(c) || IsBlank(c);
  });
  if (!HasWord(word, 4) || At(text, end) != '\n' ||
      absl::StrContains(text.substr(end), word)) {
    return absl::OkStatus();
  }
  return BadInputAt(start, Quote(text.substr(start, end - start)),
                    " may be a title or a polynomial; make it a comment with "
                    "'#', or name the variables with --vars");
}

absl::Status CheckIsNoDate(const Scanner& at) {
  if (!IsDigit(at.Peek())) return absl::OkStatus();
  Scanner ahead = at;
  bool is_date = false;
  if (const auto parts = ahead.TakePattern({"#-#-#", "#/#/#"})) {
    const size_t first = (*parts)[0].size();
    const size_t last = (*parts)[2].size();
    const bool short_year =
        last == 2 && ((*parts)[1][0] == '0' || at.Peek(first) == '/');
    is_date =
        (*parts)[1].size() <= 2 &&
        (first == 4 ? last <= 2 : first <= 2 && (last == 4 || short_year));
  } else if (const auto time = ahead.TakePattern("#:#")) {
    is_date = (*time)[0].size() <= 2 && (*time)[1].size() == 2;
  }
  if (!is_date || ahead.TakePattern({" +", " -", " *", " /", " ^"}))
    return absl::OkStatus();
  return BadInputAt(
      at.position(),
      Quote(at.rest().substr(0, ahead.position() - at.position())),
      " looks like a date or a time; make it a comment with '#', or if it is "
      "arithmetic, pass --format expression");
}

absl::Status CheckIsFactor(const Scanner& at) {
  if (at.Peek() == '(') {
    Scanner ahead = at;
    const bool is_number =
        IsBlank(at.Previous())
            ? !ahead.TakePattern("(1)") && ahead.TakePattern({"(#)$", "(#.#)$"})
            : ahead.TakePattern("(#)").has_value();
    if (!is_number) return absl::OkStatus();
    return BadInputAt(at.position(),
                      "this bracket may hold the number of an equation, an "
                      "uncertainty or a factor; remove it, or write '*'");
  }
  const absl::string_view word = Scanner(at).TakeWord();
  if (word.size() < 2 || !IsBlank(at.Previous()) ||
      IsOpener(at.Peek(word.size())) || std::ranges::count(kProse, word) == 0) {
    return absl::OkStatus();
  }
  return BadInputAt(at.position(), Quote(word),
                    " looks like prose; make it a comment with '#', or if it "
                    "is a variable, write '*' before it");
}

absl::Status CheckIsVariable(absl::string_view name, size_t offset) {
  const Operation* call = FindCall(name);
  const bool is_function =
      call != nullptr && call->action == Action::kApply && name.size() > 2;
  if (!is_function && std::ranges::count(kNoVariables, name) == 0)
    return absl::OkStatus();
  return BadInputAt(
      offset, Quote(name), " looks like ",
      is_function ? "a function without its bracket" : "a word of a program",
      "; if it is a variable, name it with --vars");
}

bool StartsWithItemNumber(Scanner at, size_t number) {
  const auto item = at.TakePattern({"#.", "(#)", "[#]"});
  return item && (*item)[0] == absl::StrCat(number) && IsBlank(at.Peek()) &&
         !at.TakePattern({" + ", " - ", " *", "$"});
}

}  // namespace mme::formats_internal
