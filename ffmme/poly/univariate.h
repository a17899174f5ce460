// Polynomials in one variable as arrays of coefficients.

#ifndef MME_FFMME_POLY_UNIVARIATE_H_
#define MME_FFMME_POLY_UNIVARIATE_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "base/polynomial.h"
#include "base/support.h"

namespace mme::ffmme_internal {

// The coefficients of `f`, which has at most one variable, from the constant
// term up. Those of a sparse one are written out in `scratch`, a word for each
// exponent, which the caller has checked against the budget.
inline absl::Span<const uint64_t> DenseCoefficients(
    const Polynomial<uint64_t>& f, std::vector<uint64_t>& scratch) {
  if (f.support().is_dense() || f.terms() == 0) return f.coefficients();
  scratch.assign(f.support().total_degree() + 1, 0);
  f.support().ForEachTerm([&](size_t term, Monomial monomial) {
    scratch[monomial.empty() ? 0 : monomial[0].exponent] =
        f.coefficients()[term];
  });
  return scratch;
}

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POLY_UNIVARIATE_H_
