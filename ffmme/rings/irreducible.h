// Irreducible polynomials over prime fields, on FLINT. A polynomial is its
// reduced coefficients from degree 0 up, and is monic.

#ifndef MME_FFMME_RINGS_IRREDUCIBLE_H_
#define MME_FFMME_RINGS_IRREDUCIBLE_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "base/number.h"

namespace mme::ffmme_internal {

// For a prime p and a positive degree.
bool IsIrreducible(const Integer& p, absl::Span<const Integer> polynomial);

// From Frank Lübeck's tables, as FLINT ships them.
std::optional<std::vector<Integer>> ConwayPolynomial(const Integer& p,
                                                     size_t degree);

// The first irreducible t^degree + g in an order that prefers a g of low degree
// with small coefficients.
std::vector<Integer> FirstIrreducible(const Integer& p, size_t degree);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_RINGS_IRREDUCIBLE_H_
