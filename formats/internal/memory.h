// Room for the arrays of a large input.

#ifndef MME_FORMATS_INTERNAL_MEMORY_H_
#define MME_FORMATS_INTERNAL_MEMORY_H_

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>

namespace mme::formats_internal {

// array.reserve(size), in huge pages where the system has them: faulting in
// small ones takes longer than parsing what goes into them.
template <typename Array>
void ReserveLarge(Array& array, size_t size) {
  array.reserve(size);
#ifdef MADV_HUGEPAGE
  constexpr size_t kPage = size_t{1} << 21;
  const size_t bytes = size * sizeof(array[0]);
  if (bytes < 4 * kPage) return;
  char* const start = reinterpret_cast<char*>(array.data());
  const size_t skipped = -reinterpret_cast<uintptr_t>(start) % kPage;
  madvise(start + skipped, (bytes - skipped) / kPage * kPage, MADV_HUGEPAGE);
#endif
}

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_MEMORY_H_
