// Large arrays on huge pages. The first write to an ordinary page can cost more
// than all the arithmetic that fills it.

#ifndef MME_NUMERIC_PATCHES_PAGES_H_
#define MME_NUMERIC_PATCHES_PAGES_H_

#include <cstddef>

#include "base/simd/buffer.h"

namespace mme::patches_internal {

// Asks the system for huge pages under memory that has not been written yet. It
// changes nothing else, and does nothing where there are none.
void AdviseHugePages(void* data, size_t bytes);

// A buffer with that advice.
simd::Buffer LargeBuffer(size_t words);

}  // namespace mme::patches_internal

#endif  // MME_NUMERIC_PATCHES_PAGES_H_
