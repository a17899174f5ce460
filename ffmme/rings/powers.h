// Powers in any scalar ring (see word_ring.h).

#ifndef MME_FFMME_RINGS_POWERS_H_
#define MME_FFMME_RINGS_POWERS_H_

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"

namespace mme::ffmme_internal {

// Sets `power`, which must not be `base`, by squaring and multiplying.
template <typename Ring, typename Element>
void SetPower(Ring& ring, Element& power, const Element& base,
              uint64_t exponent) {
  if (exponent == 0) return ring.SetOne(power);
  power = base;
  for (uint64_t bit = std::bit_floor(exponent) / 2; bit != 0; bit /= 2) {
    ring.Multiply(power, power);
    if ((exponent & bit) != 0) ring.Multiply(power, base);
  }
}

// DomainTraits::Powers.
template <typename Ring, typename Value>
absl::StatusOr<std::vector<Value>> ConsecutivePowers(
    Ring ring, const Value& base, uint64_t first, size_t count,
    const base_internal::Context& context) {
  MME_RETURN_IF_ERROR(context.CheckMemory(
      2 * ring.element_bytes() * static_cast<double>(count), "the powers"));
  const typename Ring::Element factor = ring.Decode(base);
  typename Ring::Element power{};
  SetPower(ring, power, factor, first);
  std::vector<Value> powers;
  powers.reserve(count);
  const size_t grain = base_internal::GrainFor(ring.product_seconds());
  while (powers.size() < count) {
    MME_RETURN_IF_ERROR(context.Poll());
    for (size_t left = std::min(grain, count - powers.size()); left > 0;
         --left) {
      powers.push_back(ring.Encode(power));
      ring.Multiply(power, factor);
    }
  }
  return powers;
}

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_RINGS_POWERS_H_
