// Builds Expressions for the parser: one call per operand and per operator, in
// postfix order. Errors blame an offset.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_EMITTER_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_EMITTER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/expressions.h"
#include "formats/internal/expression/literal.h"
#include "formula/basis.h"

namespace mme::formats_internal {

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

  Expressions& parsed() { return parsed_; }

  // The name, if it has been pushed.
  const Name* FindName(absl::string_view text) const;

  // Makes room for `text`, taken as a sum of terms.
  void Reserve(absl::string_view text);

  void PushLiteral(Literal literal, uint32_t offset);
  void PushName(absl::string_view text, bool after_number, uint32_t offset);

  // Fails on an exponent that is no constant or passes a limit.
  absl::Status Apply(Operation operation, uint32_t offset);

  // Takes so many coefficients and then the argument. Fails if the basis does
  // not exist in the ring.
  absl::Status ApplySeries(PolynomialBasis basis, size_t coefficients,
                           uint32_t offset);

  // Makes the last operand an output. If it has `labels`, they stand for it
  // from now on.
  void Output(absl::Span<const std::string> labels = {});

  // Takes the temporaries out of the outputs: all assignments to a name that
  // is used, but for its last one if nothing uses that. Fails on a temporary in
  // an equation, which may as well be a variable.
  absl::Status RemoveTemporaries();

 private:
  struct Symbol {
    uint32_t name = kNoNode;  // Its index among the names, if it is one.
    NodeId node = kNoNode;
    // The outputs that have been assigned to it, and whether the last is used.
    std::vector<size_t> outputs = {};
    bool last_is_used = false;
    std::optional<uint32_t> first_use = std::nullopt;  // As a temporary.
  };

  NodeId Pop() {
    const NodeId top = operands_.back();
    operands_.pop_back();
    return top;
  }
  void Push(Node node, uint32_t offset) {
    operands_.push_back(parsed_.graph.Append(node));
    parsed_.offsets.push_back(offset);
  }
  void Emit(Op op, uint32_t offset);
  void EmitCall(Call call, uint32_t offset);
  absl::Status EmitPower(uint32_t offset);
  absl::StatusOr<Scalar> EvaluateExponent(NodeId root, uint32_t offset);
  absl::Status EmitModulo(uint32_t offset);

  const Arithmetic& arithmetic_;
  Expressions parsed_;
  std::vector<NodeId> operands_;
  double exponent_bits_ = 0;  // Of all that have been worked out.
  absl::flat_hash_map<std::string, Symbol> symbols_;
  // The powers of names, which a long sum has again and again.
  absl::flat_hash_map<std::pair<NodeId, uint64_t>, NodeId> powers_;
  absl::flat_hash_map<NodeId, Scalar> exponents_;  // Of temporaries.
  // Of the expression at hand.
  size_t first_own_node_ = 0;
  std::optional<uint32_t> temporary_at_;
  bool is_equation_ = false;
  std::optional<uint32_t> temporary_in_equation_;
};

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_EMITTER_H_
