#include "base/simd/pages.h"

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <memory>

#include "base/simd/buffer.h"

namespace mme::simd {

void AdviseHugePages([[maybe_unused]] void* data,
                     [[maybe_unused]] size_t bytes) {
#if defined(MADV_HUGEPAGE)
  constexpr size_t kHugePage = size_t{2} << 20;
  if (std::align(kHugePage, kHugePage, data, bytes) == nullptr) return;
  madvise(data, bytes - bytes % kHugePage, MADV_HUGEPAGE);
#endif
}

Buffer LargeBuffer(size_t words) {
  Buffer buffer(words);
  AdviseHugePages(buffer.data(), words * sizeof(uint64_t));
  return buffer;
}

}  // namespace mme::simd
