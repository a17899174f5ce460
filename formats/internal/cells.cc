#include "formats/internal/cells.h"

#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/expressions.h"
#include "formats/internal/expression/parser.h"
#include "formats/internal/expression/resolve.h"
#include "formats/internal/lookalikes.h"
#include "formats/internal/plain_rows.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/pattern.h"
#include "formats/internal/text/place.h"
#include "formats/read_options.h"

namespace mme::formats_internal {
namespace {

absl::string_view WithoutSign(absl::string_view cell) {
  return cell.substr(IsSign(At(cell, 0)) ? 1 : 0);
}

// The number that `cell` is, with a decimal point, if `separator` groups its
// digits by three and `mark` starts its decimals.
std::optional<std::string> Ungrouped(absl::string_view cell, char separator,
                                     char mark) {
  const size_t first = cell.size() - WithoutSign(cell).size();
  size_t i = SkipWhile(cell, first, IsDigit);
  if (i == first || i > first + 3 || cell[first] == '0' ||
      At(cell, i) != separator) {
    return std::nullopt;
  }
  std::string plain(cell.substr(0, i));
  for (; At(cell, i) == separator; i += 4) {
    if (SkipWhile(cell, i + 1, IsDigit) != i + 4) return std::nullopt;
    plain.append(cell.data() + i + 1, 3);
  }
  if (i == cell.size()) return plain;
  if (cell[i] != mark || !IsDigits(cell.substr(i + 1))) return std::nullopt;
  return plain + '.' + std::string(cell.substr(i + 1));
}

// Whether `cell` is like 1,234: a number whether `c` groups digits or is the
// mark.
bool ReadsBothWays(absl::string_view cell, char c) {
  return cell.size() <= 8 && At(cell, cell.size() - 4) == c &&
         Ungrouped(cell, c, c) && cell.find(c) == cell.size() - 4;
}

// Calls visit(i) for each comma between digits, up to the first bracket.
template <typename Visit>
void ForEachDecimalComma(absl::string_view cell, Visit visit) {
  for (size_t i = 0; i < cell.size(); ++i) {
    if (IsOpener(cell[i])) return;
    if (cell[i] == ',' && IsDigit(At(cell, i - 1)) && IsDigit(At(cell, i + 1)))
      visit(i);
  }
}

// The mark that `cell` would have if it were read alone, or kAuto.
DecimalMark MarkOf(absl::string_view cell) {
  if (!absl::StrContains(cell, ',')) {
    if (!absl::StrContains(cell, '.')) return DecimalMark::kAuto;
    return Ungrouped(cell, '.', ',') && !ReadsBothWays(cell, '.')
               ? DecimalMark::kComma
               : DecimalMark::kPoint;
  }
  if (Ungrouped(cell, ',', '.') && !ReadsBothWays(cell, ','))
    return DecimalMark::kPoint;
  DecimalMark mark = DecimalMark::kAuto;
  ForEachDecimalComma(cell, [&](size_t) { mark = DecimalMark::kComma; });
  return mark;
}

// Reads `a`, `a/b` and `(a+bj)` without the parser, or returns nothing.
std::optional<Scalar> ReadSimple(absl::string_view cell,
                                 Arithmetic& arithmetic) {
  if (At(cell, 0) == '(' && cell.back() == ')')
    cell = cell.substr(1, cell.size() - 2);
  Scalar value;
  const size_t length =
      ScanSimple(cell, DecimalMark::kPoint, arithmetic,
                 [&](auto x) { value = Scalar{std::move(x)}; });
  if (length == 0 || length != cell.size()) return std::nullopt;
  return value;
}

}  // namespace

bool LooksNumeric(absl::string_view cell, const Arithmetic& arithmetic) {
  cell = WithoutSign(cell);
  if (IsMissingValue(cell)) return true;
  if (IsDigit(At(cell, 0)) && cell.find_first_not_of("0123456789+-.,' eEdD") ==
                                  absl::string_view::npos) {
    return true;
  }
  return ParseConstantExpression(cell, arithmetic).ok();
}

bool CellReader::NeedsMark(absl::string_view cell) const {
  return mark_ == DecimalMark::kAuto &&
         (ReadsBothWays(cell, ',') ||
          (ReadsBothWays(cell, '.') && delimiter_ != ','));
}

void CellReader::Observe(absl::string_view cell) {
  if (mark_ == DecimalMark::kAuto && !NeedsMark(cell)) mark_ = MarkOf(cell);
  const bool comma = mark_ == DecimalMark::kComma;
  const char separator = comma ? '.' : ',';
  grouped_ = grouped_ || (!ReadsBothWays(cell, separator) &&
                          Ungrouped(cell, separator, comma ? ',' : '.'));
}

absl::StatusOr<std::string> CellReader::Standardize(absl::string_view cell,
                                                    bool is_modular) {
  Observe(cell);
  // With no other evidence, semicolons go with a decimal comma and all else
  // with a point. But residues are more likely large integers than fractions.
  if (NeedsMark(cell) && !is_modular &&
      ReadsBothWays(cell, delimiter_ == ';' ? ',' : '.')) {
    mark_ = MarkOf(cell);
  }
  const DecimalMark own = MarkOf(cell);
  const bool comma = mark_ == DecimalMark::kComma;
  const bool doubtful = ReadsBothWays(cell, comma ? '.' : ',');
  if (NeedsMark(cell) || (doubtful && !stated_ && !grouped_)) {
    return BadInput(Quote(cell),
                    " may have grouped digits or three decimals; pass "
                    "--decimal point or --decimal comma");
  }
  if (!doubtful && own != DecimalMark::kAuto && own != mark_) {
    return BadInput(
        Quote(cell), " does not have the decimal ", comma ? "comma" : "point",
        stated_ ? " that --decimal states"
                : " of the numbers before it; if those have grouped digits, "
                  "state the mark with --decimal");
  }
  for (const char separator : {comma ? '.' : ',', '\'', ' '}) {
    // In `1,5 200,5`, the space parts two numbers.
    if (separator == ' ' && delimiter_ == ',') continue;
    if (auto plain = Ungrouped(cell, separator, comma ? ',' : '.'))
      return *std::move(plain);
  }
  std::string plain(cell);
  ForEachDecimalComma(cell, [&](size_t i) { plain[i] = '.'; });
  // Fortran's 1.5d0 and 2d0.
  const size_t letter = plain.find_first_not_of("+-.0123456789");
  if (At(plain, letter) == 'd' && own != DecimalMark::kAuto)
    plain[letter] = 'D';
  if (!is_modular && Matches("%d%[dD]", WithoutSign(plain)) &&
      IsDigits(WithoutSign(absl::string_view(plain).substr(letter + 1)))) {
    plain[letter] = 'e';
  }
  return plain;
}

absl::StatusOr<Scalar> CellReader::Read(absl::string_view cell,
                                        Arithmetic& arithmetic) {
  if (cell.empty()) return BadInput("a value is missing here");
  if (cell[0] == '(' &&
      cell.find_first_not_of("0123456789.,", 1) == cell.size() - 1) {
    return BadInput(Quote(cell),
                    " may be an accountant's negative number; write a sign, or "
                    "no parentheses");
  }
  if (mark_ == DecimalMark::kPoint || !absl::StrContains(cell, '.')) {
    if (std::optional<Scalar> value = ReadSimple(cell, arithmetic))
      return *std::move(value);
  }
  MME_RETURN_IF_ERROR(CheckIsArithmetic(cell));
  MME_ASSIGN_OR_RETURN(const std::string plain,
                       Standardize(cell, arithmetic.is_modular()));
  if (std::optional<Scalar> value = ReadSimple(plain, arithmetic))
    return *std::move(value);
  MME_ASSIGN_OR_RETURN(const Expressions parsed,
                       ParseConstantExpression(plain, arithmetic));
  const Integer stated = parsed.declared.modulus.value_or(0);
  if (stated != 0 &&
      (!arithmetic.is_modular() || stated % arithmetic.ring().modulus != 0)) {
    return BadInput(Quote(cell), " states its modulus; pass --mod ",
                    stated.str());
  }
  return EvaluateConstant(
      parsed, NodesBelow(parsed.graph, parsed.graph.outputs[0]), arithmetic);
}

absl::StatusOr<Scalar> CellReader::ReadIn(absl::string_view text,
                                          absl::string_view cell,
                                          Arithmetic& arithmetic) {
  absl::StatusOr<Scalar> value = Read(cell, arithmetic);
  if (!value.ok()) return AtOffset(OffsetIn(text, cell), value.status());
  return value;
}

absl::StatusOr<Scalar> CellReader::ReadPair(absl::string_view real,
                                            absl::string_view imag,
                                            Arithmetic& arithmetic) {
  Arithmetic exact = arithmetic.Exact();
  MME_ASSIGN_OR_RETURN(const Scalar a, Read(real, arithmetic));
  MME_ASSIGN_OR_RETURN(const Scalar b, Read(imag, exact));
  return arithmetic.FromParts(a, b);
}

}  // namespace mme::formats_internal
