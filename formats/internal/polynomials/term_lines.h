// What the formats with one term a line share.

#ifndef MME_FORMATS_INTERNAL_POLYNOMIALS_TERM_LINES_H_
#define MME_FORMATS_INTERNAL_POLYNOMIALS_TERM_LINES_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "base/polynomial.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/polynomials/draft.h"

namespace mme::formats_internal {

using Fields = std::vector<absl::string_view>;

// The next line from `position` on with more than separators, or nothing.
std::optional<absl::string_view> TakeLine(absl::string_view text,
                                          size_t& position);

// The same, past any comments.
std::optional<absl::string_view> TakeTermLine(absl::string_view text,
                                              size_t& position);

// The value of `field`, a view into `text`. An error blames an offset in that.
absl::StatusOr<uint64_t> ReadExponent(absl::string_view text,
                                      absl::string_view field);

// Sets the terms of `draft` to the sum of `terms`.
absl::Status TakeSum(PolynomialBuilder<Scalar> terms,
                     const Arithmetic& arithmetic, Draft& draft);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_POLYNOMIALS_TERM_LINES_H_
