// Every method of each domain: the working ones, then the published ones.

#include <vector>

#include "base/internal/method.h"
#include "ffmme/big_modular.h"
#include "ffmme/extension.h"
#include "ffmme/internal/working_methods.h"
#include "ffmme/modular.h"

namespace mme::base_internal {

std::vector<Method<Modular>> DomainTraits<Modular>::Methods(
    const Modular& ring) {
  return ffmme_internal::WorkingMethods(ring);
}

std::vector<Method<BigModular>> DomainTraits<BigModular>::Methods(
    const BigModular& ring) {
  return ffmme_internal::WorkingMethods(ring);
}

std::vector<Method<Extension>> DomainTraits<Extension>::Methods(
    const Extension& ring) {
  return ffmme_internal::WorkingMethods(ring);
}

}  // namespace mme::base_internal
