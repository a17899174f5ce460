// The arithmetic on a formula's constants in a finite ring.

#ifndef MME_FFMME_PROGRAM_CONSTANTS_H_
#define MME_FFMME_PROGRAM_CONSTANTS_H_

#include <gmp.h>

#include <cstdint>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/number.h"
#include "ffmme/big_modular.h"
#include "ffmme/extension.h"
#include "ffmme/modular.h"
#include "ffmme/rings/word_ring.h"
#include "formula/internal/arithmetic.h"

namespace mme::ffmme_internal {

// The value that is the sum of n ones.
inline uint64_t Ones(Modular ring, const Integer& n) {
  return mpz_fdiv_ui(Gmp(n), ring.modulus);
}
inline Integer Ones(const BigModular& ring, const Integer& n) {
  return n % ring.modulus;
}
inline Integer Ones(const Extension& ring, const Integer& n) {
  return n % ring.characteristic();
}

// Ring is the domain's scalar ring. That may hold scratch space, so products
// take a copy.
template <typename Domain, typename Ring>
class ConstantArithmetic final
    : public formula_internal::Arithmetic<typename Domain::Value> {
 public:
  using Value = typename Domain::Value;

  explicit ConstantArithmetic(const Domain& domain)
      : domain_(domain), ring_(domain) {}

  Value FromInteger(const Integer& n) const override {
    return Ones(domain_, n);
  }

  Value Add(const Value& a, const Value& b) const override {
    Element sum = ring_.Decode(a);
    ring_.Add(sum, ring_.Decode(b));
    return ring_.Encode(sum);
  }

  Value Multiply(const Value& a, const Value& b) const override {
    Element product = ring_.Decode(a);
    Ring(ring_).Multiply(product, ring_.Decode(b));
    return ring_.Encode(product);
  }

  Value Negate(const Value& a) const override {
    Element negative = ring_.Decode(a);
    ring_.Negate(negative);
    return ring_.Encode(negative);
  }

  absl::StatusOr<Value> Invert(const Value& a) const override {
    Element inverse = ring_.Decode(a);
    if (ring_.Invert(inverse)) return ring_.Encode(inverse);
    return absl::InvalidArgumentError(a == 0 ? "division by zero"
                                             : "the divisor has no inverse");
  }

  formula_internal::RingSize ring_size() const override {
    return {.element_bits = 8 * ring_.element_bytes(),
            .product_work = ring_.product_seconds() / kWordHornerSeconds};
  }

 private:
  using Element = typename Ring::Element;

  Domain domain_;
  Ring ring_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PROGRAM_CONSTANTS_H_
