// Comments among points. One that may be a row is never skipped in silence.

#ifndef MME_FORMATS_INTERNAL_POINTS_COMMENTS_H_
#define MME_FORMATS_INTERNAL_POINTS_COMMENTS_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/points/preamble.h"

namespace mme::formats_internal {

// Whether the comment `text` is laid out as a row, of which the fields that
// `is_read` marks are coordinates. Fails if it may be meant as one, or if it is
// the header in another order.
absl::StatusOr<bool> HidesRow(absl::string_view text, const Dialect& dialect,
                              absl::Span<const uint8_t> is_read,
                              const Arithmetic& arithmetic);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_POINTS_COMMENTS_H_
