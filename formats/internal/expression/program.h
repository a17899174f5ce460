// Parsed expressions, as postfix code: running it takes no recursion, and can
// wait until the points have said which names are variables.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_PROGRAM_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_PROGRAM_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/types/span.h"
#include "formats/internal/binding.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/declarations.h"
#include "formats/internal/expression/literal.h"

namespace mme::formats_internal {

enum class Op : uint8_t {
  kLiteral,    // Pushes literals[index].
  kName,       // Pushes names[index] to the power `exponent`.
  kTimesName,  // Multiplies the top by that; it halves a long sum's code.
  kNegate,
  kInvert,
  kPower,  // Raises the top to exponents[index].
  kCall,   // Applies the Function `index`.
  kAdd,
  kMultiply,
  kModulo,  // Pops the p of Mod(a, p), which must be zero in the ring.
  kOutput,  // Pops a finished polynomial.
};

struct Instruction {
  Op op;
  uint32_t offset;  // In the text, for messages.
  uint32_t index = 0;
  uint32_t exponent = 1;
};

struct Name {
  std::string text;
  uint32_t offset;          // Of its first use.
  bool only_suffix = true;  // Whether it always follows a number, as in `2j`.
  bool in_exponent = false;
};

struct Program {
  std::vector<Instruction> code;
  std::vector<Literal> literals;
  std::vector<Scalar> exponents;  // Worked out already, outside any ring.
  std::vector<Name> names;        // In order of first use.
  size_t outputs = 0;

  // What the text states about itself.
  Declarations declared;
  bool has_unnamed_variable = false;  // As in `Polynomial([1, 2])`.
  bool has_equation = false;

  // Signs of how to read its words.
  bool has_product_sign = false;
  bool has_power_sign = false;
  bool has_attached_coefficient = false;  // As in `3x`.
  bool has_bare_exponent = false;   // As in `2e3`, which in Singular is 2*e^3.
  bool has_typed_exponent = false;  // As in `1.5b-3`, which may be a sum.
  bool has_short_hexadecimal = false;  // As in `0x2`, which may be 0*x^2.
  std::string exponent_letters;        // The `e` of `2e+3`, which may be a sum.
};

// Gives each of a program's names its variable, or kNoVariable for a constant.
// If it is empty, all are constants.
using VariableMap = absl::Span<const size_t>;

inline size_t VariableOf(VariableMap map, const Instruction& name) {
  return map.empty() ? kNoVariable : map[name.index];
}

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_PROGRAM_H_
