// The finite set of values that the coefficients of a real polynomial may take.

#ifndef MME_INTERP_INTERNAL_ALPHABET_H_
#define MME_INTERP_INTERNAL_ALPHABET_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "base/internal/context.h"
#include "base/number.h"
#include "interp/internal/digits.h"

namespace mme::interp_internal {

class Alphabet {
 public:
  // The fractions within two positive bounds.
  static Alphabet Bounded(const Rational& size, const Integer& max_denominator);

  // These and zero.
  static Alphabet Listed(std::vector<Rational> members);

  // Bounds on the members' absolute values and denominators.
  const Rational& size() const { return size_; }
  const Integer& max_denominator() const { return max_denominator_; }

  // The base at which a polynomial over this alphabet can be read.
  const Radix& radix() const { return radix_; }

  // The member in a window: Algorithms 2.7 and 2.13 of Huang and Gao.
  std::optional<Rational> MemberIn(const Window& window) const;

  // The polynomial over this alphabet with `value` at that base, if any.
  Attempt<Digits> Read(const Rational& value,
                       const base_internal::Context& context,
                       uint64_t peeled_digits = kPeeledDigits) const;

 private:
  Alphabet() = default;

  Rational size_;
  Integer max_denominator_ = 1;
  Radix radix_;
  std::vector<Rational> members_;  // Rising; empty unless listed.
};

}  // namespace mme::interp_internal

#endif  // MME_INTERP_INTERNAL_ALPHABET_H_
