#include "formats/internal/plain_rows.h"

#include <cstddef>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/text/characters.h"
#include "formats/read_options.h"

namespace mme::formats_internal {

size_t ScanSecondPart(absl::string_view text, size_t first, DecimalMark mark,
                      Arithmetic& arithmetic, Scalar& value) {
  const bool is_fraction = text[first] == '/';
  if (!is_fraction && arithmetic.is_modular()) return 0;

  const size_t start = first + (is_fraction ? 1 : 0);
  const auto is_padded = [&](size_t i) {  // As a date's parts are.
    return At(text, i) == '0' && IsDigit(At(text, i + 1));
  };
  if (is_padded(0) || is_padded(start)) return 0;
  Literal other;
  const size_t second =
      ScanElement(text.substr(start), mark, arithmetic, other);
  if (second == 0) return 0;
  const size_t end = start + second;
  if (is_fraction) {
    absl::StatusOr<Scalar> quotient =
        arithmetic.Divide(value, {std::move(other.value)});
    if (!quotient.ok()) return 0;
    value = *std::move(quotient);
    return end;
  }
  const size_t unit = end + (At(text, end) == '*' ? 1 : 0);
  const size_t unit_end = SkipWhile(text, unit, IsWordCharacter);
  if (!IsImaginaryUnit(text.substr(unit, unit_end - unit))) return 0;
  value.imag = std::move(other.value);
  return unit_end;
}

}  // namespace mme::formats_internal
