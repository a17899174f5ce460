// Reads a polynomial in one variable off its value at a large base, as the
// digits of that value (Huang and Gao, Algorithms 2.8 and 2.14).

#ifndef MME_INTERP_INTERNAL_DIGITS_H_
#define MME_INTERP_INTERNAL_DIGITS_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/number.h"

namespace mme::interp_internal {

// Nothing if the data do not fit what was assumed, which another try may mend.
// A failed status ends the whole call.
template <typename T>
using Attempt = absl::StatusOr<std::optional<T>>;

struct Digit {
  uint64_t degree;
  Rational coefficient;

  friend bool operator==(const Digit&, const Digit&) = default;
};

// The nonzero terms, by falling degree.
using Digits = std::vector<Digit>;

// The base 2^bits, for coefficients that are at least `gap` from zero and from
// any other value that they could have.
struct Radix {
  int64_t bits;
  Rational gap;
};

// The least base of at least 4 size / gap + 1, for coefficients up to `size`.
// Theorem 2.1 needs only half of that. The slack pays for rounding, and a power
// of two turns each product by a power of the base into a shift.
Radix RadixFor(const Rational& size, const Rational& gap);

// The open interval from low/scale to high/scale. It is no wider than the gap.
struct Window {
  Integer low;
  Integer high;
  Integer scale;
};

// The first multiple of 1/denominator in `window`, if any.
std::optional<Rational> MultipleIn(const Window& window,
                                   const Integer& denominator);

// Gives the value in the window that the coefficient of x^degree may take.
using DigitReader = absl::FunctionRef<std::optional<Rational>(
    uint64_t degree, const Window& window)>;

inline constexpr uint64_t kPeeledDigits = 32;

// The polynomial whose value at the base is `value`, if `reader` has one. Peels
// terms off pieces of up to `peeled_digits` >= 1 digits, and splits longer
// ones. For n bits it costs O(n log n) if the denominators have a small common
// multiple, and O(M(n) log^2 n) at worst.
Attempt<Digits> ReadDigits(const Rational& value, const Radix& radix,
                           DigitReader reader,
                           const base_internal::Context& context,
                           uint64_t peeled_digits = kPeeledDigits);

// The exact value at any point.
Rational ValueAt(const Digits& digits, const Integer& x);

}  // namespace mme::interp_internal

#endif  // MME_INTERP_INTERNAL_DIGITS_H_
