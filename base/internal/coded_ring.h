// Schoolbook arithmetic in (Z/p)[t]/(v), where the element sum c_i t^i is coded
// as the integer sum c_i p^i. Throughout, v is monic and of degree 1 or more,
// and coefficients run from degree 0 up.

#ifndef MME_BASE_INTERNAL_CODED_RING_H_
#define MME_BASE_INTERNAL_CODED_RING_H_

#include <cstddef>
#include <vector>

#include "absl/types/span.h"
#include "base/number.h"

namespace mme::base_internal {

// The digits of `code` >= 0 in base p >= 2, and none for zero.
std::vector<Integer> DigitsInBase(Integer code, const Integer& p);

// The code of the polynomial with these integer coefficients, modulo (p, v).
Integer CodeModulo(std::vector<Integer> coefficients, const Integer& p,
                   absl::Span<const Integer> v);

// For p = 2: the bit pattern of v, and a *= b modulo such a pattern.
Integer BitPattern(absl::Span<const Integer> v);
void MultiplyBits(Integer& a, const Integer& b, const Integer& modulus);

class CodedRing {
 public:
  CodedRing(Integer p, std::vector<Integer> v);

  size_t degree() const { return v_.size() - 1; }

  // The number of elements.
  const Integer& order() const { return order_; }

  Integer Generator() const { return CodeModulo({0, 1}, p_, v_); }
  Integer Add(const Integer& a, const Integer& b) const;
  Integer Multiply(Integer a, const Integer& b) const;

  // For `exponent` >= 0.
  Integer Power(const Integer& a, const Integer& exponent) const;

 private:
  Integer p_;
  std::vector<Integer> v_;
  Integer order_;
  Integer v_bits_;  // For p = 2.
};

}  // namespace mme::base_internal

#endif  // MME_BASE_INTERNAL_CODED_RING_H_
