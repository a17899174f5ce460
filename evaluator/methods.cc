#include "evaluator/methods.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "base/internal/method.h"
#include "ffmme/ffmme.h"
#include "numeric/numeric.h"

namespace mme {
namespace {

template <typename Domain>
void AddMethodsOf(const Domain& domain, const char* label,
                  std::vector<MethodInfo>& all) {
  for (auto& method : base_internal::DomainTraits<Domain>::Methods(domain)) {
    auto info = std::ranges::find(all, method.name, &MethodInfo::name);
    if (info == all.end()) {
      // A later domain may list a field method whatever its kind.
      info = all.insert(info, {std::move(method.name)});
      info->automatic = method.flags.automatic;
    }
    if (info->summary.empty()) {
      info->summary = method.summary;
      info->source = method.source;
    }
    info->domains.emplace_back(label);
  }
}

}  // namespace

std::vector<MethodInfo> AllMethods() {
  std::vector<MethodInfo> all;
  AddMethodsOf(Modular{2}, "word moduli", all);
  AddMethodsOf(BigModular{2}, "big moduli", all);
  AddMethodsOf(*Extension::Ring(2, {1, 1, 1}), "extensions", all);
  AddMethodsOf(Rationals{}, "exact", all);
  AddMethodsOf(Reals{}, "reals", all);
  AddMethodsOf(Complexes{}, "complex", all);
  std::ranges::stable_partition(all, &MethodInfo::automatic);
  return all;
}

}  // namespace mme
