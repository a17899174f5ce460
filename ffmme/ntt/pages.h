// Large buffers on huge pages.

#ifndef MME_FFMME_NTT_PAGES_H_
#define MME_FFMME_NTT_PAGES_H_

#include <cstddef>

#include "base/simd/buffer.h"

namespace mme::ffmme_internal {

// A Buffer that asks for huge pages if it is long enough. The first write to a
// small page can take longer than the transforms that fill it.
simd::Buffer PagedBuffer(size_t words);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_NTT_PAGES_H_
