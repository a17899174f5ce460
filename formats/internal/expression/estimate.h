// Runs a program on sizes in place of polynomials, so that input past a limit
// is refused before any of the work is done.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_ESTIMATE_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_ESTIMATE_H_

#include <cstddef>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/program.h"

namespace mme::formats_internal {

// About how many bits the results of `code` take. Fails at the first
// instruction that would pass a limit. If it does not, no monomial on the way
// has a total degree near 2^64. Takes linear time.
absl::StatusOr<double> CheckExpansion(const Program& program,
                                      absl::Span<const Instruction> code,
                                      VariableMap map, size_t variables,
                                      const Arithmetic& arithmetic);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_ESTIMATE_H_
