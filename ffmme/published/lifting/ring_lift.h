// From a finite ring to the integers, and back.
//
// A residue modulo r stands for itself. An element of (Z/r)[z]/(E) is lifted to
// Z[z], and then z is replaced by a power of two that exceeds every coefficient
// of a value in Z[z], so that those can be read back as digits.

#ifndef MME_FFMME_PUBLISHED_LIFTING_RING_LIFT_H_
#define MME_FFMME_PUBLISHED_LIFTING_RING_LIFT_H_

#include <optional>

#include "base/number.h"
#include "base/support.h"
#include "ffmme/big_modular.h"
#include "ffmme/extension.h"
#include "ffmme/modular.h"

namespace mme::ffmme_internal {

class RingLift {
 public:
  // For polynomials with that support.
  RingLift(Modular ring, const Support& support)
      : RingLift(BigModular{ring.modulus}, support) {}
  RingLift(const BigModular& ring, const Support& support);
  RingLift(const Extension& ring, const Support& support);

  const Integer& characteristic() const { return characteristic_; }

  // Lifted elements, and lifted values, are below 2 to these powers.
  double element_bits() const { return element_bits_; }
  double value_bits() const { return value_bits_; }

  Integer Up(const Integer& element) const;
  Integer Down(const Integer& value) const;

 private:
  Integer characteristic_;
  std::optional<Extension> extension_;
  double digit_bits_ = 0;  // A whole number.
  double element_bits_;
  double value_bits_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PUBLISHED_LIFTING_RING_LIFT_H_
