#ifndef MME_FFMME_NTT_FAST_TUNING_H_
#define MME_FFMME_NTT_FAST_TUNING_H_

#include <cstddef>

#include "base/simd_path.h"

namespace mme::tuning {

// Methods on transforms: `./dev bench topic fast_methods` prints their times
// beside their estimates.
//
// A transform modulo one prime: for the call, per word, per word and level, and
// per word and doubling beyond the words that stay in the cache.
inline constexpr double kTransformCallSeconds = 25e-9;
inline constexpr double kTransformWordSeconds = 0.25e-9;
inline constexpr double kTransformLevelSeconds = 0.045e-9;
inline constexpr double kTransformSpillSeconds = 0.03e-9;
inline constexpr size_t kTransformCachedWords = size_t{1} << 14;
constexpr double TransformSlowness(SimdPath path) {
  if (path == SimdPath::kAvx512) return 1;
  return path == SimdPath::kAvx2 ? 3 : 10;
}
// Finding a prime and its roots.
inline constexpr double kTransformPrimeSeconds = 8e-6;
// The first write to a byte of a large allocation.
inline constexpr double kFreshByteSeconds = 0.25e-9;
// One product of words modulo a third, outside the vector lanes.
inline constexpr double kScalarProductSeconds = 2e-9;
// The low levels of product trees are merged into bundles of this many words,
// subtrees of this many are one task, and spectra up to these bytes are kept.
inline constexpr size_t kTreeTileWords = 512;
inline constexpr size_t kSubtreeWords = size_t{1} << 14;
inline constexpr double kKeptSpectraBytes = 16 << 20;
// Placing a term among the baby steps and giant steps.
inline constexpr double kScheduleTermSeconds = 25e-9;
// Grouping, gathering and weighing a point of nusken-ziegler.
inline constexpr double kBlockPointSeconds = 50e-9;
// A cell of its matrix, in limb products; and transforming a byte of it.
inline constexpr double kMatrixCellShare = 1.5;
inline constexpr double kMatrixByteSeconds = 0.15e-9;
// Evaluating an inner polynomial of a composition, per point and digit.
inline constexpr double kProgressionPointSeconds = 30e-9;
// Planning the points that share a coordinate.
inline constexpr double kSubstitutionSeconds = 10e-6;

}  // namespace mme::tuning

#endif  // MME_FFMME_NTT_FAST_TUNING_H_
