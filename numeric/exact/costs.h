// What the steps of exact evaluation cost, for estimates. `./dev bench topic
// exact` checks them.

#ifndef MME_NUMERIC_EXACT_COSTS_H_
#define MME_NUMERIC_EXACT_COSTS_H_

#include "base/internal/tuning.h"  // IWYU pragma: export
#include "base/simd_path.h"

namespace mme::numeric_internal {

// GMP: a call on short numbers, and a product of two words in a schoolbook
// product.
inline constexpr double kGmpCallSeconds = 10.5e-9;
inline constexpr double kGmpWordProductSeconds = 0.46e-9;
// The reduction to primes: once; and per prime, for binding a field method and
// for a residue of an integer.
inline constexpr double kReductionSeconds = 60e-6;
inline constexpr double kImageSeconds = 3e-6;
inline constexpr double kResidueSeconds = 3e-9;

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
