// What programs print around an array of numbers: `A =`, `array(`, Julia's
// types, Octave's headers and so on, in one table.

#ifndef MME_FORMATS_INTERNAL_TEXT_WRAPPERS_H_
#define MME_FORMATS_INTERNAL_TEXT_WRAPPERS_H_

#include <cstddef>
#include <cstdint>

#include "absl/strings/string_view.h"

namespace mme::formats_internal {

// A wrapper is known by this much of its line.
inline constexpr size_t kWrapperBytes = 128;

struct Wrapper {
  enum class Kind : uint8_t {
    kNone,
    kLabel,        // Before a list: `A =`.
    kCall,         // Up to a parenthesis that holds the list: `array(`.
    kType,         // Before a list's bracket: `Float64`.
    kAside,        // Says nothing of the values: `dtype=int64`, R's `[1,]`.
    kOrder,        // A field's order, in galois: `order=2^8`.
    kHead,         // A line above the rows, which no second array may have.
    kComplexHead,  // The same, where each `(a,b)` is a complex number.
    kRefused,      // The numbers are not the array's, or not in rows.
  };

  Kind kind = Kind::kNone;
  size_t length = 0;
  absl::string_view cause = {};  // For kRefused.
};

// The wrapper that starts `line`, which has no indentation.
Wrapper FindWrapper(absl::string_view line);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_TEXT_WRAPPERS_H_
