// The roots of unity that turn one cell of an annulus into the others.

#ifndef MME_NUMERIC_REALS_PATCHES_ROOTS_H_
#define MME_NUMERIC_REALS_PATCHES_ROOTS_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/simd/buffer.h"

namespace mme::numeric_internal::patches {

// root(p) of numeric/reals/patches/cover.h, which is the same in every annulus.
// So root(2 p)^2 = root(p) and root(2 p + 1) = -root(2 p).
class Roots {
 public:
  // The first `count`, which is zero or a power of two. Each part errs by less
  // than 1.01 units. Runs on all threads, and fails only if cancelled or out of
  // memory.
  static absl::StatusOr<Roots> Create(uint64_t count, size_t limbs,
                                      const base_internal::Context& context);

  // Carried, as an array [part][limb].
  const uint64_t* operator[](uint64_t p) const {
    return words_.data() + p * 2 * limbs_;
  }

 private:
  Roots(uint64_t count, size_t limbs)
      : limbs_(limbs), words_(count * 2 * limbs) {}

  size_t limbs_;
  simd::Buffer words_;
};

}  // namespace mme::numeric_internal::patches

#endif  // MME_NUMERIC_REALS_PATCHES_ROOTS_H_
