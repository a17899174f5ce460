// Writes a Program for the parser: one call per operand and per operator, in
// postfix order. Errors blame an offset.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_EMITTER_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_EMITTER_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/expression/program.h"

namespace mme::formats_internal {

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

struct Operation {
  Action action;
  Function function = Function::kSqrt;  // For kApply.

  size_t operands() const { return action <= Action::kApply ? 1 : 2; }
};

// The operation that `name(...)` stands for in some system, or null.
const Operation* FindCall(absl::string_view name);

class Emitter {
 public:
  // Exponents are worked out under the limits of `arithmetic`, which must
  // outlive this.
  explicit Emitter(const Arithmetic& arithmetic) : arithmetic_(arithmetic) {}

  Program& program() { return program_; }

  // The name, if it has been pushed.
  const Name* FindName(absl::string_view text) const;

  // Makes room for `text`, taken as a sum of terms.
  void Reserve(absl::string_view text);

  void PushLiteral(Literal literal, uint32_t offset);
  void PushName(absl::string_view text, bool after_number, uint32_t offset);

  // Fails on an exponent that is no constant or passes a limit.
  absl::Status Apply(Operation operation, uint32_t offset);

  // Makes the last operand a finished polynomial.
  void Output(uint32_t offset);

 private:
  // Whether the last operand is one literal.
  bool TopIsLiteral() const { return program_.code.back().op == Op::kLiteral; }

  void Emit(Op op, uint32_t offset, size_t index = 0) {
    program_.code.push_back({op, offset, static_cast<uint32_t>(index)});
  }
  void EmitBinary(Op op, uint32_t offset) {
    Emit(op, offset);
    starts_.pop_back();
  }
  absl::Status EmitPower(uint32_t offset);
  absl::StatusOr<Scalar> EvaluateExponent(size_t start, uint32_t offset);
  absl::Status EmitModulo(uint32_t offset);

  const Arithmetic& arithmetic_;
  Program program_;
  // Where the code of each pending operand starts.
  std::vector<uint32_t> starts_;
  double exponent_bits_ = 0;  // Of all that have been worked out.
  absl::flat_hash_map<std::string, uint32_t> name_indices_;
};

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_EMITTER_H_
