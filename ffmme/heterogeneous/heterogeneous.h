// The method `heterogeneous`: two variables over a field whose characteristic
// is a word. Prepared points keep their recursive heterogeneous basis.

#ifndef MME_FFMME_HETEROGENEOUS_HETEROGENEOUS_H_
#define MME_FFMME_HETEROGENEOUS_HETEROGENEOUS_H_

#include "base/internal/method.h"
#include "ffmme/extension.h"
#include "ffmme/modular.h"

namespace mme::ffmme_internal {

// For Modular and Extension.
template <typename Domain>
base_internal::Method<Domain> HeterogeneousMethod();

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_HETEROGENEOUS_HETEROGENEOUS_H_
