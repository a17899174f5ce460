#include "formats/internal/expression/extension.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/number.h"
#include "formats/ring.h"

namespace mme::formats_internal {

std::vector<Integer> DigitsInBase(Integer code, const Integer& p) {
  std::vector<Integer> digits;
  while (code > 0) {
    mpz_tdiv_qr(Gmp(code), Gmp(digits.emplace_back()), Gmp(code), Gmp(p));
  }
  return digits;
}

Extension::Extension(const Ring& ring) : p_(ring.modulus), v_(ring.extension) {
  mpz_pow_ui(Gmp(order_), Gmp(p_), degree());
  for (size_t i = 0; p_ == 2 && i < v_.size(); ++i) {
    if (mpz_odd_p(Gmp(v_[i]))) mpz_setbit(Gmp(v_bits_), i);
  }
}

Integer Extension::Generator() const { return Reduce({0, 1}); }

Integer Extension::Add(const Integer& a, const Integer& b) const {
  if (p_ == 2) return a ^ b;
  std::vector<Integer> sum = DigitsInBase(a, p_);
  const std::vector<Integer> other = DigitsInBase(b, p_);
  sum.resize(std::max(sum.size(), other.size()));
  for (size_t i = 0; i < other.size(); ++i) sum[i] += other[i];
  return Reduce(std::move(sum));
}

Integer Extension::Multiply(const Integer& a, const Integer& b) const {
  if (p_ == 2) return MultiplyBits(a, b);
  const std::vector<Integer> left = DigitsInBase(a, p_);
  const std::vector<Integer> right = DigitsInBase(b, p_);
  std::vector<Integer> product(left.size() + right.size());
  for (size_t i = 0; i < left.size(); ++i) {
    for (size_t j = 0; left[i] != 0 && j < right.size(); ++j) {
      mpz_addmul(Gmp(product[i + j]), Gmp(left[i]), Gmp(right[j]));
    }
  }
  return Reduce(std::move(product));
}

Integer Extension::Power(const Integer& a, const Integer& exponent) const {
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

Integer Extension::Reduce(std::vector<Integer> coefficients) const {
  Integer code;
  for (size_t i = coefficients.size(); i-- > 0;) {
    Integer& top = coefficients[i];
    mpz_mod(Gmp(top), Gmp(top), Gmp(p_));
    if (i < degree()) {
      code *= p_;
      code += top;
      continue;
    }
    for (size_t j = 0; top != 0 && j < degree(); ++j) {
      mpz_submul(Gmp(coefficients[i - degree() + j]), Gmp(top), Gmp(v_[j]));
    }
  }
  return code;
}

Integer Extension::MultiplyBits(const Integer& a, const Integer& b) const {
  if (a < b) return MultiplyBits(b, a);
  Integer product;
  for (int64_t bit = BitLength(b); bit-- > 0;) {
    product <<= 1;
    if (mpz_tstbit(Gmp(product), degree())) product ^= v_bits_;
    if (mpz_tstbit(Gmp(b), bit)) product ^= a;
  }
  return product;
}

}  // namespace mme::formats_internal
