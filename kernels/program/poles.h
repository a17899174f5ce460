// Finds the outputs that failed divisions leave without a value. An arithmetic
// thus carries no flags: it notes the failure, and goes on with any number.

#ifndef MME_KERNELS_PROGRAM_POLES_H_
#define MME_KERNELS_PROGRAM_POLES_H_

#include <cstddef>
#include <cstdint>

#include "absl/types/span.h"
#include "formula/internal/program.h"

namespace mme::kernels_internal {

struct FailedDivision {
  size_t point;
  size_t division;  // Counts the program's kInvert instructions from 0.

  friend auto operator<=>(const FailedDivision&,
                          const FailedDivision&) = default;
};

// Sets missing[i * n + j] to 1 if output j of n needs a division that failed at
// point i. Reorders `failures`. Runs the program once for every 64 such points.
void MarkPoles(const formula_internal::Program& program,
               absl::Span<FailedDivision> failures,
               absl::Span<uint8_t> missing);

}  // namespace mme::kernels_internal

#endif  // MME_KERNELS_PROGRAM_POLES_H_
