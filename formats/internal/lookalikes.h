// Cells that are no numbers, though some would parse as arithmetic.

#ifndef MME_FORMATS_INTERNAL_LOOKALIKES_H_
#define MME_FORMATS_INTERNAL_LOOKALIKES_H_

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace mme::formats_internal {

// Whether `cell` is what some program writes for a missing or bad value.
bool IsMissingValue(absl::string_view cell);

// Refuses a date, a time, a measurement with its error, and the like. `cell` is
// not empty.
absl::Status CheckIsArithmetic(absl::string_view cell);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_LOOKALIKES_H_
