// The caller's black box, held to the bounds and the memory budget.

#ifndef MME_INTERP_INTERNAL_BOX_H_
#define MME_INTERP_INTERNAL_BOX_H_

#include <cstdint>
#include <random>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "interp/internal/alphabet.h"
#include "interp/interpolate.h"

namespace mme::interp_internal {

using Result = Polynomial<GaussianRational>;

// The failure for a box that is no polynomial within the bounds, as `symptom`
// shows.
absl::Status Misfit(absl::string_view symptom);

// Refers to its arguments, which must be valid and outlive it.
class Box {
 public:
  Box(const BlackBox<GaussianRational>& box, const InterpolationBounds& bounds,
      const base_internal::Context& context, uint64_t seed, int checks);

  const InterpolationBounds& bounds() const { return bounds_; }
  const base_internal::Context& context() const { return context_; }

  // Holds the real and the imaginary part of every coefficient. All points are
  // real, so the two parts are real polynomials that are read one by one.
  const Alphabet& alphabet() const { return alphabet_; }

  // Fails unless a point with coordinates of that many bits fits the memory,
  // with any value that the bounds allow there.
  absl::Status CheckRoom(double coordinate_bits) const;

  // The value at `point`. Fails as CheckRoom and the box do, and if no
  // polynomial within the bounds has a value of that size or denominator.
  absl::StatusOr<GaussianRational> Ask(absl::Span<const Integer> point) const;

  // Whether the box agrees with `candidate` at random points. If the box is
  // another polynomial within the degree bound, or of no higher degree, each
  // point misses that with probability below 2^-23. Fails as Ask does.
  absl::StatusOr<bool> Verify(const Result& candidate);

  // The bits of those points' coordinates, for a candidate of this degree.
  int CheckBits(uint64_t degree) const;

  // A random prime from `least` to twice that, for 2 <= least <= 2^62.
  uint64_t DrawPrime(uint64_t least);

 private:
  // Bounds on log2 of a value's size and denominator; the first needs a degree.
  double ValueBits(double coordinate_bits) const;
  double DenominatorBits() const;

  absl::Status CheckMemory(double value_bits, double point_bits) const;

  const BlackBox<GaussianRational>& box_;
  const InterpolationBounds& bounds_;
  const base_internal::Context& context_;
  const Alphabet alphabet_;
  std::mt19937_64 random_;
  const int checks_;  // As in InterpolationOptions.
};

}  // namespace mme::interp_internal

#endif  // MME_INTERP_INTERNAL_BOX_H_
