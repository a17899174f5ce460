// The size of a random problem, and its monomials.

#ifndef MME_BENCH_HARNESS_SHAPE_H_
#define MME_BENCH_HARNESS_SHAPE_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/support.h"

namespace mme::bench {

struct Shape {
  size_t variables;
  uint64_t length;  // Every exponent is below it.
  size_t points;
  // All monomials are present, unless one of these is set.
  bool simplex = false;     // The total degree is below `length` too.
  size_t random_terms = 0;  // This many, drawn uniformly.
};

// The same monomials on every call.
Support MakeSupport(const Shape& shape);

// The exponents of one term, one per variable.
std::vector<uint64_t> ExponentsOf(const Support& support, size_t term);

}  // namespace mme::bench

#endif  // MME_BENCH_HARNESS_SHAPE_H_
