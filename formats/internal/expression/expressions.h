// Expressions as parsed: a graph whose meaning can wait until the points have
// said which names are variables.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_EXPRESSIONS_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_EXPRESSIONS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/declarations.h"
#include "formats/internal/expression/literal.h"
#include "formula/internal/graph.h"

namespace mme::formats_internal {

using formula_internal::Graph;
using formula_internal::kNoNode;
using formula_internal::Node;
using formula_internal::NodeId;
using formula_internal::Op;

// What an operator or a call does with its operands.
enum class Action : uint8_t {
  kKeep,          // A bracket, or a conversion such as Integer(2).
  kList,          // The same, and it may hold several polynomials.
  kPoly,          // SymPy's Poly(f, x, y, ...).
  kCoefficients,  // The list in Polynomial([1, 2, 3]).
  kNegate,
  kApply,
  kAdd,
  kSubtract,
  kEquate,
  kMultiply,
  kDivide,
  kPower,
  kRoot,
  kComplex,
  kModulo,
};

// What a node does in place of its Op, which only links its operands: kApply,
// kModulo, or kPower to an exponent that no Node holds.
struct Call {
  NodeId node;
  Action action;
  Function function = Function::kSqrt;
  Scalar exponent = {};  // Worked out already, outside any ring.
};

struct Name {
  std::string text;
  uint32_t offset;          // Of its first use.
  bool only_suffix = true;  // Whether it always follows a number, as in `2j`.
  bool in_exponent = false;
};

struct Expressions {
  // A kConstant is a literal, and a kVariable is a name.
  Graph graph;
  std::vector<uint32_t> offsets;  // In the text, by node, for messages.
  std::vector<Literal> literals;
  std::vector<Name> names;  // In order of first use.
  std::vector<Call> calls;  // By rising node.
  std::vector<Name> temporaries;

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

  size_t outputs() const { return graph.outputs.size(); }

  const Call* FindCall(NodeId node) const {
    const auto call = std::ranges::lower_bound(calls, node, {}, &Call::node);
    return call != calls.end() && call->node == node ? &*call : nullptr;
  }
};

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_EXPRESSIONS_H_
