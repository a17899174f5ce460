#include "base/internal/pages.h"

#include <sys/mman.h>

#include <cstddef>
#include <memory>

namespace mme::base_internal {

void AdviseHugePages([[maybe_unused]] void* data,
                     [[maybe_unused]] size_t bytes) {
#if defined(MADV_HUGEPAGE)
  constexpr size_t kHugePage = size_t{2} << 20;
  if (std::align(kHugePage, kHugePage, data, bytes) == nullptr) return;
  madvise(data, bytes - bytes % kHugePage, MADV_HUGEPAGE);
#endif
}

}  // namespace mme::base_internal
