#include "ffmme/rings/binary_ring.h"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/internal/coded_ring.h"
#include "base/number.h"
#include "ffmme/extension.h"
#include "ffmme/rings/big_ring.h"

namespace mme::ffmme_internal {
namespace {

// A step of Horner's rule in characteristic 2, per word and bit.
constexpr double kBinaryHornerWordSeconds = 1e-9;

// A remainder of Euclid's algorithm, and its multiple of the operand.
struct BinaryRemainder {
  // Lowers `length` past the leading zeros.
  void Trim() {
    size_t words = (length + 63) / 64;
    while (words > 0 && bits[words - 1] == 0) --words;
    length = words == 0 ? 0 : 64 * words - std::countl_zero(bits[words - 1]);
  }

  std::vector<uint64_t> bits;
  std::vector<uint64_t> cofactor;
  size_t length;
};

// Adds b t^shift to a, which has room for it.
void AddShifted(std::vector<uint64_t>& a, const std::vector<uint64_t>& b,
                size_t shift) {
  uint64_t carry = 0;
  for (size_t i = shift / 64, j = 0; i < a.size(); ++i, ++j) {
    a[i] ^= b[j] << shift % 64 | carry;
    carry = b[j] >> 1 >> (63 - shift % 64);
  }
}

}  // namespace

Integer BinaryModulus(const Extension& ring) {
  return base_internal::BitPattern(ring.modulus());
}

BinaryRing::BinaryRing(const Extension& ring) : modulus_(BinaryModulus(ring)) {}

void BinaryRing::Multiply(Element& a, const Element& b) const {
  base_internal::MultiplyBits(a, b, modulus_);
}

// Euclid's algorithm, one bit of a quotient at a time. The degrees of each
// remainder and of the other's cofactor add up to at most that of the ring.
bool BinaryRing::Invert(Element& a) const {
  const std::vector<uint64_t> zero(DigitsOf(modulus_).size());
  const auto length = static_cast<size_t>(BitLength(modulus_));
  BinaryRemainder high = {zero, zero, length};
  BinaryRemainder low = high;
  std::ranges::copy(DigitsOf(modulus_), high.bits.begin());
  std::ranges::copy(DigitsOf(a), low.bits.begin());
  low.cofactor[0] = 1;
  for (low.Trim(); low.length > 1; std::swap(high, low)) {
    for (; high.length >= low.length; high.Trim()) {
      AddShifted(high.bits, low.bits, high.length - low.length);
      AddShifted(high.cofactor, low.cofactor, high.length - low.length);
    }
  }
  const auto size = static_cast<mp_size_t>(zero.size());
  std::ranges::copy(low.cofactor, mpz_limbs_write(Gmp(a), size));
  mpz_limbs_finish(Gmp(a), size);
  return low.length == 1;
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
