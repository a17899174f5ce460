// NTL's answers, for the tests of everything that is built on transforms.
// Polynomials run from the constant term up, modulo any word from 2.

#ifndef MME_FFMME_POLY_NTL_REFERENCE_H_
#define MME_FFMME_POLY_NTL_REFERENCE_H_

#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

#include "base/internal/context.h"
#include "base/polynomial.h"

namespace mme::ffmme_internal {

using Words = std::vector<uint64_t>;

// With a.size() + b.size() - 1 terms.
Words NtlProduct(uint64_t modulus, const Words& a, const Words& b);

// The monic polynomial with these roots.
Words NtlFromRoots(uint64_t modulus, const Words& roots);

// The values of `f` at points that follow one another, term by term.
Words NtlValues(uint64_t modulus, const Polynomial<uint64_t>& f,
                const Words& points);

// The deg h terms of f(inner[0], inner[1], ...) modulo a dense h, term by
// term.
Words NtlComposition(uint64_t modulus, const Polynomial<uint64_t>& f,
                     const std::vector<Polynomial<uint64_t>>& inner,
                     const Polynomial<uint64_t>& h);

// base^exponent.
uint64_t NtlPower(uint64_t modulus, uint64_t base, uint64_t exponent);

Words RandomResidues(std::mt19937_64& random, uint64_t modulus, size_t count);

Polynomial<uint64_t> RandomDense(std::mt19937_64& random, uint64_t modulus,
                                 const Words& lengths);

inline Words Reversed(const Words& words) {
  return {words.rbegin(), words.rend()};
}

// Polynomial `index` of a bundle.
Words Member(const Words& bundle, size_t width, size_t index);

// A context with two threads for each vector path.
std::vector<base_internal::Context> ContextsOnEveryPath();

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POLY_NTL_REFERENCE_H_
