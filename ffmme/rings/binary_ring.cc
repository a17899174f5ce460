#include "ffmme/rings/binary_ring.h"

#include <cstdint>

#include "base/internal/coded_ring.h"
#include "base/number.h"
#include "ffmme/extension.h"
#include "ffmme/rings/big_ring.h"

namespace mme::ffmme_internal {
namespace {

// A step of Horner's rule in characteristic 2, per word and bit.
constexpr double kBinaryHornerWordSeconds = 1e-9;

}  // namespace

Integer BinaryModulus(const Extension& ring) {
  return base_internal::BitPattern(ring.modulus());
}

BinaryRing::BinaryRing(const Extension& ring) : modulus_(BinaryModulus(ring)) {}

void BinaryRing::Multiply(Element& a, const Element& b) const {
  base_internal::MultiplyBits(a, b, modulus_);
}

double BinaryRing::product_seconds() const {
  return kBigHornerSeconds +
         kBinaryHornerWordSeconds *
             static_cast<double>((BitLength(modulus_) - 1) *
                                 (DigitsOf(modulus_).size() + 1));
}

double BinaryRing::element_bytes() const {
  return static_cast<double>(
      sizeof(Element) + sizeof(uint64_t) * (DigitsOf(modulus_).size() + 2));
}

}  // namespace mme::ffmme_internal
