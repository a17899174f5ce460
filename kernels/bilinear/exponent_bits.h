// Monomials as strings of bits, which can be cut in two anywhere.
//
// The exponents are written one after another, each from its highest bit down,
// in as many bits as its variable's degree has. The strings sort as the terms
// do. A cut at `split` leaves a row monomial (the positions below it) and a
// column monomial; inside a variable it is the inverse Kronecker map.

#ifndef MME_KERNELS_BILINEAR_EXPONENT_BITS_H_
#define MME_KERNELS_BILINEAR_EXPONENT_BITS_H_

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "base/support.h"

namespace mme::kernels_internal {

class ExponentBits {
 public:
  explicit ExponentBits(absl::Span<const uint64_t> degrees) {
    ends_.reserve(degrees.size());
    for (uint64_t degree : degrees) {
      size_ += std::bit_width(degree);
      ends_.push_back(size_);
    }
  }

  size_t size() const { return size_; }

  // One past the position of a variable's lowest bit.
  size_t End(size_t variable) const { return ends_[variable]; }

  size_t VariableAt(size_t position) const {
    return std::ranges::upper_bound(ends_, position) - ends_.begin();
  }

  // The part of a power's exponent that lies in the column.
  uint64_t ColumnPart(Power power, size_t split) const {
    const size_t end = End(power.variable);
    if (end <= split) return 0;
    if (end - split >= 64) return power.exponent;
    return power.exponent & ((uint64_t{1} << (end - split)) - 1);
  }

  // The positions of the ones, rising.
  void ListOnes(Monomial monomial, std::vector<size_t>& positions) const {
    positions.clear();
    for (auto [variable, exponent] : monomial) {
      while (exponent != 0) {
        positions.push_back(End(variable) - std::bit_width(exponent));
        exponent -= std::bit_floor(exponent);
      }
    }
  }

  // The first position where `later` differs from a monomial before it.
  size_t FirstDifference(Monomial earlier, Monomial later) const {
    const auto [a, b] = std::ranges::mismatch(earlier, later);
    const bool shared = a != earlier.end() && a->variable == b->variable;
    return End(b->variable) -
           std::bit_width(b->exponent ^ (shared ? a->exponent : 0));
  }

 private:
  size_t size_ = 0;
  std::vector<size_t> ends_;
};

}  // namespace mme::kernels_internal

#endif  // MME_KERNELS_BILINEAR_EXPONENT_BITS_H_
