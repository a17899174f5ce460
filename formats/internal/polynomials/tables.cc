// Term tables: a column of exponents for each variable, and one of
// coefficients.

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/pages.h"
#include "base/internal/status_macros.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "formats/internal/binding.h"
#include "formats/internal/cells.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/scanner.h"
#include "formats/internal/plain_rows.h"
#include "formats/internal/polynomials/draft.h"
#include "formats/internal/polynomials/readers.h"
#include "formats/internal/polynomials/term_lines.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/place.h"
#include "formats/read_options.h"

namespace mme::formats_internal {
namespace {

using base_internal::LargeVector;

// The text that one thread reads at a time.
constexpr size_t kTablePieceBytes = size_t{1} << 16;

// The roles of the columns that are no variable's.
constexpr size_t kCoefficientColumn = kNoVariable - 1;
constexpr size_t kUnreadColumn = kNoVariable;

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

bool StartsAsNumber(absl::string_view cell) {
  const size_t sign = IsSign(At(cell, 0)) ? 1 : 0;
  return IsDigit(At(cell, At(cell, sign) == '.' ? sign + 1 : sign));
}

// Whether `line` has the table's width, and numbers from column `first` on.
bool LooksLikeRow(absl::string_view line, char delimiter, size_t width,
                  size_t first) {
  const Fields fields = SplitFields(line, delimiter);
  return fields.size() == width && width > first &&
         std::all_of(fields.begin() + first, fields.end(), StartsAsNumber);
}

// Fails on a row among the titles.
absl::Status CheckTitles(absl::string_view text, const TableHeader& header,
                         char delimiter) {
  size_t position = 0;
  while (const auto line = TakeTermLine(text, position)) {
    if (position >= header.end) break;
    if (LooksLikeRow(*line, delimiter, header.names.size(), 0)) {
      return BadInputAt(OffsetIn(text, *line),
                        "these numbers stand above the header; move them "
                        "below it, or make them a comment with '#'");
    }
  }
  return absl::OkStatus();
}

// The lines below the header, and those that start with a comment's mark and no
// space, which may be rows all the same.
struct TableLines {
  Fields rows;
  Fields marked;
};

TableLines TakeTableLines(absl::string_view text, size_t position) {
  TableLines lines;
  base_internal::ReserveLarge(lines.rows, text.size() / sizeof(lines.rows[0]));
  while (const auto line = TakeLine(text, position)) {
    const absl::string_view rest =
        IsDigit(line->front()) ? "" : absl::StripLeadingAsciiWhitespace(*line);
    const size_t mark = rest.empty() ? 0 : CommentMarkLength(rest);
    if (mark == 0) {
      lines.rows.push_back(*line);
    } else if (!IsBlank(At(rest, mark))) {
      lines.marked.push_back(rest);
    }
  }
  return lines;
}

// Adds the marked lines that are rows. `#2,1,3` is a row made a comment, unless
// the first column holds labels.
void AddMarkedRows(TableLines& lines, char delimiter, const Fields& names,
                   Draft& draft) {
  const bool has_labels =
      IsIndexName(names[0]) || std::ranges::none_of(lines.rows, [](auto row) {
        return StartsAsNumber(row.substr(
            SkipWhile(row, 0, [](char c) { return IsOneOf(c, " \t\""); })));
      });
  const size_t rows = lines.rows.size();
  size_t comments = 0;
  for (const absl::string_view line : lines.marked) {
    const bool is_number = StartsAsNumber(line.substr(CommentMarkLength(line)));
    // A label such as `#7` starts a row, even if another cell is damaged.
    if (!(has_labels && is_number) &&
        !LooksLikeRow(line, delimiter, names.size(), 1)) {
      continue;
    }
    if (!has_labels && is_number) {
      ++comments;
    } else {
      lines.rows.push_back(line);
    }
  }
  std::inplace_merge(lines.rows.begin(), lines.rows.begin() + rows,
                     lines.rows.end(),
                     [](auto a, auto b) { return a.data() < b.data(); });
  if (comments > 0) {
    draft.notes.push_back(absl::StrCat("a comment's mark leaves ",
                                       Count(comments, "row"), " unread"));
  }
}

// Which of `count` columns have a number in some line; with no lines, all.
std::vector<bool> NumericColumns(const Fields& lines, char delimiter,
                                 size_t count) {
  std::vector<bool> is_numeric(count, lines.empty());
  for (const absl::string_view line : lines) {
    const Fields fields = SplitFields(line, delimiter);
    for (size_t i = 0; i < std::min(count, fields.size()); ++i) {
      if (StartsAsNumber(fields[i]) || fields[i] == "-") is_numeric[i] = true;
    }
    if (std::find(is_numeric.begin(), is_numeric.end(), false) ==
        is_numeric.end())
      break;
  }
  return is_numeric;
}

// Whether a column of this name bears on the terms, whatever it holds.
bool LooksLikeTerms(absl::string_view name) {
  return Scanner(Folded(name))
      .TakePattern({"x$", "y$", "z$", "x#$", "monomial$", "exponents$",
                    "exponent$", "powers$", "power$", "degree$"})
      .has_value();
}

// Each column's variable or role. Adds the variables to `draft`.
absl::StatusOr<std::vector<size_t>> AssignColumns(
    absl::string_view text, const Fields& names,
    const std::vector<bool>& is_numeric, Draft& draft) {
  std::vector<size_t> roles(names.size(), kUnreadColumn);
  absl::flat_hash_set<absl::string_view> seen;
  for (size_t i = 0; i < names.size(); ++i) {
    if (i == 0 && IsIndexName(names[i])) continue;
    if (names[i].empty()) {
      if (!is_numeric[i]) continue;
      return BadInputAt(OffsetIn(text, names[0]), "column ", i + 1,
                        " holds numbers, but has no name");
    }
    const bool is_coefficient = IsCoefficientName(names[i]);
    if (!seen.insert(is_coefficient ? "coefficient" : names[i]).second) {
      return BadInputAt(OffsetIn(text, names[i]), "the header names ",
                        Quote(names[i]), " twice");
    }
    if (is_coefficient) {
      roles[i] = kCoefficientColumn;
    } else if (is_numeric[i] || LooksLikeTerms(names[i])) {
      roles[i] = draft.signature.symbols.size();
      draft.signature.symbols.push_back({std::string(names[i])});
      draft.signature.declared_order.emplace_back(names[i]);
    } else {
      draft.notes.push_back(absl::StrCat("the column ", Quote(names[i]),
                                         " holds no numbers, and is not read"));
    }
  }
  if (draft.signature.symbols.empty() && !draft.notes.empty()) {
    return BadInputAt(OffsetIn(text, names[0]),
                      "no column of the table holds exponents");
  }
  return roles;
}

// Turns lines into terms. Each thread takes a copy.
struct RowReader {
  // Settles the decimal mark, so that every copy reads numbers alike.
  void FindMark(const Fields& lines) {
    const size_t column =
        std::ranges::find(roles, kCoefficientColumn) - roles.begin();
    // Without quotes or brackets, a comma that parts cells is in none.
    const absl::string_view signs = delimiter == ',' ? ".\"([{" : ".,";
    const absl::string_view body = text.substr(OffsetIn(text, lines[0]));
    const auto occurs = [&](char c) { return absl::StrContains(body, c); };
    if (std::ranges::none_of(signs, occurs)) return;
    for (const absl::string_view line : lines) {
      if (cells.mark() != DecimalMark::kAuto) return;
      SplitFields(line, delimiter, fields);
      if (fields.size() == names.size()) cells.Observe(fields[column]);
    }
  }

  // A header that comes again gives a zero.
  absl::Status Read(absl::string_view line, uint64_t* exponents,
                    Scalar& coefficient) {
    if (ReadPlain(line, exponents, coefficient)) return absl::OkStatus();
    coefficient = {};
    const size_t count = SplitFields(line, delimiter, fields);
    if (fields == names) return absl::OkStatus();
    if (fields.size() < names.size() && count >= names.size()) {
      fields.resize(names.size(), line.substr(line.size()));
    }
    if (fields.size() != names.size()) {
      return BadInputAt(OffsetIn(text, line), "the line has ",
                        Count(fields.size(), "column"), ", but the header has ",
                        names.size());
    }
    for (size_t i = 0; i < roles.size(); ++i) {
      if (roles[i] == kCoefficientColumn) {
        MME_ASSIGN_OR_RETURN(coefficient,
                             cells.ReadIn(text, fields[i], arithmetic));
      } else if (roles[i] != kUnreadColumn) {
        if (cells.mark() == DecimalMark::kComma &&
            absl::EndsWith(fields[i], ".000")) {
          return BadInputAt(OffsetIn(text, fields[i]),
                            "write this exponent without a point, which may "
                            "group its digits");
        }
        MME_ASSIGN_OR_RETURN(exponents[roles[i]],
                             ReadExponent(text, fields[i]));
      }
    }
    return absl::OkStatus();
  }

  bool ReadPlain(absl::string_view line, uint64_t* exponents,
                 Scalar& coefficient) {
    constexpr size_t kSafeDigits = 18;  // 10^18 < kMaxExponent.
    const auto scan = [&](size_t column, absl::string_view rest) -> size_t {
      if (roles[column] == kCoefficientColumn) {
        return ScanSimple(rest, cells.mark(), arithmetic,
                          [&](auto x) { coefficient = Scalar{std::move(x)}; });
      }
      uint64_t exponent = 0;
      size_t digits = 0;
      for (; IsDigit(At(rest, digits)); ++digits) {
        exponent = 10 * exponent + (rest[digits] - '0');
      }
      if (roles[column] != kUnreadColumn) exponents[roles[column]] = exponent;
      return digits <= kSafeDigits ? digits : 0;
    };
    return ScanPlainRow(line, delimiter, cells.mark(), roles.size(), scan) ==
           line.size();
  }

  absl::string_view text;
  const Fields& names;
  const std::vector<size_t>& roles;
  char delimiter;
  CellReader cells;
  Arithmetic arithmetic;
  Fields fields = {};
};

// Terms, with the exponents of one after those of another.
struct TermRows {
  size_t variables;
  std::vector<uint64_t> exponents;
  std::vector<Scalar> coefficients;

  absl::Span<uint64_t> row(size_t term) {
    return {exponents.data() + term * variables, variables};
  }
};

// The lengths of the C array that the rows go through in order, if they do.
std::optional<std::vector<uint64_t>> ArrayShape(TermRows& rows) {
  if (rows.coefficients.empty()) return std::nullopt;
  const absl::Span<const uint64_t> last =
      rows.row(rows.coefficients.size() - 1);
  std::vector<uint64_t> next(rows.variables);
  for (size_t term = 0; term + 1 < rows.coefficients.size(); ++term) {
    // With a predicate this is a loop, which beats a call of memcmp here.
    if (!std::ranges::equal(rows.row(term), next, std::equal_to())) {
      return std::nullopt;
    }
    size_t v = rows.variables;
    while (v > 0 && next[v - 1] == last[v - 1]) next[--v] = 0;
    if (v == 0) return std::nullopt;
    ++next[v - 1];
  }
  if (!std::ranges::equal(last, next)) return std::nullopt;
  for (uint64_t& degree : next) ++degree;
  return next;
}

absl::Status TakeRows(TermRows rows, const Arithmetic& arithmetic,
                      Draft& draft) {
  if (const auto shape = ArrayShape(rows)) {
    draft.terms =
        Polynomial<Scalar>::Dense(*shape, std::move(rows.coefficients))
            ->WithoutZeros();
    return absl::OkStatus();
  }
  PolynomialBuilder<Scalar> terms(rows.variables);
  terms.Reserve(rows.coefficients.size(),
                rows.exponents.size() - std::ranges::count(rows.exponents, 0));
  for (size_t term = 0; term < rows.coefficients.size(); ++term) {
    terms.AddExponents(std::move(rows.coefficients[term]), rows.row(term));
  }
  rows = {};
  return TakeSum(std::move(terms), arithmetic, draft);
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
  TableLines table = TakeTableLines(text, header->end);
  Fields& lines = table.rows;
  const Fields& sample = lines.empty() ? table.marked : lines;
  const char delimiter =
      sample.empty() ? ','
                     : DelimiterFor(sample[0], names.size(), options.decimal);
  MME_RETURN_IF_ERROR(CheckTitles(text, *header, delimiter));
  Draft draft;
  AddMarkedRows(table, delimiter, names, draft);
  MME_ASSIGN_OR_RETURN(
      const std::vector<size_t> roles,
      AssignColumns(text, names, NumericColumns(lines, delimiter, names.size()),
                    draft));
  const size_t variables = draft.signature.symbols.size();
  if (lines.empty()) {
    // Prose about coefficients is no empty table.
    size_t first_end = 0;
    if (TakeTermLine(text, first_end) && first_end < header->end &&
        options.format == PolynomialFormat::kAuto) {
      return BadInputAt(OffsetIn(text, names[0]),
                        "this may be prose or the header of an empty table; "
                        "remove it, or pass --format table");
    }
    draft.notes.emplace_back("the table has no rows, so it is zero");
    draft.terms = Polynomial<Scalar>(variables);
    return draft;
  }
  RowReader reader{text,
                   names,
                   roles,
                   delimiter,
                   CellReader(options.decimal, delimiter),
                   arithmetic};
  reader.FindMark(lines);

  // A wide header over many short lines must not allocate their product. Such a
  // line fails, so nothing after it is needed.
  const auto too_short = std::ranges::find_if(
      lines, [&](absl::string_view line) { return line.size() < variables; });
  if (too_short != lines.end()) lines.erase(too_short + 1, lines.end());
  TermRows rows{variables, LargeVector<uint64_t>(lines.size() * variables),
                LargeVector<Scalar>(lines.size())};
  std::atomic<unsigned> warnings = 0;
  const auto read = [&](size_t begin, size_t end) {
    RowReader own = reader;
    for (size_t i = begin; i < end; ++i) {
      MME_RETURN_IF_ERROR(
          own.Read(lines[i], rows.row(i).data(), rows.coefficients[i]));
    }
    warnings |= own.arithmetic.warnings();
    return absl::OkStatus();
  };
  MME_RETURN_IF_ERROR(
      base_internal::Context::WithoutKernels(options.threads, options.cancelled)
          .ParallelFor(lines.size(),
                       lines.size() * kTablePieceBytes / text.size(), read));
  arithmetic.AddWarnings(warnings);
  arithmetic.TakeNotes("", draft.notes);
  MME_RETURN_IF_ERROR(TakeRows(std::move(rows), arithmetic, draft));
  return draft;
}

}  // namespace mme::formats_internal
