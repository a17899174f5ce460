#include "formats/internal/text/fields.h"

#include <cstddef>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/string_view.h"
#include "formats/internal/text/characters.h"
#include "formats/read_options.h"

namespace mme::formats_internal {
namespace {

// Calls visit(i) for each position outside quotes and brackets, up to a
// comment. Returns where it stopped.
template <typename Visit>
size_t ForEachExposed(absl::string_view record, Visit visit) {
  size_t depth = 0;
  bool quoted = false;
  for (size_t i = 0; i < record.size(); ++i) {
    const char c = record[i];
    if (c == '"') {
      // A quote inside a field, as in 5", opens nothing.
      quoted = !quoted && (i == 0 || IsOneOf(record[i - 1], " \t\n,;\""));
    } else if (quoted) {
      continue;
    } else if (IsOpener(c)) {
      ++depth;
    } else if (depth > 0) {
      depth -= IsCloser(c) ? 1 : 0;
    } else if (c == '#' && IsBlank(At(record, i - 1)) &&
               LineEnd(record, i) == record.size() &&
               !StartsWithErrorCell(record.substr(i)) &&
               !(IsLetter(At(record, i - 2)) && IsDigit(At(record, i + 1)))) {
      return i;
    } else {
      visit(i);
    }
  }
  return record.size();
}

absl::string_view Unquoted(absl::string_view field) {
  field = absl::StripAsciiWhitespace(field);
  if (field.size() >= 2 && IsOneOf(field.front(), "\"'") &&
      field.back() == field.front()) {
    field = absl::StripAsciiWhitespace(field.substr(1, field.size() - 2));
  }
  return field;
}

// Whether the white space that ends before `next` lies inside one coordinate,
// whose text so far is `left`.
bool JoinsAcrossSpace(absl::string_view left, absl::string_view next) {
  if (IsOneOf(left.back(), "+-*/^\\") || IsOneOf(next[0], "*/^")) return true;
  if (IsSign(next[0])) return IsSpace(At(next, 1));
  // PARI/GP writes 1.5 E-3.
  return next[0] == 'E' && IsDigit(At(next, IsSign(At(next, 1)) ? 2 : 1)) &&
         (IsDigit(left.back()) || left.back() == '.');
}

void SplitAtSpaces(absl::string_view record,
                   std::vector<absl::string_view>& fields) {
  size_t start = SkipWhile(record, 0, IsSpace);
  const size_t end = ForEachExposed(record, [&](size_t i) {
    if (i <= start || !IsSpace(record[i]) || IsSpace(record[i - 1])) return;
    const size_t next = SkipWhile(record, i, IsSpace);
    const absl::string_view left = record.substr(start, i - start);
    if (next < record.size() && JoinsAcrossSpace(left, record.substr(next)))
      return;
    fields.push_back(left);
    start = next;
  });
  if (start < end) fields.push_back(record.substr(start, end - start));
}

}  // namespace

bool StartsWithErrorCell(absl::string_view text) {
  if (At(text, 0) != '#') return false;
  const size_t end =
      SkipWhile(text, 1, [](char c) { return !IsOneOf(c, " \t\n,;\""); });
  const absl::string_view word = text.substr(1, end - 1);
  if (word.size() < 2 || absl::ascii_islower(word[0])) return false;
  const bool is_prose = At(text, end) == ' ' && IsLetter(At(text, end + 1));
  // Only "not available" lacks a closing mark.
  if (IsOneOf(word.back(), "!?"))
    return word.size() > 3 && !(is_prose && absl::ascii_islower(word[1]));
  if (At(word, 1) == '/' && word.size() == 3) return true;
  for (const absl::string_view known :
       {"NV", "NA", "NB", "ND", "YOK", "BRAK", "SAKNAS", "PUUTTUU", "Error",
        "Н/Д", "Δ/Υ", "HIÁNYZIK", "NENÍ_K_DISPOZICI", "NEDOSTUPNÝ"}) {
    if (word == known) return !is_prose;
  }
  return false;
}

size_t CommentMarkLength(absl::string_view text) {
  if (At(text, 0) == '#') return StartsWithErrorCell(text) ? 0 : 1;
  if (At(text, 0) == '%') {
    const absl::string_view word =
        text.substr(1, SkipWhile(text, 1, IsWordCharacter) - 1);
    return word == "i" || word == "e" || word == "pi" ? 0 : 1;
  }
  for (const absl::string_view mark : {"//", "\\\\", "!", "```", "sep="}) {
    if (absl::StartsWith(text, mark)) return mark.size();
  }
  return 0;
}

bool IsEnclosed(absl::string_view text) {
  size_t depth = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (IsOpener(text[i])) ++depth;
    if (depth == 0) break;
    if (IsCloser(text[i]) && --depth == 0)
      return i + 1 == text.size() && text[i] == CloserOf(text[0]);
  }
  return false;
}

char GuessDelimiter(absl::string_view record, DecimalMark decimal) {
  const size_t last = record.find_last_not_of(" \t\n;");
  bool semicolon = false;
  bool tab = false;
  bool comma = false;
  bool comma_outside_number = false;
  ForEachExposed(record, [&](size_t i) {
    if (i > last) return;
    semicolon |= record[i] == ';';
    tab |= record[i] == '\t';
    if (record[i] != ',') return;
    comma = true;
    comma_outside_number |=
        !IsDigit(At(record, i - 1)) || !IsDigit(At(record, i + 1));
  });
  if (semicolon) return ';';
  if (comma_outside_number) return ',';
  // A leading tab before `1,2` is indentation.
  if (tab &&
      (!comma || record.find('\t', SkipWhile(record, 0, IsSpace)) < last)) {
    return '\t';
  }
  return comma && decimal != DecimalMark::kComma ? ',' : ' ';
}

char DelimiterFor(absl::string_view record, size_t count, DecimalMark decimal) {
  const char guess = GuessDelimiter(record, decimal);
  for (const char delimiter : {guess, ' '}) {
    if (SplitFields(record, delimiter).size() == count) return delimiter;
  }
  return guess;
}

size_t SplitFields(absl::string_view record, char delimiter,
                   std::vector<absl::string_view>& fields) {
  fields.clear();
  if (delimiter != ';') {  // One may close the line.
    record = record.substr(
        0, record.find_last_not_of(delimiter == '\t' ? " \n;" : " \t\n;") + 1);
  }
  if (delimiter == ' ') {
    SplitAtSpaces(record, fields);
    if (fields.size() == 1 && fields[0].front() == '(' &&
        fields[0].find_first_of("(),", 1) == fields[0].size() - 1) {
      const absl::string_view inner = fields[0].substr(1, fields[0].size() - 2);
      fields.clear();
      SplitAtSpaces(inner, fields);
    }
  } else {
    size_t start = 0;
    const size_t end = ForEachExposed(record, [&](size_t i) {
      if (record[i] != delimiter) return;
      fields.push_back(record.substr(start, i - start));
      start = i + 1;
    });
    fields.push_back(record.substr(start, end - start));
  }
  for (absl::string_view& field : fields) field = Unquoted(field);
  const size_t count = fields.size();
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return count;
}

}  // namespace mme::formats_internal
