// What the steps of exact evaluation cost, for estimates. `./dev bench topic
// exact` checks them.

#ifndef MME_NUMERIC_EXACT_COSTS_H_
#define MME_NUMERIC_EXACT_COSTS_H_

#include <cstdint>

#include "base/internal/tuning.h"  // IWYU pragma: export
#include "base/simd_path.h"

namespace mme::numeric_internal {

// GMP: a call on short numbers, and a product of two words in a schoolbook
// product.
inline constexpr double kGmpCallSeconds = 10.5e-9;
inline constexpr double kGmpWordProductSeconds = 0.46e-9;
// Storing a value, with its allocation.
inline constexpr double kStoreSeconds = 40e-9;
// The reduction to primes: once; and per prime, for binding a field method and
// for a residue of an integer.
inline constexpr double kReductionSeconds = 60e-6;
inline constexpr double kImageSeconds = 3e-6;
inline constexpr double kResidueSeconds = 3e-9;
// Finding a prime, and what a fraction's residue takes beyond an integer's.
inline constexpr double kPrimeSeconds = 5e-6;
inline constexpr double kResidueDivisionSeconds = 22e-9;

// The first word prime, on which the field methods' estimates are asked.
uint64_t TypicalPrime();

// GMP's time for a product of numbers with so many bits, and for bringing a
// fraction to lowest terms with a radical of `radical_bits`.
double ProductSeconds(double bits, double other_bits);
double LowestTermsSeconds(double bits, double radical_bits);

// What unequal denominators add to a sum of fractions of `bits` bits, if the
// shorter has `own_bits` beside their common factor.
double FractionSumSeconds(double bits, double own_bits);

// Finding a fraction from its residue modulo a number of so many bits.
double ReconstructionSeconds(double bits);

// Building a basis of so many word primes, with its tables.
double BasisSeconds(double primes);

// What each residue of a number of so many words takes for its length, when a
// batch is reduced or reconstructed.
double ConversionSeconds(double words, SimdPath path);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_COSTS_H_
