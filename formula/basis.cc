#include "formula/basis.h"

#include <algorithm>
#include <iterator>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"

namespace mme {

absl::StatusOr<PolynomialBasis> ParsePolynomialBasis(absl::string_view name) {
  // In the order of the enumeration.
  constexpr absl::string_view kNames[] = {"monomial", "chebyshev", "legendre",
                                          "hermite",  "hermite-e", "laguerre"};
  const auto* const found = std::ranges::find(kNames, name);
  if (found != std::end(kNames)) {
    return static_cast<PolynomialBasis>(found - std::begin(kNames));
  }
  return absl::InvalidArgumentError(absl::StrCat("there is no basis '", name,
                                                 "'; choose from ",
                                                 absl::StrJoin(kNames, ", ")));
}

}  // namespace mme
