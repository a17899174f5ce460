// All that the refinement knows of the values before it evaluates them: their
// likely size, their denominators and the parts that vanish. All are read off
// the terms.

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

// The guesses for a first round.
struct Guesses {
  int64_t usual;             // The size of most values.
  std::vector<Guess> large;  // The rising points that are far larger.
};

// Any number of threads may use one at once.
class TermBounds {
 public:
  explicit TermBounds(RealSystem system) : system_(std::move(system)) {}

  const RealSystem& system() const { return system_; }
  size_t polynomials() const { return system_.size(); }
  bool Occurs(size_t v) const { return system_.shape().degrees()[v] > 0; }

  // For a whole set. Fails on an invalid coefficient.
  absl::StatusOr<Guesses> GuessSizes(
      const RealPoints& points, const base_internal::Context& context) const;

  // For estimates: in about how many steps of `step` bits the values of a short
  // system lie that are far below 2^usual.
  double CountSmallSizes(const RealPoints& points, int64_t usual,
                         double step) const;

  // For each point, an upper bound on log2 of the terms of polynomial j, which
  // is minus infinity if they are all zero. Points of like size share one look
  // at the terms, unless the bounds must be `close`.
  absl::StatusOr<std::vector<double>> Log2LargestTerms(
      const RealPoints& points, size_t j, bool close,
      const base_internal::Context& context) const;

  // As Enclosure has these two, for polynomial j at a point of any kind. A
  // value that is closer to zero than its denominator allows is zero.
  double Log2Denominator(const RealPoints& points, size_t point,
                         size_t j) const;
  bool IsZeroPart(const RealPoints& points, size_t point, size_t j,
                  size_t part) const;

 private:
  // Whether a quick look shows a term near 2^size in each polynomial.
  bool SeemsToReach(const RealPoints& points, int64_t size) const;

  absl::StatusOr<std::vector<Guess>> GuessLarge(
      const RealPoints& points, double allowed,
      const base_internal::Context& context) const;

  RealSystem system_;
  base_internal::Memo memo_;
  base_internal::Memo parts_{32, 0};  // By the axes that a point lies on.
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_REFINE_TERM_BOUNDS_H_
