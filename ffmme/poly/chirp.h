// The sequence behind Bluestein's transform. As
//
//   i k = C(i + k, 2) - C(i, 2) - C(k, 2),
//
// the values of a polynomial at the powers of a unit are a middle product with
// its chirp, between two scalings by the chirp of its inverse.

#ifndef MME_FFMME_POLY_CHIRP_H_
#define MME_FFMME_POLY_CHIRP_H_

#include <cstddef>
#include <cstdint>
#include <vector>

namespace mme::ffmme_internal {

// ratio^C(i, 2) for i below `count`, by ring.Multiply.
template <typename Ring>
std::vector<uint64_t> Chirp(const Ring& ring, uint64_t ratio, size_t count) {
  std::vector<uint64_t> chirp(count);
  uint64_t entry = 1;
  uint64_t step = 1;
  for (uint64_t& term : chirp) {
    term = entry;
    entry = ring.Multiply(step, entry);
    step = ring.Multiply(ratio, step);
  }
  return chirp;
}

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POLY_CHIRP_H_
