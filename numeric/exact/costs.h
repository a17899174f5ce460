// What the steps of exact evaluation cost, for estimates.

#ifndef MME_NUMERIC_EXACT_COSTS_H_
#define MME_NUMERIC_EXACT_COSTS_H_

#include "base/internal/tuning.h"  // IWYU pragma: export
#include "base/simd_path.h"

namespace mme::tuning {

// Exact evaluation. Points get a group of their own if the next group's values
// are this much longer, and if that saves the work of so many points.
inline constexpr double kLeastGroupRatio = 1.25;
inline constexpr double kGroupSetupPoints = 100;
// Checking values against a promise costs as much as so many more bits.
inline constexpr double kPromiseCheckBits = 512;
// Writing out a grid or powers, per byte.
inline constexpr double kListedByteSeconds = 0.5e-9;
// GMP: a call on short numbers, a product of two words in a schoolbook
// product, and a word of a gcd's shorter operand.
inline constexpr double kGmpCallSeconds = 8e-9;
inline constexpr double kGmpWordProductSeconds = 0.42e-9;
inline constexpr double kGmpGcdWordSeconds = 200e-9;
// Horner's rule on GMP: a point, and the bits up to which it defers no product.
inline constexpr double kExactHornerPointSeconds = 100e-9;
inline constexpr double kExactHornerPlainBits = 512;
// The reduction to primes: once; and per prime, for finding it, for binding a
// field method, for a residue of an integer, and for one of a fraction beyond
// that.
inline constexpr double kReductionSeconds = 60e-6;
inline constexpr double kPrimeSeconds = 5e-6;
inline constexpr double kImageSeconds = 3e-6;
inline constexpr double kResidueSeconds = 3e-9;
inline constexpr double kResidueDivisionSeconds = 8e-9;

}  // namespace mme::tuning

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
