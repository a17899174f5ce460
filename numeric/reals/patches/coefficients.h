// A system's coefficients in fixed point, as the build's first level reads
// them.

#ifndef MME_NUMERIC_REALS_PATCHES_COEFFICIENTS_H_
#define MME_NUMERIC_REALS_PATCHES_COEFFICIENTS_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/simd/buffer.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/patches/scheme.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal::patches {

// The coefficients c s^e / 2^exponent as operands, in the Tiling of the scheme.
// Their moduli must be at most 1. Each part errs by less than 2 units.
absl::StatusOr<simd::Buffer> LoadCoefficients(
    const RealSystem& system, absl::Span<const Scale> scales, int64_t exponent,
    const Scheme& scheme, const base_internal::Context& context);

}  // namespace mme::numeric_internal::patches

#endif  // MME_NUMERIC_REALS_PATCHES_COEFFICIENTS_H_
