// The method `powers` for moduli of any size and for extensions, on one thread.
// See powers.h.

#ifndef MME_FFMME_POWERS_PACKED_POWERS_H_
#define MME_FFMME_POWERS_PACKED_POWERS_H_

#include "base/internal/method.h"
#include "ffmme/big_modular.h"
#include "ffmme/extension.h"

namespace mme::ffmme_internal {

// For BigModular and Extension.
template <typename Domain>
base_internal::Method<Domain> PackedPowersMethod();

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POWERS_PACKED_POWERS_H_
