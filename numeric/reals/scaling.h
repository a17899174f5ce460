// Brings points of any size into the unit box.
//
// For a group of points with |x_i| <= s_i, a method evaluates the polynomial
// with the coefficients c s^e at the points x / s. It needs as many more bits
// as the largest of those coefficients has.

#ifndef MME_NUMERIC_REALS_SCALING_H_
#define MME_NUMERIC_REALS_SCALING_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "numeric/reals/inputs.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

// Scaled coordinates have log2 |x / s| <= kBoxSlack / system.TotalDegree(). So
// rounded points on the unit circle need no scaling, and no monomial passes
// 2^kBoxSlack < 1.19.
inline constexpr double kBoxSlack = 0.25;

// No coefficient, monomial or accuracy passes 2^kMaxLog2Size, so that sums of
// binary exponents stay far from overflow.
inline constexpr double kMaxLog2Size = 0x1p56;

// The most bits that a method may be asked to work with. It leaves room for
// every method's guard bits.
inline constexpr double kMaxPrecision = kMaxRealBits - 1024;

// The least b with `terms` <= 2^b.
int64_t SumBitsOf(double terms);

// The failure of a point whose terms pass one of those limits.
absl::Status TooManyBitsAt(const RealPoints& points, size_t point, double bits);

// The scale s with 1 / s = multiplier * 2^exponent.
struct Scale {
  uint64_t multiplier = 1;  // At most 2^53.
  int64_t exponent = 0;
  double log2_bound = 0;  // At least log2 s.

  bool is_one() const { return multiplier == 1 && exponent == 0; }
  friend bool operator==(const Scale&, const Scale&) = default;
};

// Points that share their scales.
struct PointGroup {
  size_t size = 0;
  // Rising indices into the points, or empty if the group has them all.
  std::vector<size_t> members;
  // One per variable. Nearby boxes get equal scales, so tables can be kept. A
  // variable of degree 0 has scale 1 whatever its size, and must not be read.
  std::vector<Scale> scales;
  // An upper bound on log2 |c s^e| over all terms, from the degrees alone where
  // that is good enough for an estimate. Minus infinity for a zero system.
  double log2_largest_term = 0;

  size_t point(size_t i) const { return members.empty() ? i : members[i]; }
};

// The seconds that a method takes on `points` points, tables included, if the
// largest term is 2^precision times the error allowed.
using GroupSeconds = absl::FunctionRef<double(size_t points, double precision)>;

// Splits the points so that large ones do not slow the rest, wherever `seconds`
// says that it pays. Takes a few nanoseconds per coordinate in the unit box,
// on all threads. Fails on an invalid number, and if a precision would pass
// kMaxRealBits.
absl::StatusOr<std::vector<PointGroup>> GroupBySize(
    const RealSystem& system, const RealPoints& points, int64_t bits,
    const base_internal::Context& context, GroupSeconds seconds);

// An integer E with |c s^e| <= 2^E for all terms, and E >= -bits - 128. It is
// close to the least. Linear time unless all scales are 1.
absl::StatusOr<int64_t> TermExponent(const RealSystem& system,
                                     absl::Span<const Scale> scales,
                                     int64_t bits);

// For estimates: log2 of the largest term over the error allowed, and at least
// 0, at up to 16 points that are spread over the set.
absl::StatusOr<std::vector<double>> SamplePrecisions(const RealSystem& system,
                                                     const RealPoints& points,
                                                     int64_t bits);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_SCALING_H_
