// Every method of each domain: the working ones, then the published ones.

#include "ffmme/published/lifting/methods.h"

#include <type_traits>
#include <utility>
#include <vector>

#include "base/internal/method.h"
#include "ffmme/big_modular.h"
#include "ffmme/curves/methods.h"
#include "ffmme/extension.h"
#include "ffmme/internal/working_methods.h"
#include "ffmme/modular.h"
#include "ffmme/published/heterogeneous/heterogeneous.h"

namespace mme::base_internal {
namespace {

template <typename Domain>
std::vector<Method<Domain>> AllMethods(const Domain& ring) {
  std::vector<Method<Domain>> methods = ffmme_internal::WorkingMethods(ring);
  const auto append = [&](std::vector<Method<Domain>> more) {
    for (Method<Domain>& method : more) methods.push_back(std::move(method));
  };
  if constexpr (!std::is_same_v<Domain, Extension>) {
    append(
        {ffmme_internal::GhhksMethod<Domain>(DomainTraits<Modular>::Methods)});
  }
  append(ffmme_internal::LiftingMethods<Domain>());
  if constexpr (!std::is_same_v<Domain, BigModular>) {
    append(ffmme_internal::CurveMethods<Domain>());
    append({ffmme_internal::HeterogeneousMethod<Domain>()});
  }
  return methods;
}

}  // namespace

std::vector<Method<Modular>> DomainTraits<Modular>::Methods(
    const Modular& ring) {
  return AllMethods(ring);
}

std::vector<Method<BigModular>> DomainTraits<BigModular>::Methods(
    const BigModular& ring) {
  return AllMethods(ring);
}

std::vector<Method<Extension>> DomainTraits<Extension>::Methods(
    const Extension& ring) {
  return AllMethods(ring);
}

}  // namespace mme::base_internal
