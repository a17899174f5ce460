// A field that is small enough for tables of logarithms.

#ifndef MME_FFMME_CURVES_SMALL_FIELD_H_
#define MME_FFMME_CURVES_SMALL_FIELD_H_

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "ffmme/extension.h"

namespace mme::ffmme_internal {

// A product in a small field, with its addition.
inline constexpr double kSmallFieldSeconds = 1e-9;

// The least b >= 1 with p^b > bound.
size_t DegreeAbove(uint64_t p, double bound);

// Elements are the codes of Extension::OfDegree(p, degree), so those below p
// are the prime field. Each operation takes a few lookups.
class SmallField {
 public:
  using Element = uint32_t;

  // Memory for each element, while the tables are built.
  static constexpr double kBytesPerElement = 32;

  // Fails from 2^29 elements on. Takes time linear in their number.
  static absl::StatusOr<SmallField> Create(
      uint64_t p, size_t degree, const base_internal::Context& context);

  const Extension& extension() const { return extension_; }
  uint32_t characteristic() const { return characteristic_; }
  uint32_t size() const { return units_ + 1; }

  Element Multiply(Element a, Element b) const {
    return powers_[logarithms_[a] + logarithms_[b]];
  }

  // By Zech's logarithms: a + b = a (1 + b / a).
  Element Add(Element a, Element b) const {
    if (characteristic_ == 2 || a == 0 || b == 0) return a ^ b;
    const Element ratio = Divide(b, a);
    return Multiply(a, successors_[ratio]);
  }

  Element Negate(Element a) const { return Multiply(a, characteristic_ - 1); }

  // `b` must not be 0.
  Element Divide(Element a, Element b) const {
    return powers_[logarithms_[a] + units_ - logarithms_[b]];
  }

  // 0^0 is 1.
  Element Power(Element a, uint64_t exponent) const {
    if (a == 0) return exponent == 0 ? 1 : 0;
    return powers_[logarithms_[a] * (exponent % units_) % units_];
  }

  // a[i] += factor * b[i] for i < count.
  void AddMultiple(Element* a, Element factor, const Element* b,
                   size_t count) const {
    const Element* const products = &powers_[logarithms_[factor]];
    for (size_t i = 0; i < count; ++i) {
      a[i] = Add(a[i], products[logarithms_[b[i]]]);
    }
  }

 private:
  explicit SmallField(Extension extension) : extension_(std::move(extension)) {}

  // Fills two periods of powers_. False unless they are all the units.
  absl::StatusOr<bool> TryGenerator(Element generator,
                                    const base_internal::Context& context);

  Extension extension_;
  uint32_t characteristic_ = 0;
  uint32_t units_ = 0;
  std::vector<uint32_t> logarithms_;  // That of 0 is 2 units_.
  std::vector<Element> powers_;       // 0 from 2 units_ on.
  std::vector<Element> successors_;   // a + 1.
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_CURVES_SMALL_FIELD_H_
