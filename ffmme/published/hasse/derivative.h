// Hasse derivatives modulo any word. The derivative D_e f is the coefficient of
// z^e in f(x + z), so Taylor's formula holds in every characteristic.

#ifndef MME_FFMME_PUBLISHED_HASSE_DERIVATIVE_H_
#define MME_FFMME_PUBLISHED_HASSE_DERIVATIVE_H_

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "base/polynomial.h"
#include "crt/word_modulus.h"

namespace mme::ffmme_internal {

// How often each variable is differentiated.
using Order = std::vector<uint64_t>;

// The orders with a sum below `bound` and no entry above `degrees`, in rising
// lexicographic order.
std::vector<Order> OrdersBelow(uint64_t bound,
                               absl::Span<const uint64_t> degrees);

// At least their number, in time linear in the variables.
double CountOrdersBelow(double bound, absl::Span<const uint64_t> degrees);

// Through the exact binomial coefficient, so for a small k or n - k.
uint64_t Binomial(uint64_t n, uint64_t k, const WordModulus& modulus);

// Of a polynomial with reduced coefficients, in linear time.
Polynomial<uint64_t> HasseDerivative(const Polynomial<uint64_t>& f,
                                     const Order& order,
                                     const WordModulus& modulus);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PUBLISHED_HASSE_DERIVATIVE_H_
