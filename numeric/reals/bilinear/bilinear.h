// The method `bilinear` for real and complex numbers: a polynomial as u' C v,
// where only the monomial vectors u and v are rounded.

#ifndef MME_NUMERIC_REALS_BILINEAR_BILINEAR_H_
#define MME_NUMERIC_REALS_BILINEAR_BILINEAR_H_

#include <cstdint>

#include "numeric/reals/engine.h"

namespace mme::numeric_internal {

enum class FormKind : uint8_t { kCheapest, kFixed, kModular };

// Groups the points by size, and gives each group its cheaper form. Another
// `kind` is for tests and tuning.
RealMethod BilinearMethod(FormKind kind = FormKind::kCheapest);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_BILINEAR_BILINEAR_H_
