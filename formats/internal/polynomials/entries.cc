// Polynomials as lines of `[i,j] c`, the form of tables of modular polynomials.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"
#include "base/polynomial.h"
#include "formats/internal/binding.h"
#include "formats/internal/cells.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/polynomials/draft.h"
#include "formats/internal/polynomials/readers.h"
#include "formats/internal/polynomials/term_lines.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/place.h"
#include "formats/read_options.h"

namespace mme::formats_internal {
namespace {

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

bool IsEntries(absl::string_view text) {
  size_t position = 0;
  const std::optional<Entry> entry =
      SplitEntry(TakeTermLine(text, position).value_or(""));
  return entry && IsDigit(At(entry->coefficient,
                             IsSign(At(entry->coefficient, 0)) ? 1 : 0));
}

absl::StatusOr<Draft> ReadEntries(absl::string_view text,
                                  const ReadOptions& options) {
  MME_ASSIGN_OR_RETURN(Arithmetic arithmetic, ArithmeticFor(0, options));
  CellReader cells(options.decimal, ',');
  std::vector<Term<Scalar>> entries;
  for (size_t position = 0; const auto line = TakeTermLine(text, position);) {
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
  arithmetic.TakeNotes("", draft.notes);
  MME_RETURN_IF_ERROR(TakeSum(std::move(terms), arithmetic, draft));
  return draft;
}

}  // namespace mme::formats_internal
