// Large arrays on huge pages. The first write to an ordinary page can cost more
// than all the work that fills it.

#ifndef MME_BASE_INTERNAL_PAGES_H_
#define MME_BASE_INTERNAL_PAGES_H_

#include <cstddef>
#include <vector>

namespace mme::base_internal {

// Asks the system for huge pages under memory that has not been written yet. It
// changes nothing else, and does nothing where there are none.
void AdviseHugePages(void* data, size_t bytes);

// array.reserve(size), with that advice.
template <typename Array>
void ReserveLarge(Array& array, size_t size) {
  array.reserve(size);
  AdviseHugePages(array.data(), size * sizeof(array[0]));
}

// std::vector<T>(size), with that advice.
template <typename T>
std::vector<T> LargeVector(size_t size) {
  std::vector<T> array;
  ReserveLarge(array, size);
  array.resize(size);
  return array;
}

}  // namespace mme::base_internal

#endif  // MME_BASE_INTERNAL_PAGES_H_
