// The lifting algorithms as methods, for every finite ring.

#ifndef MME_FFMME_PUBLISHED_LIFTING_METHODS_H_
#define MME_FFMME_PUBLISHED_LIFTING_METHODS_H_

#include <vector>

#include "base/internal/method.h"
#include "ffmme/big_modular.h"
#include "ffmme/extension.h"
#include "ffmme/modular.h"

namespace mme::ffmme_internal {

// `kedlaya-umans`, `prime-powers` and `kakeya`.
template <typename Domain>
std::vector<base_internal::Method<Domain>> LiftingMethods();

// `ghhks`, for Modular or BigModular. It takes its field method from those that
// `field_methods` lists, and for "auto" from the two of its Theorem 3.1.
template <typename Domain>
base_internal::Method<Domain> GhhksMethod(
    std::vector<base_internal::Method<Modular>> (*field_methods)(
        const Modular&));

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PUBLISHED_LIFTING_METHODS_H_
