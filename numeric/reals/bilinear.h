// The method `bilinear` for real and complex numbers: a polynomial as u' C v,
// where only the monomial vectors u and v are rounded.

#ifndef MME_NUMERIC_REALS_BILINEAR_H_
#define MME_NUMERIC_REALS_BILINEAR_H_

#include <cstdint>
#include <memory>

#include "numeric/fixed/approximator.h"
#include "numeric/fixed/inputs.h"

namespace mme::numeric_internal {

enum class RouteKind : uint8_t { kCheapest, kFixed, kModular };

// Groups the points by size, and sends each group along its cheaper route.
std::unique_ptr<Approximator> MakeBilinear(const RealSystem& system);

// The same along one route, for tests and tuning.
std::unique_ptr<Approximator> MakeBilinearOn(RouteKind kind,
                                             const RealSystem& system);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_BILINEAR_H_
