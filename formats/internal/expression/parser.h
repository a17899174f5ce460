// Parses what algebra systems print, in linear time and without recursion.
// Errors blame an offset. The `arithmetic` gives the limits and cancellation.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_PARSER_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_PARSER_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/expressions.h"
#include "formats/read_options.h"

namespace mme::formats_internal {

// What `x2y` is.
enum class NameStyle : uint8_t {
  kWords,    // One name.
  kLetters,  // x2 * y
  kSingular  // x^2 * y
};

// What a line that starts with a minus sign does.
enum class MinusLine : uint8_t { kAsTheOthers, kContinues, kStartsPolynomial };

struct Syntax {
  NameStyle names = NameStyle::kWords;
  MinusLine minus_line = MinusLine::kAsTheOthers;

  // Whether nothing has said that the text holds expressions. Then what may be
  // prose, a date or a row of a matrix is refused.
  bool is_guess = false;

  // What a comma in doubt is, as in `1,5*x`. With kAuto it is an error.
  DecimalMark decimal = DecimalMark::kPoint;

  // The letters that are variables in `2e3` and `2E-3`, and start no exponent.
  absl::string_view variable_letters = {};

  // Whether `1.5b-3` is one number.
  bool typed_floats = false;
};

// The polynomials in `text` from `start` on; there is at least one.
absl::StatusOr<Expressions> ParseExpressions(absl::string_view text,
                                             size_t start, Syntax syntax,
                                             const Arithmetic& arithmetic);

// One expression with no label, whose only names are constants or the
// generator.
absl::StatusOr<Expressions> ParseConstantExpression(
    absl::string_view text, const Arithmetic& arithmetic);

// The value of such an expression.
absl::StatusOr<Scalar> ReadConstant(absl::string_view text,
                                    Arithmetic& arithmetic);

// Whether `word` is some program's spelling of a missing or infinite value.
bool IsNotANumber(absl::string_view word);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_PARSER_H_
