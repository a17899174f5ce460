// The method `powers`: the values at a^s, a^(s+1), ... for one point a, modulo
// any word, in time nearly linear in terms plus points.

#ifndef MME_FFMME_POWERS_POWERS_H_
#define MME_FFMME_POWERS_POWERS_H_

#include "base/internal/method.h"
#include "ffmme/modular.h"

namespace mme::ffmme_internal {

base_internal::Method<Modular> PowersMethod();

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POWERS_POWERS_H_
