// The names that algebra systems give to rings of coefficients. Errors blame no
// offset.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_RINGS_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_RINGS_H_

#include <cstddef>
#include <optional>
#include <string>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "base/number.h"
#include "formats/internal/expression/scanner.h"

namespace mme::formats_internal {

struct Coefficients {
  Integer modulus = 0;  // 0 for the rationals and their kin.
  size_t degree = 1;    // Of GF(modulus^degree).
  std::string generator = {};
};

// The value of `101` or `2^61-1`.
absl::StatusOr<Integer> ReadModulus(absl::string_view text);

// Takes `QQ`, `ZZ/7`, `GF(2^8)`, `Finite Field of size 7` and the like.
absl::StatusOr<std::optional<Coefficients>> TakeCoefficients(Scanner& scanner);

// Whether such a ring or one of polynomials starts here, and no formula. The
// text has given `names` to rings.
bool StartsRing(Scanner scanner, const absl::flat_hash_set<std::string>& names);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_RINGS_H_
