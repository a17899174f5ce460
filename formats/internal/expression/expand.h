// Runs a program: expands its expressions in a ring. Errors blame an offset.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_EXPAND_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_EXPAND_H_

#include <cstddef>
#include <vector>

#include "absl/status/statusor.h"
#include "base/polynomial.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/program.h"

namespace mme::formats_internal {

// The program's outputs, in `variables` variables. Sums, and products with one
// term, take linear time however they nest. The limits are checked first.
absl::StatusOr<std::vector<Polynomial<Scalar>>> Expand(const Program& program,
                                                       VariableMap map,
                                                       size_t variables,
                                                       Arithmetic& arithmetic);

// The value of the code from `begin` up to `end`: one expression, no variables.
absl::StatusOr<Scalar> EvaluateConstant(const Program& program, size_t begin,
                                        size_t end, Arithmetic& arithmetic);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_EXPAND_H_
