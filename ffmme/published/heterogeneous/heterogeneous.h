// The method `heterogeneous`: two variables over a field whose characteristic
// is a word. Prepared points keep their recursive heterogeneous basis.
//
// "The paper" in this folder is van der Hoeven and Lecerf, "Amortized Bivariate
// Multi-Point Evaluation".

#ifndef MME_FFMME_PUBLISHED_HETEROGENEOUS_HETEROGENEOUS_H_
#define MME_FFMME_PUBLISHED_HETEROGENEOUS_HETEROGENEOUS_H_

#include <cstddef>
#include <cstdint>

#include "base/internal/context.h"
#include "base/internal/method.h"
#include "base/plan.h"
#include "base/support.h"
#include "ffmme/extension.h"
#include "ffmme/modular.h"

namespace mme::ffmme_internal {

// Over the field with p^degree elements. `prepared` leaves out the basis.
Cost EstimateHeterogeneous(uint64_t p, size_t degree, const Support& support,
                           size_t points, bool prepared,
                           const base_internal::Context& context);

// For Modular and Extension.
template <typename Domain>
base_internal::Method<Domain> HeterogeneousMethod();

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PUBLISHED_HETEROGENEOUS_HETEROGENEOUS_H_
