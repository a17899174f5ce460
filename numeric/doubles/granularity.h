// Which powers of two a program's values are multiples of. That shows when a
// pair of doubles is exact, and so decides most ties and zeros.

#ifndef MME_NUMERIC_DOUBLES_GRANULARITY_H_
#define MME_NUMERIC_DOUBLES_GRANULARITY_H_

#include <vector>

#include "absl/types/span.h"
#include "base/complex.h"
#include "formula/internal/program.h"
#include "numeric/doubles/kernels.h"
#include "numeric/doubles/pair.h"

namespace mme::numeric_internal {

// That of each output, for the program's constants. Takes linear time.
std::vector<Granularity> FindGranularities(
    const formula_internal::Program& program,
    absl::Span<const Complex<Pair>> constants);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_DOUBLES_GRANULARITY_H_
