// The scalar ring of an Extension (see word_ring.h): polynomials over the
// scalar ring Base, with schoolbook products.

#ifndef MME_FFMME_RINGS_QUOTIENT_RING_H_
#define MME_FFMME_RINGS_QUOTIENT_RING_H_

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "base/number.h"
#include "ffmme/extension.h"
#include "ffmme/rings/big_ring.h"
#include "ffmme/rings/binary_ring.h"
#include "ffmme/rings/inverse.h"
#include "ffmme/rings/radix.h"
#include "ffmme/rings/word_ring.h"

namespace mme::ffmme_internal {

template <typename Base>
class QuotientRing {
 public:
  using Digit = typename Base::Element;
  using Element = std::vector<Digit>;

  explicit QuotientRing(const Extension& ring)
      : ring_(ring),
        characteristic_(static_cast<Digit>(ring.characteristic())),
        base_(typename Base::Domain{characteristic_}),
        degree_(ring.degree()) {
    for (size_t i = 0; i < degree_; ++i) {
      if (ring.modulus()[i] == 0) continue;
      taps_.emplace_back(
          i, characteristic_ - static_cast<Digit>(ring.modulus()[i]));
    }
  }

  Element Decode(const Integer& code) const {
    Element element(degree_);
    SplitCode(code, characteristic_, absl::MakeSpan(element));
    return element;
  }

  Integer Encode(const Element& element) const {
    Integer code;
    JoinCode(element, characteristic_, code);
    return code;
  }

  void SetZero(Element& a) const { a.assign(degree_, Digit(0)); }

  void SetOne(Element& a) const {
    SetZero(a);
    a[0] = 1;
  }

  void Add(Element& a, const Element& b) const {
    for (size_t i = 0; i < degree_; ++i) base_.Add(a[i], b[i]);
  }

  void Negate(Element& a) const {
    for (Digit& digit : a) base_.Negate(digit);
  }

  void Multiply(Element& a, const Element& b) {
    product_.assign(2 * degree_ - 1, Digit(0));
    for (size_t i = 0; i < degree_; ++i) {
      for (size_t j = 0; j < degree_; ++j) AddProduct(i + j, a[i], b[j]);
    }
    for (size_t i = degree_ - 1; i-- > 0;) {
      for (const auto& [position, tap] : taps_) {
        AddProduct(i + position, product_[degree_ + i], tap);
      }
    }
    std::swap_ranges(a.begin(), a.end(), product_.begin());
  }

  bool Invert(Element& a) const {
    const std::optional<Integer> inverse = InverseIn(ring_, Encode(a));
    if (inverse) a = Decode(*inverse);
    return inverse.has_value();
  }

  double inverse_seconds() const {
    const auto degree = static_cast<double>(degree_);
    return 2 * (degree + 4) * (degree + 4) *
           std::max(kBigHornerSeconds, base_.product_seconds());
  }

  double product_seconds() const {
    return base_.product_seconds() *
           static_cast<double>(degree_ * (degree_ + taps_.size()) + 8);
  }

  double element_bytes() const {
    return 2 * sizeof(Element) +
           base_.element_bytes() * static_cast<double>(degree_);
  }

 private:
  void AddProduct(size_t position, const Digit& a, const Digit& b) {
    term_ = a;
    base_.Multiply(term_, b);
    base_.Add(product_[position], term_);
  }

  Extension ring_;
  Digit characteristic_;
  Base base_;
  size_t degree_;
  // t^degree is the sum of second * t^first.
  std::vector<std::pair<size_t, Digit>> taps_;
  Element product_;
  Digit term_{};
};

// Returns visit.template operator()<Ring>() for the scalar ring that suits.
template <typename Visit>
auto WithScalarRing(const Extension& ring, Visit visit) {
  if (ring.characteristic() == 2) {
    return visit.template operator()<BinaryRing>();
  }
  if (BitLength(ring.characteristic()) <= 64) {
    return visit.template operator()<QuotientRing<WordRing>>();
  }
  return visit.template operator()<QuotientRing<BigRing>>();
}

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_RINGS_QUOTIENT_RING_H_
