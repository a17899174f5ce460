// Decides whether an approximation is good enough for significant digits or for
// a correctly rounded double. docs/internals/error-bounds.md has the proofs.

#ifndef MME_NUMERIC_REALS_REFINE_GOALS_H_
#define MME_NUMERIC_REALS_REFINE_GOALS_H_

#include <cstddef>
#include <cstdint>
#include <optional>

#include "absl/functional/function_ref.h"
#include "absl/types/span.h"
#include "base/number.h"
#include "numeric/reals/engine.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

// A number that is less than 2^-bits from the truth.
struct Enclosure {
  absl::Span<const DyadicView> parts;
  int64_t bits;
  // At least log2 of a denominator of the true parts; infinity if none is
  // known. It is asked only for hard cases.
  absl::FunctionRef<double()> log2_denominator;
  // Whether a part is known to be zero. Likewise.
  absl::FunctionRef<bool(size_t part)> is_zero;
};

struct Goal {
  // The relative accuracy that a value most often needs to be accepted.
  int64_t relative_bits;
  // For errors: what a value that is never accepted is near.
  const char* hard_case;
  // However large its terms, no value is given up with a wider error than
  // 2^-least_bits.
  int64_t least_bits = INT64_MIN;
};

// For RoundToDigits, and for RoundToDouble.
Goal DigitsGoal(int64_t digits);
inline constexpr Goal kDoublesGoal = {55, "zero or of a tie between doubles",
                                      kSeparationBits};

// Sets the parts of `value` as RealDigits and ComplexDigits promise them, or
// returns false if that takes more bits.
bool RoundToDigits(const Enclosure& enclosure, int64_t relative_bits,
                   absl::Span<Dyadic* const> value);

// The double nearest to one part of the truth, or nothing if that takes more
// bits. Allocates only near ties, zero and the ends of the range.
std::optional<double> RoundToDouble(const Enclosure& enclosure, size_t part);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_REFINE_GOALS_H_
