// Writes out the powers of a real or complex point, each only as accurately as
// the values need. Exact powers would grow with their exponents.

#ifndef MME_NUMERIC_REALS_POWERS_H_
#define MME_NUMERIC_REALS_POWERS_H_

#include <cstdint>
#include <variant>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/point_set.h"
#include "numeric/fixed/inputs.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

using PointList = std::variant<PointSet<Real>, PointSet<Complex<Real>>>;

// Dyadic points at which the system is within 2^-bits of its values at
// `powers`. Takes about one product per coordinate.
absl::StatusOr<PointList> ListPowers(const RealSystem& system,
                                     const RealPoints& powers, int64_t bits,
                                     const base_internal::Context& context);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_POWERS_H_
