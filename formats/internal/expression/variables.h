// The parts of a text that speak about variables rather than compute. Errors
// blame an offset.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_VARIABLES_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_VARIABLES_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/program.h"
#include "formats/internal/expression/scanner.h"

namespace mme::formats_internal {

// Records an order of variables. Of several, the longest holds.
void Declare(std::vector<std::string> order, Program& program);

// Reads the rest of SymPy's `Poly(f, x, y, modulus=7)`, from the first comma up
// to the closing parenthesis.
absl::Status TakePolyArguments(Scanner& scanner, Program& program);

// The name that starts with `word`, just taken and followed by a bracket:
// `x[1]`, `x(1)`, `Subscript[x, 1]`, or the `x` of `x(y+1)`. Fails on an
// unknown function.
absl::StatusOr<std::string> TakeIndexedName(absl::string_view word,
                                            Scanner& scanner);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_VARIABLES_H_
