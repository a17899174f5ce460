// Polynomials with one term a line: term tables, and `[i,j] c` entries.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "formats/internal/binding.h"
#include "formats/internal/cells.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/expression/scanner.h"
#include "formats/internal/polynomials/draft.h"
#include "formats/internal/polynomials/readers.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/place.h"
#include "formats/read_options.h"
#include "oracles/real.h"

namespace mme::formats_internal {
namespace {

using Fields = std::vector<absl::string_view>;

// The next line from `position` on with more than separators, or nothing.
std::optional<absl::string_view> TakeLine(absl::string_view text,
                                          size_t& position) {
  while (position < text.size()) {
    const absl::string_view line =
        text.substr(position, LineEnd(text, position) - position);
    position += line.size() + 1;
    if (line.find_first_not_of(" \t,;\"") != absl::string_view::npos)
      return line;
  }
  return std::nullopt;
}

bool IsComment(absl::string_view line) {
  return CommentMarkLength(absl::StripLeadingAsciiWhitespace(line)) > 0;
}

absl::StatusOr<uint64_t> ReadExponent(absl::string_view text,
                                      absl::string_view field) {
  // A table of floats has `2.0` or `2.000e+00`.
  uint64_t exponent = 0;
  if (!absl::SimpleAtoi(field, &exponent)) {
    Literal literal;
    const bool is_number =
        !field.empty() && (ScanDecimal(field, '.', literal) == field.size() ||
                           (!absl::EndsWith(field, ",000") &&
                            ScanDecimal(field, ',', literal) == field.size()));
    const std::optional<Real::Compact> n = literal.value.compact();
    if (!is_number || !literal.value.is_integer() || field[0] == '-') {
      return BadInputAt(OffsetIn(text, field),
                        "an exponent must be an integer, 0 or more, not ",
                        Quote(field));
    }
    exponent = n && n->exponent == 0 ? n->magnitude : kMaxExponent + 1;
  }
  if (exponent <= kMaxExponent) return exponent;
  return AtOffset(OffsetIn(text, field),
                  PastLimit("the exponent passes the limit of 2^63"));
}

absl::Status TakeSum(PolynomialBuilder<Scalar> terms, Arithmetic& arithmetic,
                     Draft& draft) {
  MME_ASSIGN_OR_RETURN(draft.terms, std::move(terms).Build(
                                        [&](const Scalar& a, const Scalar& b) {
                                          return arithmetic.Add(a, b);
                                        }));
  arithmetic.TakeNotes("", draft.notes);
  return absl::OkStatus();
}

bool IsCoefficientName(absl::string_view field) {
  const std::string name = Folded(field);
  return name == "coefficient" || name == "coeff" || name == "coef" ||
         name == "coefficients" || name == "coeffs";
}

struct TableHeader {
  Fields names;
  size_t end;  // Of its line.
};

// The last line with a `coefficient` column above the first row of numbers.
std::optional<TableHeader> FindHeader(absl::string_view text) {
  constexpr size_t kMaxTitleLines = 100;

  std::optional<TableHeader> header;
  bool is_comment = false;
  size_t position = 0;
  for (size_t i = 0; i < kMaxTitleLines; ++i) {
    std::optional<absl::string_view> line = TakeLine(text, position);
    if (!line) return is_comment ? std::nullopt : header;
    const size_t blanks = SkipWhile(*line, 0, IsBlank);
    const size_t mark = CommentMarkLength(line->substr(blanks));
    if (mark > 0) line->remove_prefix(blanks + mark);
    if (!header && !absl::StrContains(*line, "oef") &&
        !absl::StrContains(*line, "OEF"))
      continue;
    const Fields fields =
        SplitFields(*line, GuessDelimiter(*line, DecimalMark::kAuto));
    const auto is_column = [](absl::string_view name) {
      return IsName(name) || IsIndexName(name);
    };
    if (std::ranges::any_of(fields, IsCoefficientName) &&
        std::ranges::all_of(fields, is_column)) {
      if (header && mark > 0 && !is_comment) continue;
      header = {fields, position};
      is_comment = mark > 0;
    } else if (header && mark == 0 && std::ranges::any_of(fields, IsDigits)) {
      if (fields.size() == header->names.size() ||
          (!is_comment && IsDigits(fields[0])))
        return header;
    } else if (header && mark == 0 && !fields.empty() &&
               IsDigit(At(fields[0], 0))) {
      if (!is_comment ||
          (fields.size() == header->names.size() && fields.size() > 1 &&
           line->find_first_of("*^") == absl::string_view::npos)) {
        return header;
      }
    }
  }
  return std::nullopt;
}

// Which of `count` columns have a number in some line; with no lines, all.
std::vector<bool> NumericColumns(const std::vector<absl::string_view>& lines,
                                 char delimiter, size_t count) {
  std::vector<bool> is_numeric(count, lines.empty());
  for (const absl::string_view line : lines) {
    const Fields fields = SplitFields(line, delimiter);
    for (size_t i = 0; i < std::min(count, fields.size()); ++i) {
      if (IsDigit(At(fields[i], IsSign(At(fields[i], 0)) ? 1 : 0)))
        is_numeric[i] = true;
    }
    if (std::find(is_numeric.begin(), is_numeric.end(), false) ==
        is_numeric.end())
      break;
  }
  return is_numeric;
}

struct Entry {
  Fields exponents;
  absl::string_view coefficient;
};

std::optional<Entry> SplitEntry(absl::string_view line) {
  line = absl::StripAsciiWhitespace(line);
  const size_t close = SkipWhile(
      line, 1, [](char c) { return IsDigit(c) || IsOneOf(c, ", \t"); });
  if (At(line, 0) != '[' || At(line, close) != ']') return std::nullopt;
  const Fields rest = SplitFields(line.substr(close + 1), ';');
  Entry entry = {SplitFields(line.substr(1, close - 1), ','),
                 rest.empty() ? "" : rest[0]};
  if (entry.exponents.empty() || rest.size() != 1) return std::nullopt;
  return entry;
}

}  // namespace

bool IsTermTable(absl::string_view text) {
  const std::optional<TableHeader> header = FindHeader(text);
  return header && header->names.size() > 1;
}

absl::StatusOr<Draft> ReadTermTable(absl::string_view text,
                                    const ReadOptions& options) {
  const std::optional<TableHeader> header = FindHeader(text);
  if (!header)
    return BadInput(
        "a term table needs a header with the variables and 'coefficient'");
  const Fields& names = header->names;
  MME_ASSIGN_OR_RETURN(Arithmetic arithmetic, ArithmeticFor(0, options));
  std::vector<absl::string_view> lines;
  for (size_t position = header->end;
       const auto line = TakeLine(text, position);) {
    if (!IsComment(*line)) lines.push_back(*line);
  }
  const char delimiter =
      lines.empty() ? ','
                    : DelimiterFor(lines[0], names.size(), options.decimal);
  const std::vector<bool> is_numeric =
      NumericColumns(lines, delimiter, names.size());
  Draft draft;
  if (lines.empty())
    draft.notes.emplace_back("the table has no rows, so it is zero");
  std::vector<size_t> exponent_columns;
  std::optional<size_t> coefficient_column;
  absl::flat_hash_set<absl::string_view> seen;
  for (size_t i = 0; i < names.size(); ++i) {
    if (names[i].empty() || (i == 0 && IsIndexName(names[i]))) continue;
    const bool is_coefficient = IsCoefficientName(names[i]);
    if (!seen.insert(is_coefficient ? "coefficient" : names[i]).second) {
      return BadInputAt(OffsetIn(text, names[i]), "the header names ",
                        Quote(names[i]), " twice");
    }
    if (is_coefficient) {
      coefficient_column = i;
      continue;
    }
    if (!is_numeric[i]) {
      draft.notes.push_back(absl::StrCat("the column ", Quote(names[i]),
                                         " holds no numbers, and is not read"));
      continue;
    }
    exponent_columns.push_back(i);
    draft.signature.symbols.push_back({std::string(names[i])});
    draft.signature.declared_order.emplace_back(names[i]);
  }
  PolynomialBuilder<Scalar> terms(exponent_columns.size());
  std::vector<uint64_t> exponents(exponent_columns.size());
  CellReader cells(options.decimal, delimiter);
  Fields fields;
  for (const absl::string_view line : lines) {
    if (cells.mark() != DecimalMark::kAuto) break;
    SplitFields(line, delimiter, fields);
    if (fields.size() == names.size())
      cells.Observe(fields[*coefficient_column]);
  }
  for (const absl::string_view line : lines) {
    MME_RETURN_IF_ERROR(arithmetic.Poll());
    const size_t count = SplitFields(line, delimiter, fields);
    if (fields == names) continue;
    if (fields.size() < names.size() && count >= names.size()) {
      fields.resize(names.size(), line.substr(line.size()));
    }
    if (fields.size() != names.size()) {
      return BadInputAt(OffsetIn(text, line), "the line has ",
                        Count(fields.size(), "column"), ", but the header has ",
                        names.size());
    }
    for (size_t i = 0; i < exponents.size(); ++i) {
      MME_ASSIGN_OR_RETURN(exponents[i],
                           ReadExponent(text, fields[exponent_columns[i]]));
    }
    MME_ASSIGN_OR_RETURN(
        Scalar coefficient,
        cells.ReadIn(text, fields[*coefficient_column], arithmetic));
    terms.AddExponents(std::move(coefficient), exponents);
  }
  MME_RETURN_IF_ERROR(TakeSum(std::move(terms), arithmetic, draft));
  return draft;
}

bool IsEntries(absl::string_view text) {
  for (size_t position = 0; const auto line = TakeLine(text, position);) {
    if (IsComment(*line)) continue;
    const std::optional<Entry> entry = SplitEntry(*line);
    return entry && IsDigit(At(entry->coefficient,
                               IsSign(At(entry->coefficient, 0)) ? 1 : 0));
  }
  return false;
}

absl::StatusOr<Draft> ReadEntries(absl::string_view text,
                                  const ReadOptions& options) {
  MME_ASSIGN_OR_RETURN(Arithmetic arithmetic, ArithmeticFor(0, options));
  CellReader cells(options.decimal, ',');
  std::vector<Term<Scalar>> entries;
  for (size_t position = 0; const auto line = TakeLine(text, position);) {
    if (IsComment(*line)) continue;
    MME_RETURN_IF_ERROR(arithmetic.Poll());
    const std::optional<Entry> entry = SplitEntry(*line);
    if (!entry || (!entries.empty() &&
                   entry->exponents.size() != entries[0].exponents.size())) {
      return BadInputAt(OffsetIn(text, *line),
                        "expected an entry like '[1,0] 5', with as "
                        "many exponents as the first");
    }
    Term<Scalar>& term = entries.emplace_back();
    for (const absl::string_view field : entry->exponents) {
      MME_ASSIGN_OR_RETURN(term.exponents.emplace_back(),
                           ReadExponent(text, field));
    }
    MME_ASSIGN_OR_RETURN(term.coefficient,
                         cells.ReadIn(text, entry->coefficient, arithmetic));
  }
  if (entries.empty()) return BadInput("there is no entry like '[1,0] 5'");
  const size_t variables = entries[0].exponents.size();
  Draft draft = {.signature = AnonymousSignature(variables)};
  const auto is_upper = [](const Term<Scalar>& term) {
    return term.exponents[0] < term.exponents[1];
  };
  const bool is_half = variables == 2 &&
                       options.format != PolynomialFormat::kEntries &&
                       std::ranges::none_of(entries, is_upper);
  bool mirrored = false;
  PolynomialBuilder<Scalar> terms(variables);
  for (const auto& [coefficient, exponents] : entries) {
    terms.AddExponents(coefficient, exponents);
    if (!is_half || exponents[0] == exponents[1]) continue;
    terms.AddExponents(coefficient, {exponents[1], exponents[0]});
    mirrored = true;
  }
  if (mirrored) {
    draft.notes.emplace_back(
        "the entries [i,j] all have i >= j, so each is mirrored to "
        "[j,i]; --format entries reads them as they stand");
  }
  MME_RETURN_IF_ERROR(TakeSum(std::move(terms), arithmetic, draft));
  return draft;
}

}  // namespace mme::formats_internal
