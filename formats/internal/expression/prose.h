// Text that would parse as arithmetic, but is meant otherwise. Errors blame an
// offset.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_PROSE_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_PROSE_H_

#include <cstddef>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/scanner.h"

namespace mme::formats_internal {

// Fails on a file of keys and plain values, such as `height: 28.0 meters`.
absl::Status CheckIsNoSettings(absl::string_view text);

// Fails on a first line of words only, such as `Test system`, above more.
absl::Status CheckHasNoTitle(absl::string_view text);

// Fails on a date or a time of day, where a polynomial should start.
absl::Status CheckIsNoDate(const Scanner& at);

// Fails on a word of prose or an equation's number, where the second factor of
// a product without its sign should start.
absl::Status CheckIsFactor(const Scanner& at);

// Fails on a name that is more likely a keyword, a missing value, or a function
// without its bracket.
absl::Status CheckIsVariable(absl::string_view name, size_t offset);

// Whether `1. `, `(1) ` or `[1] ` starts here, with that `number`.
bool StartsWithItemNumber(Scanner at, size_t number);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_PROSE_H_
