// The scalar ring of a Modular domain.
//
// Plain methods are written once, over a scalar ring. One is made from its
// domain, may hold scratch space, so that each thread needs its own, and has:
//
//   using Element = ...;
//   Element Decode(const Value&);           // Of a reduced value.
//   Value Encode(const Element&);
//   void SetZero(Element&);
//   void SetOne(Element&);
//   void Add(Element&, const Element&);
//   void Negate(Element&);
//   void Multiply(Element&, const Element&);  // The two may be the same.
//   bool Invert(Element&);                    // A non-unit becomes anything.
//   double product_seconds() const;           // With one addition.
//   double inverse_seconds() const;
//   double element_bytes() const;

#ifndef MME_FFMME_RINGS_WORD_RING_H_
#define MME_FFMME_RINGS_WORD_RING_H_

#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "crt/word_modulus.h"
#include "ffmme/modular.h"

namespace mme::ffmme_internal {

// A step of Horner's rule modulo a word, and an inverse for each of its bits.
inline constexpr double kWordHornerSeconds = 4e-9;
inline constexpr double kWordInverseBitSeconds = 2.5e-9;

class WordRing {
 public:
  using Domain = Modular;
  using Element = uint64_t;

  explicit WordRing(Modular ring) : modulus_(ring.modulus) {}
  explicit WordRing(const WordModulus& modulus) : modulus_(modulus) {}

  static Element Decode(uint64_t value) { return value; }
  static uint64_t Encode(Element element) { return element; }
  static void SetZero(Element& a) { a = 0; }
  static void SetOne(Element& a) { a = 1; }
  void Add(Element& a, Element b) const { a = modulus_.Add(a, b); }
  void Negate(Element& a) const { a = modulus_.Negate(a); }
  void Multiply(Element& a, Element b) const { a = modulus_.Multiply(b, a); }

  bool Invert(Element& a) const {
    const std::optional<uint64_t> inverse = modulus_.Inverse(a);
    a = inverse.value_or(0);
    return inverse.has_value();
  }

  // floor(b 2^64 / M), which halves the latency of products by the residue b.
  uint64_t Quotient(Element b) const {
    return static_cast<uint64_t>((Wide{b} << 64) / modulus_.value());
  }

  // Shoup's product. With a * quotient = q 2^64 + f, the remainder R = a b - q
  // M has f M / 2^64 <= R < f M / 2^64 + M. So R - M, taken modulo 2^64, is
  // above f exactly if it is negative.
  void Multiply(Element& a, Element b, uint64_t quotient) const {
    const Wide scaled = Wide{a} * quotient;
    const uint64_t m = modulus_.value();
    const uint64_t rest = a * b - m - static_cast<uint64_t>(scaled >> 64) * m;
    a = rest +
        (m & -static_cast<uint64_t>(rest > static_cast<uint64_t>(scaled)));
  }

  // Adds a[0] b[0] + a[1] b[1] + ..., reducing once.
  void AddDotProduct(Element& sum, const Element* a, const Element* b,
                     size_t count) const {
    Wide low = sum;
    uint64_t carries = 0;  // Below count * modulus^2 / 2^128 + 1, so a residue.
    for (size_t i = 0; i < count; ++i) {
      carries += __builtin_add_overflow(low, Wide{a[i]} * b[i], &low) ? 1 : 0;
    }
    sum = modulus_.Reduce(
        modulus_.Reduce(carries, static_cast<uint64_t>(low >> 64)),
        static_cast<uint64_t>(low));
  }

  static double product_seconds() { return kWordHornerSeconds; }
  double inverse_seconds() const {
    return kWordInverseBitSeconds *
           static_cast<double>(std::bit_width(modulus_.value()));
  }
  static double element_bytes() { return sizeof(Element); }

 private:
  using Wide = WordModulus::Wide;

  WordModulus modulus_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_RINGS_WORD_RING_H_
