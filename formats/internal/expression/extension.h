// Arithmetic in F_p[t]/(v) on the coded integers of formats/ring.h. It serves
// the few operations that reading takes, and is schoolbook.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_EXTENSION_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_EXTENSION_H_

#include <cstddef>
#include <vector>

#include "base/number.h"
#include "formats/ring.h"

namespace mme::formats_internal {

// The digits of `code` >= 0 in base p >= 2, lowest first, and none for zero.
std::vector<Integer> DigitsInBase(Integer code, const Integer& p);

class Extension {
 public:
  // `ring` has a monic extension.
  explicit Extension(const Ring& ring);

  size_t degree() const { return v_.size() - 1; }

  // The number of elements.
  const Integer& order() const { return order_; }

  Integer Generator() const;
  Integer Add(const Integer& a, const Integer& b) const;
  Integer Multiply(const Integer& a, const Integer& b) const;

  // For `exponent` >= 0.
  Integer Power(const Integer& a, const Integer& exponent) const;

 private:
  // The code of the polynomial with these integer coefficients, modulo (p, v).
  Integer Reduce(std::vector<Integer> coefficients) const;

  Integer MultiplyBits(const Integer& a, const Integer& b) const;

  Integer p_;
  std::vector<Integer> v_;
  Integer order_;
  Integer v_bits_;  // For p = 2.
};

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_EXTENSION_H_
