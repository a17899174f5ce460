// Large arrays on huge pages. The first write to an ordinary page can cost more
// than all the arithmetic that fills it.

#ifndef MME_BASE_SIMD_PAGES_H_
#define MME_BASE_SIMD_PAGES_H_

#include <cstddef>

#include "base/simd/buffer.h"

namespace mme::simd {

// Asks the system for huge pages under memory that has not been written yet. It
// changes nothing else, and does nothing where there are none.
void AdviseHugePages(void* data, size_t bytes);

// A buffer with that advice.
Buffer LargeBuffer(size_t words);

}  // namespace mme::simd

#endif  // MME_BASE_SIMD_PAGES_H_
