// Buffers on huge pages.

#ifndef MME_BASE_SIMD_PAGES_H_
#define MME_BASE_SIMD_PAGES_H_

#include <cstddef>
#include <cstdint>

#include "base/internal/pages.h"
#include "base/simd/buffer.h"

namespace mme::simd {

inline Buffer LargeBuffer(size_t words) {
  Buffer buffer(words);
  base_internal::AdviseHugePages(buffer.data(), words * sizeof(uint64_t));
  return buffer;
}

}  // namespace mme::simd

#endif  // MME_BASE_SIMD_PAGES_H_
