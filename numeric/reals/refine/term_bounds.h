// All that the refinement knows of the values before it evaluates them: their
// likely size and their denominators. Both are read off the terms.

#ifndef MME_NUMERIC_REALS_REFINE_TERM_BOUNDS_H_
#define MME_NUMERIC_REALS_REFINE_TERM_BOUNDS_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal {

// A guess that may be off by this many bits is worth a look at every term. It
// passes the range of doubles, so an underflow is settled before that.
inline constexpr int64_t kScannedBits = 2048;

inline int64_t ToSize(double log2_size) {
  return static_cast<int64_t>(
      std::ceil(std::clamp(log2_size, -kMaxLog2Size, kMaxLog2Size)));
}

// A point whose values are guessed to be near 2^size.
struct Guess {
  size_t point;
  int64_t size;
};

// Any number of threads may use one at once.
class TermBounds {
 public:
  explicit TermBounds(RealSystem system) : system_(std::move(system)) {}

  size_t polynomials() const { return system_.size(); }
  bool Occurs(size_t v) const { return system_.shape().degrees()[v] > 0; }

  // The size of most values in the unit box.
  absl::StatusOr<int64_t> UsualSize() const;

  // The guesses for the points that are far larger.
  absl::StatusOr<std::vector<Guess>> GuessLarge(
      const RealPoints& points, const base_internal::Context& context) const;

  // A closer guess for polynomial j where log2 |x_i| <= log2_sizes[i], in
  // linear time. Minus infinity if the value is known to be zero.
  double Log2Size(size_t j, absl::Span<const double> log2_sizes) const {
    return system_.Log2LargestTerm(j, log2_sizes);
  }

  // As Enclosure has these two, for polynomial j at a point of any kind. A
  // value that is closer to zero than its denominator allows is zero.
  double Log2Denominator(const RealPoints& points, size_t point,
                         size_t j) const;
  bool IsReal(const RealPoints& points, size_t point, size_t j) const;

 private:
  RealSystem system_;
  base_internal::Memo memo_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_REFINE_TERM_BOUNDS_H_
