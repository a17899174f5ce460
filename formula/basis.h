// The classical bases of polynomials in one variable.

#ifndef MME_FORMULA_BASIS_H_
#define MME_FORMULA_BASIS_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace mme {

// As numpy.polynomial defines them. Beside each is its member of degree 2.
enum class PolynomialBasis : uint8_t {
  kMonomial,   // x^2
  kChebyshev,  // 2 x^2 - 1
  kLegendre,   // (3 x^2 - 1) / 2
  kHermite,    // 4 x^2 - 2
  kHermiteE,   // x^2 - 1
  kLaguerre,   // (x^2 - 4 x + 2) / 2
};

// The basis called "chebyshev", "hermite-e" and so on. The error for another
// name lists them all.
absl::StatusOr<PolynomialBasis> ParsePolynomialBasis(absl::string_view name);

}  // namespace mme

#endif  // MME_FORMULA_BASIS_H_
