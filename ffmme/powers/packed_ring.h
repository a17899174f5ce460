// Polynomials in one variable over a BigModular or an Extension, multiplied in
// nearly linear time as big integers (Kronecker substitution).

#ifndef MME_FFMME_POWERS_PACKED_RING_H_
#define MME_FFMME_POWERS_PACKED_RING_H_

#include <cstddef>
#include <functional>
#include <vector>

#include "absl/types/span.h"
#include "base/number.h"
#include "ffmme/big_modular.h"
#include "ffmme/extension.h"

namespace mme::ffmme_internal {

// Elements are the domain's integers. It holds scratch space, so each thread
// needs its own. SetPower takes it as a scalar ring.
class PackedRing {
 public:
  using Series = absl::Span<const Integer>;  // From the constant term up.

  // For sums of up to `summands` products of elements.
  PackedRing(const BigModular& ring, size_t summands);
  PackedRing(const Extension& ring, size_t summands);

  static void SetOne(Integer& a) { a = 1; }
  void Multiply(Integer& a, const Integer& b) const { multiply_add_(a, b, 0); }
  void Negate(Integer& a) const { Multiply(a, characteristic_ - 1); }

  // Products and sums of packed polynomials are those of the polynomials.
  Integer Pack(Series f) const;

  // The `count` coefficients from number `first` on.
  std::vector<Integer> Unpack(const Integer& packed, size_t first,
                              size_t count) const;

  // For estimates: the bytes of a packed coefficient, the time to pack and
  // unpack it, and the time of Multiply.
  size_t packed_bytes() const { return (2 * degree_ - 1) * slot_bytes_; }
  double packing_seconds() const;
  double product_seconds() const { return product_seconds_; }

 private:
  PackedRing(const Integer& characteristic, size_t degree, size_t summands);

  template <typename Ring>
  void UseScalars(Ring ring);

  Integer characteristic_;
  size_t degree_;
  size_t slot_bytes_;  // For one coefficient of a power of t.
  Integer wrapped_;    // The code of t^degree.
  // Sets a to a b + c.
  std::function<void(Integer&, const Integer&, const Integer&)> multiply_add_;
  double product_seconds_ = 0;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POWERS_PACKED_RING_H_
