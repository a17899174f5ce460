// The cost constants of numeric's methods, in the units of
// base/internal/tuning.h.

#ifndef MME_NUMERIC_TUNING_H_
#define MME_NUMERIC_TUNING_H_

#include <cstddef>

#include "base/internal/tuning.h"  // IWYU pragma: export
#include "base/simd_path.h"

namespace mme::tuning {

// Exact evaluation; `./dev bench topic exact` checks these. Points get a group
// of their own if the next group's values are this much longer, and if that
// saves the work of so many points.
inline constexpr double kLeastGroupRatio = 1.25;
inline constexpr double kGroupSetupPoints = 100;
// Checking values against a promise costs as much as so many more bits.
inline constexpr double kPromiseCheckBits = 512;
// Writing out a grid or powers, per byte.
inline constexpr double kListedByteSeconds = 0.5e-9;
// GMP: a call on short numbers, a product of two words in a schoolbook
// product, and a word of a gcd's shorter operand.
inline constexpr double kGmpCallSeconds = 10.5e-9;
inline constexpr double kGmpWordProductSeconds = 0.46e-9;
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
inline constexpr double kResidueDivisionSeconds = 22e-9;

// Reals and complex numbers; `./dev bench topic reals` checks these. One part
// of a value, handed to the caller.
inline constexpr double kValueSeconds = 45e-9;
// One part of an input, to fixed point: inline, or through its oracle.
inline constexpr double kConvertSeconds = 7e-9;
inline constexpr double kOracleSeconds = 45e-9;
inline constexpr double kConvertLimbSeconds = 1.5e-9;
// Horner's rule: a point's coordinate, and a real product with its sum in two
// words or in floating point, beside the work of GMP.
inline constexpr double kHornerCoordinateSeconds = 20e-9;
inline constexpr double kWordStepSeconds = 4e-9;
inline constexpr double kFloatingStepSeconds = 30e-9;
inline constexpr double kFloatingWordSeconds = 0.6e-9;
inline constexpr double kWordProductSeconds = 0.45e-9;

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
inline constexpr double kRoutePrimeSeconds = 3e-6;
inline constexpr double kReduceSumSeconds = 8e-9;
constexpr double MonomialResidueSeconds(double primes, SimdPath path) {
  const double table = primes < 512 ? primes : 512;
  return 1e-9 + table / 3 * LimbProductSeconds(path) +
         (primes > 512 ? 60e-9 : 0);
}
// Grids: sorting a term into its fibre, making a fibre a polynomial, and one of
// its values a coefficient. From so many points on, the fibres are counted.
inline constexpr double kSplitTermSeconds = 80e-9;
inline constexpr double kRealFibreSeconds = 600e-9;
inline constexpr double kFibreValueSeconds = 100e-9;
inline constexpr size_t kPointsWorthSubstitutions = 1024;

// Patches. How far from the multiplier's peak a sum of products runs: in a tile
// of rows, alone, and alone with more than three limbs.
inline constexpr double kPatchTileSlowdown = 1.3;
inline constexpr double kPatchLoneSlowdown = 2;
inline constexpr double kPatchLongLoneSlowdown = 3;
// For each limb, in halves of a limb product: finishing a sum, and one step of
// a series.
inline constexpr double kPatchCarryHalves = 4;
inline constexpr double kPatchStepHalves = 7;
// Reading a limb of a coefficient, making one of a root of unity, moving one
// word, and converting one number of a point or a value.
inline constexpr double kPatchCoefficientLimbSeconds = 4e-9;
inline constexpr double kPatchRootLimbSeconds = 40e-9;
inline constexpr double kPatchWordSeconds = 0.7e-9;
inline constexpr double kPatchNumberSeconds = 25e-9;
// Sorting a point into its box.
inline constexpr double kPatchPointSeconds = 60e-9;
// What scaling adds to a limb of a coefficient or a coordinate.
inline constexpr double kPatchScaledLimbSeconds = 15e-9;
// The first write to a byte of a table.
inline constexpr double kPatchFreshByteSeconds = 0.8e-9;
// Choosing a scheme, and a call's fixed work.
inline constexpr double kPatchChoiceSeconds = 100e-6;
inline constexpr double kPatchCallSeconds = 5e-6;
// The memory for the cells that are built at once: at least, and by the terms.
inline constexpr double kPatchBundleBytes = 128 << 20;
inline constexpr double kPatchBundleBytesPerTerm = 256;
// What a polynomial's first call keeps at most, as there may be no second.
inline constexpr double kPatchFirstKeptBytes = 256 << 20;

}  // namespace mme::tuning

#endif  // MME_NUMERIC_TUNING_H_
