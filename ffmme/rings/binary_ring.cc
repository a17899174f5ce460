#include "ffmme/rings/binary_ring.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "absl/types/span.h"
#include "base/number.h"
#include "ffmme/extension.h"
#include "ffmme/rings/big_ring.h"

namespace mme::ffmme_internal {
namespace {

// A step of Horner's rule in characteristic 2, per word and bit.
constexpr double kBinaryHornerWordSeconds = 1e-9;

}  // namespace

Integer BinaryModulus(const Extension& ring) {
  Integer bits = 0;
  for (size_t i = ring.degree() + 1; i-- > 0;) {
    if (ring.modulus()[i] != 0) mpz_setbit(Gmp(bits), i);
  }
  return bits;
}

BinaryRing::BinaryRing(const Extension& ring)
    : degree_(ring.degree()),
      factor_(degree_ / 64 + 1),
      product_(factor_.size()) {
  const Integer bits = BinaryModulus(ring);
  modulus_.assign(DigitsOf(bits).begin(), DigitsOf(bits).end());
}

// Horner's rule in t over the bits of b, reducing at each step.
void BinaryRing::Multiply(Element& a, const Element& b) {
  const size_t words = product_.size();
  std::fill(std::ranges::copy(DigitsOf(a), factor_.begin()).out, factor_.end(),
            0);
  std::ranges::fill(product_, 0);
  const auto mask_of_bit = [](const uint64_t* bits, size_t i) {
    return -(bits[i / 64] >> i % 64 & 1);
  };
  for (size_t bit = BitLength(b); bit-- > 0;) {
    const uint64_t adds = mask_of_bit(DigitsOf(b).data(), bit);
    const uint64_t reduces = mask_of_bit(product_.data(), degree_ - 1);
    uint64_t carry = 0;
    for (size_t i = 0; i < words; ++i) {
      const uint64_t word = product_[i];
      product_[i] =
          (word << 1 | carry) ^ (factor_[i] & adds) ^ (modulus_[i] & reduces);
      carry = word >> 63;
    }
  }
  const auto size = static_cast<mp_size_t>(words);
  std::ranges::copy(product_, mpz_limbs_write(Gmp(a), size));
  mpz_limbs_finish(Gmp(a), size);
}

double BinaryRing::product_seconds() const {
  return kBigHornerSeconds +
         kBinaryHornerWordSeconds *
             static_cast<double>(degree_ * (product_.size() + 1));
}

double BinaryRing::element_bytes() const {
  return static_cast<double>(sizeof(Element) +
                             sizeof(uint64_t) * (product_.size() + 2));
}

}  // namespace mme::ffmme_internal
