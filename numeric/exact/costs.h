// What the steps of exact evaluation cost, for estimates.

#ifndef MME_NUMERIC_EXACT_COSTS_H_
#define MME_NUMERIC_EXACT_COSTS_H_

#include "base/internal/tuning.h"  // IWYU pragma: export
#include "base/simd_path.h"

namespace mme::numeric_internal {

// GMP's time for a product of numbers with so many bits, and for bringing a
// fraction to lowest terms with a radical of `radical_bits`.
double ProductSeconds(double bits, double other_bits);
double LowestTermsSeconds(double bits, double radical_bits);

// Building a basis of so many word primes, with its tables.
double BasisSeconds(double primes);

// What each residue of a number of so many words takes for its length, when a
// batch is reduced or reconstructed.
double ConversionSeconds(double words, SimdPath path);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_COSTS_H_
