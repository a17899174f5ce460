#include "formats/internal/polynomials/term_lines.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/polynomials/draft.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/place.h"
#include "oracles/real.h"

namespace mme::formats_internal {

std::optional<absl::string_view> TakeLine(absl::string_view text,
                                          size_t& position) {
  while (position < text.size()) {
    const absl::string_view line =
        text.substr(position, LineEnd(text, position) - position);
    position += line.size() + 1;
    const auto is_separator = [](char c) { return IsOneOf(c, " \t,;\""); };
    if (SkipWhile(line, 0, is_separator) < line.size()) return line;
  }
  return std::nullopt;
}

std::optional<absl::string_view> TakeTermLine(absl::string_view text,
                                              size_t& position) {
  while (const auto line = TakeLine(text, position)) {
    if (IsDigit(line->front()) ||
        CommentMarkLength(absl::StripLeadingAsciiWhitespace(*line)) == 0) {
      return line;
    }
  }
  return std::nullopt;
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

absl::Status TakeSum(PolynomialBuilder<Scalar> terms,
                     const Arithmetic& arithmetic, Draft& draft) {
  MME_ASSIGN_OR_RETURN(draft.terms, std::move(terms).Build(
                                        [&](const Scalar& a, const Scalar& b) {
                                          return arithmetic.Add(a, b);
                                        }));
  return absl::OkStatus();
}

}  // namespace mme::formats_internal
