// The names of variables: with an index, and in lists.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_VARIABLES_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_VARIABLES_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/scanner.h"

namespace mme::formats_internal {

// The parts of `text` between its commas outside brackets and quotes, without
// their space. There is at least one.
std::vector<absl::string_view> SplitArguments(absl::string_view text);

// The names in `x, y`, `'x y'`, `[:x, :y]`, `(x(1..3))` or `a..d`, if that is
// all it holds.
std::optional<std::vector<std::string>> ReadNames(absl::string_view text);

// The name that starts with `word`, just taken and followed by a bracket:
// `x[1]`, `x(1)`, `Subscript[x, 1]`, `s[p,q]`, or the `x` of `x(y+1)`. Fails on
// an unknown function, and blames an offset.
absl::StatusOr<std::string> TakeIndexedName(absl::string_view word,
                                            Scanner& scanner);

// Whether `name` is like `s[p,q]`, and so might be a call of a function.
bool HasSymbolicIndex(absl::string_view name);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_VARIABLES_H_
