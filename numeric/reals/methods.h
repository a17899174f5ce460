// The methods for real and complex terms, as the domains of
// numeric/approximate.h and their formulas share them.

#ifndef MME_NUMERIC_REALS_METHODS_H_
#define MME_NUMERIC_REALS_METHODS_H_

#include <memory>
#include <vector>

#include "absl/types/span.h"
#include "base/internal/planner.h"
#include "base/internal/system.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"

namespace mme::numeric_internal {

template <typename Domain>
concept HasBits = requires(Domain domain) { domain.bits; };
template <typename Domain>
concept HasDigits = requires(Domain domain) { domain.digits; };

// Every method that gives an absolute accuracy, the plain reference first.
absl::Span<const RealMethod> RealMethods();

// Those methods on one system. A domain's engines share them, and their tables.
struct BoundMethods {
  template <typename T>
  static std::shared_ptr<const BoundMethods> Of(
      const base_internal::System<T>& given) {
    return *given.memo().template GetShared<BoundMethods>(
        "", [&] { return std::make_shared<const BoundMethods>(given); });
  }

  template <typename T>
  explicit BoundMethods(const base_internal::System<T>& given)
      // Not a copy of `given`, whose memo keeps this object.
      : system(given.With(std::vector(given.begin(), given.end()))),
        planner({}, system, RealMethods()) {}

  RealSystem system;
  base_internal::Planner<Absolute> planner;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_METHODS_H_
