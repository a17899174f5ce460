#include "ffmme/published/lifting/ring_lift.h"

#include <gmp.h>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "base/number.h"
#include "ffmme/published/lifting/round.h"
#include "ffmme/rings/radix.h"

namespace mme::ffmme_internal {

RingLift::RingLift(const BigModular& ring, const Support& support)
    : characteristic_(ring.modulus),
      element_bits_(Log2(ring.modulus)),
      value_bits_(ValueBits(support, element_bits_, element_bits_)) {}

// A value's coefficients sum to its value at z = 1, where an element of degree
// below k is below k r. A term multiplies at most total_degree + 1 elements.
RingLift::RingLift(const Extension& ring, const Support& support)
    : characteristic_(ring.characteristic()), extension_(ring) {
  const auto k = static_cast<double>(ring.degree());
  const double sum_bits = std::log2(k) + Log2(characteristic_);
  digit_bits_ = std::ceil(ValueBits(support, sum_bits, sum_bits)) + 1;
  element_bits_ = digit_bits_ * k;
  value_bits_ =
      digit_bits_ *
      ((k - 1) * (static_cast<double>(support.total_degree()) + 1) + 1);
}

Integer RingLift::Up(const Integer& element) const {
  if (!extension_.has_value()) return element;
  Integer lifted;
  JoinCode(extension_->Decode(element),
           Integer(1) << static_cast<size_t>(digit_bits_), lifted);
  return lifted;
}

Integer RingLift::Down(const Integer& value) const {
  if (!extension_.has_value()) return value % characteristic_;
  const auto bits = static_cast<size_t>(digit_bits_);
  const absl::Span<const uint64_t> words = DigitsOf(value);
  std::vector<Integer> digits((BitLength(value) + bits - 1) / bits);
  for (size_t i = 0; i < digits.size(); ++i) {
    const auto around = words.subspan(i * bits / 64, bits / 64 + 2);
    mpz_import(Gmp(digits[i]), around.size(), -1, sizeof(uint64_t), 0, 0,
               around.data());
    digits[i] >>= i * bits % 64;
    mpz_fdiv_r_2exp(Gmp(digits[i]), Gmp(digits[i]), bits);
  }
  return extension_->Encode(digits);
}

}  // namespace mme::ffmme_internal
