// Interpolation in one variable, modulo a word.
//
//   // 1 + x^2
//   auto f = mme::InterpolateValues(mme::Modular{101}, {0, 1, 2}, {1, 2, 5});

#ifndef MME_FFMME_TREE_INTERPOLATE_H_
#define MME_FFMME_TREE_INTERPOLATE_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/options.h"     // IWYU pragma: export
#include "base/polynomial.h"  // IWYU pragma: export
#include "ffmme/modular.h"    // IWYU pragma: export

namespace mme {

// Returns the polynomial that takes values[i] at points[i], with a term for
// each exponent below the number n of points. Any word stands for its residue.
// Fails, naming a point, unless the difference of any two has an inverse: for a
// prime modulus, unless they are distinct. Takes O(n log^2 n) time and
// O(n log n) memory, by a product tree whatever Options::method says.
absl::StatusOr<Polynomial<uint64_t>> InterpolateValues(
    const Modular& ring, absl::Span<const uint64_t> points,
    absl::Span<const uint64_t> values, const Options& options = {});

}  // namespace mme

#endif  // MME_FFMME_TREE_INTERPOLATE_H_
