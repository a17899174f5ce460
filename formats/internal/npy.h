// NumPy's array files. Errors have no place.

#ifndef MME_FORMATS_INTERNAL_NPY_H_
#define MME_FORMATS_INTERNAL_NPY_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/source.h"

namespace mme::formats_internal {

// Whether a file that starts with these two or more bytes is an array.
bool IsNpy(absl::string_view start);

struct NpyLayout {
  char kind = 'f';  // b, i, u, f or c.
  size_t item_bytes = 8;
  bool big_endian = false;
  bool fortran_order = false;
  std::vector<uint64_t> shape;
  uint64_t items = 1;       // With fewer than 2^62 bytes in all.
  uint64_t data_start = 0;  // In the file.

  // The element of the ring that the bytes at `item` stand for.
  absl::StatusOr<Scalar> Decode(const char* item, Arithmetic& arithmetic) const;

  // Whether they are infinite or NaN.
  bool IsMissing(const char* item) const;
};

// Reads from `source` until `bytes` has `size` of them, or fails.
absl::Status ReadNpyBytes(ByteSource& source, uint64_t size,
                          std::string& bytes);

// `bytes` holds the start of the file before the call, and of the data after
// it.
absl::StatusOr<NpyLayout> ReadNpyHeader(ByteSource& source, std::string& bytes);

// Fails if anything follows the array, in `surplus` bytes read already or in
// `source`.
absl::Status CheckNpyEnd(ByteSource& source, size_t surplus);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_NPY_H_
