// Every tuned constant. They steer the planner and never change a result.
//
// Times are seconds on one Zen 5 core with AVX-512. `./dev bench topic
// planner` prints each method's measured time beside its estimate: scale a
// method's constants by that ratio.

#ifndef MME_BASE_INTERNAL_TUNING_H_
#define MME_BASE_INTERNAL_TUNING_H_

#include <cstddef>

#include "base/simd_path.h"

namespace mme::tuning {

// The work in one chunk of a parallel loop.
inline constexpr double kChunkSeconds = 250e-6;

// The least time of a call on the vector kernel, and of one that also builds
// transforms or takes several steps.
inline constexpr double kLeastKernelSeconds = 5e-6;
inline constexpr double kLeastCompoundSeconds = 15e-6;

// One product of 52-bit limbs in one lane, added to a sum.
constexpr double LimbProductSeconds(SimdPath path) {
  switch (path) {
    case SimdPath::kAvx512:
      return 0.040e-9;
    case SimdPath::kAvx2:
      return 0.13e-9;
    case SimdPath::kPortable:
      break;
  }
  return 0.40e-9;
}

// The same for a carry-less product of 64-bit words.
constexpr double CarrylessProductSeconds(SimdPath path) {
  if (path == SimdPath::kAvx512) return 0.16e-9;
  return path == SimdPath::kAvx2 ? 0.7e-9 : 12e-9;
}

// Horner's rule: a step modulo a word, a term of a dot product, and walking
// past a sparse term.
inline constexpr double kWordHornerSeconds = 4e-9;
inline constexpr double kWordDotSeconds = 0.5e-9;
inline constexpr double kSparseHornerTermSeconds = 6e-9;
// A step on big numbers: fixed, per words^1.6 modulo a number, and per word and
// bit in characteristic 2.
inline constexpr double kBigHornerSeconds = 40e-9;
inline constexpr double kBigHornerWordSeconds = 5.5e-9;
inline constexpr double kBinaryHornerWordSeconds = 1e-9;

// The bilinear kernel over finite rings. A cell's cost by Winograd's inner
// product, in limb products; moving a word into or out of the lanes; reading
// one from main memory; and making a ring's constants.
inline constexpr double kWinogradShare = 0.58;
inline constexpr double kLaneWordSeconds = 1.5e-9;
inline constexpr double kMemoryWordSeconds = 0.5e-9;
inline constexpr double kLaneRingSeconds = 2e-6;
// Reading or making a big number, and taking one digit of an extension's code.
inline constexpr double kIntegerSeconds = 12e-9;
inline constexpr double kCodeDigitSeconds = 8e-9;

// Grids: making a fibre a polynomial of its own, and one step's plan.
inline constexpr double kFibreSeconds = 400e-9;
inline constexpr double kGridStepSeconds = 7e-6;

// A product of big integers, per byte and squared logarithm of the bytes.
inline constexpr double kPackedProductSeconds = 0.1e-9;

// The lifting methods: one round's basis, one number modulo one small modulus,
// and one cell of a table.
inline constexpr double kLiftRoundSeconds = 30e-6;
inline constexpr double kLiftResidueSeconds = 2e-9;
inline constexpr double kLiftCellSeconds = 5e-9;

// The methods on curves: a product in a small field, with its addition.
inline constexpr double kSmallFieldSeconds = 1e-9;

// Heterogeneous bases for n points: per n^2.5, and the small nodes' work per
// point in that unit. Their reductions: per term and squared logarithm.
inline constexpr double kPlaneBasisSeconds = 18e-9;
inline constexpr double kPlaneBasisNodeProducts = 5000;
inline constexpr double kPlaneReductionSeconds = 0.5e-9;

// The bilinear layout. Multiplying a row's sum by its monomial, in products of
// two monomials and in cells of a block; and an entry of a run, in such cells.
inline constexpr double kRowSumProducts = 1.5;
inline constexpr double kRowSumCells = 6;
inline constexpr double kRunEntryCells = 2.5;
// Building one: once, per term and per partial product.
inline constexpr double kLayoutSeconds = 3e-6;
inline constexpr double kLayoutTermSeconds = 18e-9;
inline constexpr double kLayoutNodeSeconds = 240e-9;
// From here on, a sparse layout is built before its time is estimated, and so
// is paid for whichever method wins. It costs about 30 points of `horner`.
inline constexpr size_t kPointsWorthALayout = 64;

// Methods on transforms: `./dev bench topic fast_methods` prints their times
// beside their estimates.
//
// A transform modulo one prime: for the call, per word, per word and level, and
// per word and doubling beyond the words that stay in the cache.
inline constexpr double kTransformCallSeconds = 35e-9;
inline constexpr double kTransformWordSeconds = 0.25e-9;
inline constexpr double kTransformLevelSeconds = 0.045e-9;
inline constexpr double kTransformSpillSeconds = 0.06e-9;
inline constexpr size_t kTransformCachedWords = size_t{1} << 13;
constexpr double TransformSlowness(SimdPath path) {
  if (path == SimdPath::kAvx512) return 1;
  return path == SimdPath::kAvx2 ? 4.8 : 16;
}
// Finding a prime and its roots.
inline constexpr double kTransformPrimeSeconds = 4e-6;
// The first write to a byte of a large allocation.
inline constexpr double kFreshByteSeconds = 0.25e-9;
// Outside the vector lanes: a product modulo a word, and spreading or summing a
// word of a bundle.
inline constexpr double kScalarProductSeconds = 2e-9;
inline constexpr double kBundleWordSeconds = 1e-9;
// The low levels of product trees are merged into bundles of this many words,
// subtrees of this many are one task, and spectra up to these bytes are kept.
inline constexpr size_t kTreeTileWords = 512;
inline constexpr size_t kSubtreeWords = size_t{1} << 14;
inline constexpr double kKeptSpectraBytes = 16 << 20;
// Placing a monomial among the baby steps and giant steps, and a term that
// shares the place of an earlier one.
inline constexpr double kScheduleTermSeconds = 25e-9;
inline constexpr double kScheduleRepeatSeconds = 4e-9;
// Grouping, gathering and weighing a point of nusken-ziegler.
inline constexpr double kBlockPointSeconds = 30e-9;
// A cell of its matrix, in limb products; and transforming a byte of it.
inline constexpr double kMatrixCellShare = 1.5;
inline constexpr double kMatrixByteSeconds = 0.15e-9;
// Evaluating an inner polynomial of a composition, per point and digit.
inline constexpr double kProgressionPointSeconds = 30e-9;
// Planning the points that share a coordinate, and sorting a term for that.
inline constexpr double kSubstitutionSeconds = 10e-6;
inline constexpr double kSubstitutionTermSeconds = 60e-9;
// What is left of a sparse term costs a point this many limb products.
inline constexpr double kSparseTermProducts = 100;
// A step of a transform is spread over threads from this many words.
inline constexpr size_t kSpreadTransformWords = size_t{1} << 18;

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

#endif  // MME_BASE_INTERNAL_TUNING_H_
