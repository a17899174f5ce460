// Buffers on huge pages.

#ifndef MME_BASE_SIMD_PAGES_H_
#define MME_BASE_SIMD_PAGES_H_

#include <cstddef>
#include <cstdint>

#include "base/internal/pages.h"
#include "base/simd/buffer.h"

namespace mme::simd {

using base_internal::AdviseHugePages;

inline Buffer LargeBuffer(size_t words) {
  Buffer buffer(words);
  AdviseHugePages(buffer.data(), words * sizeof(uint64_t));
  return buffer;
}

}  // namespace mme::simd

#endif  // MME_BASE_SIMD_PAGES_H_
