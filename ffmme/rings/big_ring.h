// The scalar ring of a BigModular domain (see word_ring.h).

#ifndef MME_FFMME_RINGS_BIG_RING_H_
#define MME_FFMME_RINGS_BIG_RING_H_

#include <gmp.h>

#include <cmath>
#include <cstdint>

#include "base/number.h"
#include "ffmme/big_modular.h"

namespace mme::ffmme_internal {

// A step of Horner's rule on big numbers: fixed, and per words^1.6.
inline constexpr double kBigHornerSeconds = 40e-9;
inline constexpr double kBigHornerWordSeconds = 5.5e-9;
// An inverse, in such steps.
inline constexpr double kBigInverseProducts = 10;

class BigRing {
 public:
  using Domain = BigModular;
  using Element = Integer;

  explicit BigRing(const BigModular& ring) : modulus_(ring.modulus) {}

  static Element Decode(const Integer& value) { return value; }
  static Integer Encode(const Element& element) { return element; }
  static void SetZero(Element& a) { a = 0; }
  static void SetOne(Element& a) { a = 1; }

  void Add(Element& a, const Element& b) const {
    a += b;
    if (a >= modulus_) a -= modulus_;
  }

  void Negate(Element& a) const {
    if (a != 0) a = modulus_ - a;
  }

  void Multiply(Element& a, const Element& b) {
    mpz_mul(Gmp(product_), Gmp(a), Gmp(b));
    mpz_tdiv_r(Gmp(a), Gmp(product_), Gmp(modulus_));
  }

  bool Invert(Element& a) const {
    return mpz_invert(Gmp(a), Gmp(a), Gmp(modulus_)) != 0;
  }

  double product_seconds() const {
    return kBigHornerSeconds + kBigHornerWordSeconds * std::pow(words(), 1.6);
  }
  double inverse_seconds() const {
    return kBigInverseProducts * product_seconds();
  }
  double element_bytes() const {
    return sizeof(Element) + sizeof(uint64_t) * (words() + 3);
  }

 private:
  double words() const { return static_cast<double>(mpz_size(Gmp(modulus_))); }

  Integer modulus_;
  Integer product_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_RINGS_BIG_RING_H_
