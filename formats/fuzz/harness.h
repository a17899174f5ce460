// What the fuzz targets share.

#ifndef MME_FORMATS_FUZZ_HARNESS_H_
#define MME_FORMATS_FUZZ_HARNESS_H_

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <string>

#include "formats/read.h"

namespace mme::formats_testing {

// A last byte above 127 is no part of the text: two of its bits choose the
// ring, and five are left to the target. Any sample file is thus a seed.
struct FuzzInput {
  FuzzInput(const uint8_t* data, size_t size) : text(data, data + size) {
    // Small limits keep each run short.
    options.limits = {.number_bits = 1 << 12,
                      .expansion_terms = 500,
                      .expansion_bits = 1e6,
                      .expansion_work = 1e6};
    if (size == 0 || data[size - 1] < 128) return;
    text.pop_back();
    choice = data[size - 1] % 32;
    const int ring = data[size - 1] / 32 % 4;
    if (ring == 1) options.ring = {.modulus = 12};
    if (ring == 2) options.ring = {.modulus = 2, .extension = {1, 1, 0, 1}};
    if (ring == 3)
      options.ring = {.modulus = (Integer(1) << 89) - 1,
                      .extension = {1, 0, 1}};
  }

  std::string text;
  ReadOptions options;
  size_t choice = 0;
};

inline void RequireEqual(const std::string& a, const std::string& b) {
  if (a == b) return;
  std::cerr << "these differ:\n" << a << "\n" << b << "\n";
  std::abort();
}

}  // namespace mme::formats_testing

#endif  // MME_FORMATS_FUZZ_HARNESS_H_
