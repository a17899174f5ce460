#include "formats/internal/plain_rows.h"

#include <cstddef>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/text/characters.h"
#include "formats/read_options.h"
#include "oracles/real.h"

namespace mme::formats_internal {
namespace {

// As ScanSimple, for one literal.
inline size_t ScanElement(absl::string_view text, DecimalMark mark,
                          Arithmetic& arithmetic, Real& value) {
  Literal literal;
  const size_t length =
      At(text, 1) == 'x' && text[0] == '0'
          ? ScanLiteral(text, /*bare_exponents=*/true, literal)
          : ScanDecimal(text, mark == DecimalMark::kComma ? ',' : '.', literal);
  const bool may_show_mark = mark == DecimalMark::kAuto &&
                             literal.spelling == Spelling::kFloat &&
                             absl::StrContains(text.substr(0, length), '.');
  if (length == 0 || may_show_mark || !arithmetic.Embed(literal).ok()) return 0;
  value = std::move(literal.value);
  return length;
}

}  // namespace

size_t ScanSimple(absl::string_view text, DecimalMark mark,
                  Arithmetic& arithmetic, Scalar& value) {
  const size_t first = ScanElement(text, mark, arithmetic, value.real);
  const bool is_fraction = At(text, first) == '/';
  if (first == 0 || (!is_fraction && !IsSign(At(text, first)))) return first;
  if (!is_fraction && arithmetic.is_modular()) return 0;

  const size_t start = first + (is_fraction ? 1 : 0);
  Real other;
  const size_t second =
      ScanElement(text.substr(start), mark, arithmetic, other);
  if (second == 0) return 0;
  const size_t end = start + second;
  if (is_fraction) {
    absl::StatusOr<Scalar> quotient =
        arithmetic.Divide(value, {std::move(other)});
    if (!quotient.ok()) return 0;
    value = *std::move(quotient);
    return end;
  }
  const size_t unit = end + (At(text, end) == '*' ? 1 : 0);
  const size_t unit_end = SkipWhile(text, unit, IsWordCharacter);
  if (!IsImaginaryUnit(text.substr(unit, unit_end - unit))) return 0;
  value.imag = std::move(other);
  return unit_end;
}

}  // namespace mme::formats_internal
