// What programs print around their polynomials: prompts, remarks, and calls
// that compute nothing.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_WRAPPERS_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_WRAPPERS_H_

#include <cstdint>
#include <optional>

#include "absl/strings/string_view.h"
#include "formats/internal/expression/scanner.h"
#include "formula/basis.h"

namespace mme::formats_internal {

enum class Wrapping : uint8_t {
  // These stand between polynomials.
  kSkipped,  // A prompt, or a remark that bears on no value.
  kColumn,   // The number of the polynomials that follow, one to a line.
  kType,     // The type of the last polynomial, which may be a ring.

  // These stand before a bracket, or hold the `<` of Magma's.
  kList,
  kArray,  // The same, and Maple states its lengths first.
  kAngleList,
  kPolynomial,    // One polynomial, and then its variables and its ring.
  kLowestFirst,   // The same, and a list in its place holds coefficients.
  kHighestFirst,  // Likewise.
  kOtherBasis,    // Only a list, lowest first.
};

struct Wrapper {
  Wrapping kind;
  absl::string_view detail;  // The count, the type or the ring, if it has one.
  PolynomialBasis basis = PolynomialBasis::kMonomial;
};

// Each takes a wrapper of one of the two groups, if one starts here.
std::optional<Wrapper> TakeRemark(Scanner& scanner);
std::optional<Wrapper> TakeWrappingCall(Scanner& scanner);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_WRAPPERS_H_
