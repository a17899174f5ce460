#ifndef MME_NUMERIC_PATCHES_TUNING_H_
#define MME_NUMERIC_PATCHES_TUNING_H_

namespace mme::tuning {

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

#endif  // MME_NUMERIC_PATCHES_TUNING_H_
