#include "base/internal/coded_ring.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/types/span.h"
#include "base/number.h"

namespace mme::base_internal {

std::vector<Integer> DigitsInBase(Integer code, const Integer& p) {
  std::vector<Integer> digits;
  while (code > 0) {
    mpz_tdiv_qr(Gmp(code), Gmp(digits.emplace_back()), Gmp(code), Gmp(p));
  }
  return digits;
}

Integer CodeModulo(std::vector<Integer> coefficients, const Integer& p,
                   absl::Span<const Integer> v) {
  const size_t degree = v.size() - 1;
  Integer code;
  for (size_t i = coefficients.size(); i-- > 0;) {
    Integer& top = coefficients[i];
    mpz_mod(Gmp(top), Gmp(top), Gmp(p));
    if (i < degree) {
      code *= p;
      code += top;
      continue;
    }
    for (size_t j = 0; top != 0 && j < degree; ++j) {
      mpz_submul(Gmp(coefficients[i - degree + j]), Gmp(top), Gmp(v[j]));
    }
  }
  return code;
}

Integer BitPattern(absl::Span<const Integer> v) {
  Integer bits;
  for (size_t i = v.size(); i-- > 0;) {
    if (mpz_odd_p(Gmp(v[i]))) mpz_setbit(Gmp(bits), i);
  }
  return bits;
}

// Horner's rule in t over the bits of b, reducing at each step.
void MultiplyBits(Integer& a, const Integer& b, const Integer& modulus) {
  const size_t degree = BitLength(modulus) - 1;
  const size_t words = DigitsOf(modulus).size();
  absl::InlinedVector<uint64_t, 16> scratch(2 * words);
  uint64_t* const factor = scratch.data();
  uint64_t* const product = factor + words;
  const uint64_t* const taps = DigitsOf(modulus).data();
  std::ranges::copy(DigitsOf(a), factor);
  const auto mask_of_bit = [](const uint64_t* bits, size_t i) {
    return -(bits[i / 64] >> i % 64 & 1);
  };
  for (size_t bit = BitLength(b); bit-- > 0;) {
    const uint64_t adds = mask_of_bit(DigitsOf(b).data(), bit);
    const uint64_t reduces = mask_of_bit(product, degree - 1);
    uint64_t carry = 0;
    for (size_t i = 0; i < words; ++i) {
      const uint64_t word = product[i];
      product[i] =
          (word << 1 | carry) ^ (factor[i] & adds) ^ (taps[i] & reduces);
      carry = word >> 63;
    }
  }
  const auto size = static_cast<mp_size_t>(words);
  std::copy_n(product, words, mpz_limbs_write(Gmp(a), size));
  mpz_limbs_finish(Gmp(a), size);
}

CodedRing::CodedRing(Integer p, std::vector<Integer> v)
    : p_(std::move(p)), v_(std::move(v)) {
  mpz_pow_ui(Gmp(order_), Gmp(p_), degree());
  if (p_ == 2) v_bits_ = BitPattern(v_);
}

Integer CodedRing::Add(const Integer& a, const Integer& b) const {
  if (p_ == 2) return a ^ b;
  std::vector<Integer> sum = DigitsInBase(a, p_);
  const std::vector<Integer> other = DigitsInBase(b, p_);
  sum.resize(std::max(sum.size(), other.size()));
  for (size_t i = 0; i < other.size(); ++i) sum[i] += other[i];
  return CodeModulo(std::move(sum), p_, v_);
}

Integer CodedRing::Multiply(Integer a, const Integer& b) const {
  if (p_ == 2) {
    MultiplyBits(a, b, v_bits_);
    return a;
  }
  const std::vector<Integer> left = DigitsInBase(std::move(a), p_);
  const std::vector<Integer> right = DigitsInBase(b, p_);
  std::vector<Integer> product(left.size() + right.size());
  for (size_t i = 0; i < left.size(); ++i) {
    for (size_t j = 0; left[i] != 0 && j < right.size(); ++j) {
      mpz_addmul(Gmp(product[i + j]), Gmp(left[i]), Gmp(right[j]));
    }
  }
  return CodeModulo(std::move(product), p_, v_);
}

Integer CodedRing::Power(const Integer& a, const Integer& exponent) const {
  Integer power = 1;
  if (a < p_) {
    mpz_powm(Gmp(power), Gmp(a), Gmp(exponent), Gmp(p_));
  } else if (a == p_ && exponent < degree()) {  // A power of t is its own code.
    mpz_pow_ui(Gmp(power), Gmp(p_), mpz_get_ui(Gmp(exponent)));
  } else {
    for (int64_t bit = BitLength(exponent); bit-- > 0;) {
      power = Multiply(power, power);
      if (mpz_tstbit(Gmp(exponent), bit)) power = Multiply(power, a);
    }
  }
  return power;
}

}  // namespace mme::base_internal
