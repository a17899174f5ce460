// The scalar ring of an Extension of characteristic 2 (see word_ring.h).

#ifndef MME_FFMME_RINGS_BINARY_RING_H_
#define MME_FFMME_RINGS_BINARY_RING_H_

#include "base/number.h"
#include "ffmme/extension.h"

namespace mme::ffmme_internal {

// The bit pattern of the ring's modulus.
Integer BinaryModulus(const Extension& ring);

// An element is its own code.
class BinaryRing {
 public:
  using Element = Integer;

  explicit BinaryRing(const Extension& ring);

  static Element Decode(const Integer& value) { return value; }
  static Integer Encode(const Element& element) { return element; }
  static void SetZero(Element& a) { a = 0; }
  static void SetOne(Element& a) { a = 1; }
  static void Add(Element& a, const Element& b) { a ^= b; }
  static void Negate(Element& /*a*/) {}
  void Multiply(Element& a, const Element& b) const;
  bool Invert(Element& a) const;
  double product_seconds() const;
  double inverse_seconds() const { return 4 * product_seconds(); }
  double element_bytes() const;

 private:
  Integer modulus_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_RINGS_BINARY_RING_H_
