#include "ffmme/ntt/pages.h"

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <memory>

#include "base/simd/buffer.h"

namespace mme::ffmme_internal {

simd::Buffer PagedBuffer(size_t words) {
  simd::Buffer buffer(words);
#ifdef MADV_HUGEPAGE
  constexpr size_t kHugePage = size_t{2} << 20;
  void* start = buffer.data();
  size_t bytes = words * sizeof(uint64_t);
  if (std::align(kHugePage, kHugePage, start, bytes) != nullptr) {
    // Only advice: small pages serve where it is refused.
    madvise(start, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
#endif
  return buffer;
}

}  // namespace mme::ffmme_internal
