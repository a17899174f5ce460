#ifndef MME_NUMERIC_REALS_COSTS_H_
#define MME_NUMERIC_REALS_COSTS_H_

#include <cstddef>

#include "base/internal/tuning.h"

namespace mme::tuning {

// Reals and complex numbers. One part of a value, handed to the caller.
inline constexpr double kValueSeconds = 45e-9;
// One part of an input, to fixed point: inline, or through its oracle.
inline constexpr double kConvertSeconds = 7e-9;
inline constexpr double kOracleSeconds = 45e-9;
inline constexpr double kConvertLimbSeconds = 1.5e-9;
// Horner's rule: a point's coordinate, and a real product with its sum in two
// words or in floating point, beside the work of GMP.
inline constexpr double kHornerCoordinateSeconds = 20e-9;
inline constexpr double kWordStepSeconds = 4e-9;
inline constexpr double kFloatingStepSeconds = 45e-9;
inline constexpr double kFloatingWordSeconds = 0.6e-9;
inline constexpr double kWordProductSeconds = 0.55e-9;

// Fixed point, in limb products: a cell of a block and a lone product, per
// squared limb; and the carries of the latter, per limb.
inline constexpr double kBlockProductShare = 0.40;
inline constexpr double kLoneProductShare = 0.7;
inline constexpr double kTwoLimbCarryProducts = 3;
inline constexpr double kLimbCarryProducts = 9;
// Planning a call, and the first write to a word of a table.
inline constexpr double kRouteCallSeconds = 2e-6;
inline constexpr double kFreshWordSeconds = 1.5e-9;
// Modulo primes: finding one and its place in the tree, reducing a sum by it,
// and reducing a number of a third as many limbs as there are primes.
inline constexpr double kPrimeSeconds = 3e-6;
inline constexpr double kReduceSumSeconds = 8e-9;
constexpr double CrtSecondsPerPrime(double primes, SimdPath path) {
  const double table = primes < 512 ? primes : 512;
  return 1e-9 + table / 3 * LimbProductSeconds(path) +
         (primes > 512 ? 60e-9 : 0);
}
// Grids: sorting a term into its fibre, making a fibre a polynomial, and one of
// its values a coefficient. From so many points on, the fibres are counted.
inline constexpr double kSplitTermSeconds = 80e-9;
inline constexpr double kRealFibreSeconds = 600e-9;
inline constexpr double kImageSeconds = 100e-9;
inline constexpr size_t kPointsWorthSubstitutions = 1024;

}  // namespace mme::tuning

#endif  // MME_NUMERIC_REALS_COSTS_H_
