// The independent answer: a sum of terms or a list of steps on GMP, sharing no
// arithmetic with the library.

#ifndef MME_TESTS_SOAK_PLAIN_H_
#define MME_TESTS_SOAK_PLAIN_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "mme.h"
#include "tests/soak/problem.h"

namespace mme::soak {

// The exact value of each column at the point with that index, where it has
// one.
std::vector<std::optional<Number>> PlainValues(const Problem& problem,
                                               size_t point);

// The double nearest to q, with ties to even, by MPFR.
double NearestDouble(const Rational& q);

}  // namespace mme::soak

#endif  // MME_TESTS_SOAK_PLAIN_H_
