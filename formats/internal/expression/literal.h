// Numbers as programs write them, read exactly.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_LITERAL_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_LITERAL_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "base/number.h"
#include "oracles/real.h"

namespace mme::formats_internal {

enum class Spelling : uint8_t {
  kInteger,
  kFloat,
  kHexadecimal,
  kCode,  // An integer that codes an element of an extension field.
};

struct Literal {
  Real value;
  Spelling spelling = Spelling::kInteger;
  int64_t scale = 0;  // The power of ten that multiplies its digits.
};

// Reads `-12`, `1.5`, `.5e-3` and the like from the start of `text`, and
// returns its length, or 0 if there is none. `mark` is the decimal mark.
size_t ScanDecimal(absl::string_view text, char mark, Literal& literal);

// The same without a sign, and with the spellings of algebra systems: `0x57`,
// `1.5 E-3`, `1.5D0`, `1.5*^2` and "2.5`20". Without `bare_exponents`, the `e`
// in `2e3` is no part of the number, though that in `2.0e3` is.
size_t ScanLiteral(absl::string_view text, bool bare_exponents,
                   Literal& literal);

// The same for a float whose exponent's letter gives its type: Maxima's
// `1.5b-3`, Fortran's `1.5d0` or Julia's `1.5f0`.
size_t ScanTypedFloat(absl::string_view text, Literal& literal);

// The value of a run of digits.
absl::StatusOr<Integer> DigitsValue(absl::string_view digits);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_LITERAL_H_
