#include "formats/internal/expression/emitter.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "absl/types/span.h"
#include "base/internal/pages.h"
#include "base/internal/status_macros.h"
#include "base/support.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/expressions.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/expression/resolve.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/place.h"
#include "formula/basis.h"
#include "formula/internal/series_graph.h"
#include "oracles/real.h"

namespace mme::formats_internal {
namespace {

// Higher powers of a name seldom come twice.
constexpr uint64_t kMostSharedExponent = 1 << 12;

struct NamedOperation {
  absl::string_view name;
  Operation operation;
};

constexpr NamedOperation kCalls[] = {
    {"sqrt", {Action::kApply, Function::kSqrt}},
    {"exp", {Action::kApply, Function::kExp}},
    {"log", {Action::kApply, Function::kLog}},
    {"ln", {Action::kApply, Function::kLog}},
    {"sin", {Action::kApply, Function::kSin}},
    {"cos", {Action::kApply, Function::kCos}},
    {"tan", {Action::kApply, Function::kTan}},
    {"atan", {Action::kApply, Function::kAtan}},
    {"arctan", {Action::kApply, Function::kAtan}},
    {"mod", {Action::kModulo}},
    {"pow", {Action::kPower}},
    {"power", {Action::kPower}},
    {"root", {Action::kRoot}},
    {"sqrtn", {Action::kRoot}},
    {"rational", {Action::kDivide}},
    {"fraction", {Action::kDivide}},
    {"rat", {Action::kDivide}},
    {"mpq", {Action::kDivide}},
    {"complex", {Action::kComplex}},
    {"eq", {Action::kEquate}},
    {"expand", {Action::kKeep}},
    {"integer", {Action::kKeep}},
    {"float", {Action::kKeep}},
    {"decimal", {Action::kKeep}},
    {"mpf", {Action::kKeep}},
    {"mpz", {Action::kKeep}},
    {"int64", {Action::kKeep}},
    {"uint64", {Action::kKeep}},
    {"float64", {Action::kKeep}},
    {"complex128", {Action::kKeep}},
};

}  // namespace

const Operation* FindCall(absl::string_view name) {
  // Python's np.sqrt, C++'s std::pow and FORM's sqrt_.
  name = absl::StripSuffix(name.substr(name.find_last_of(".:") + 1), "_");
  for (const NamedOperation& call : kCalls) {
    if (absl::EqualsIgnoreCase(name, call.name)) return &call.operation;
  }
  return nullptr;
}

const Name* Emitter::FindName(absl::string_view text) const {
  const auto found = symbols_.find(text);
  if (found == symbols_.end() || found->second.name == kNoNode) return nullptr;
  return &parsed_.names[found->second.name];
}

void Emitter::Reserve(absl::string_view text) {
  const size_t terms = std::ranges::count_if(text, IsSign) + 1;
  const size_t nodes = 2 * terms + std::ranges::count(text, '*') + 8;
  base_internal::ReserveLarge(parsed_.literals, terms + 1);
  base_internal::ReserveLarge(parsed_.graph.nodes, nodes);
  base_internal::ReserveLarge(parsed_.offsets, nodes);
}

void Emitter::PushLiteral(Literal literal, uint32_t offset) {
  Push({Op::kConstant, 0, parsed_.literals.size()}, offset);
  parsed_.literals.push_back(std::move(literal));
}

void Emitter::PushName(absl::string_view text, bool after_number,
                       uint32_t offset) {
  Symbol& symbol = symbols_[text];
  parsed_.has_attached_coefficient |= after_number;
  if (symbol.node != kNoNode) {
    operands_.push_back(symbol.node);
  } else {
    symbol.name = parsed_.names.size();
    parsed_.names.push_back({.text = std::string(text), .offset = offset});
    Push({Op::kVariable, 0, symbol.name}, offset);
    symbol.node = operands_.back();
  }
  if (symbol.outputs.empty()) {
    parsed_.names[symbol.name].only_suffix &= after_number;
    return;
  }
  symbol.last_is_used = true;
  if (!symbol.first_use) symbol.first_use = offset;
  temporary_at_ = offset;
}

void Emitter::Emit(Op op, uint32_t offset) {
  Node node = {op};
  if (node.has_right()) node.right = Pop();
  node.left = Pop();
  Push(node, offset);
}

void Emitter::EmitCall(Call call, uint32_t offset) {
  Emit(call.action == Action::kModulo ? Op::kAdd : Op::kNegate, offset);
  call.node = operands_.back();
  parsed_.calls.push_back(std::move(call));
}

absl::Status Emitter::Apply(Operation operation, uint32_t offset) {
  if (const size_t nodes = parsed_.graph.nodes.size();
      nodes > formula_internal::kMaxNodes) {
    return AtOffset(offset, formula_internal::CheckNodes(nodes));
  }
  switch (operation.action) {
    case Action::kKeep:
    case Action::kList:
    case Action::kPoly:
    case Action::kCoefficients:
      break;
    case Action::kNegate:
      Emit(Op::kNegate, offset);
      break;
    case Action::kApply:
      EmitCall({0, Action::kApply, operation.function}, offset);
      break;
    case Action::kEquate:
      parsed_.has_equation = is_equation_ = true;
      [[fallthrough]];
    case Action::kSubtract:
      Emit(Op::kSubtract, offset);
      break;
    case Action::kComplex:
      PushName("%i", /*after_number=*/false, offset);
      Emit(Op::kMultiply, offset);
      [[fallthrough]];
    case Action::kAdd:
      Emit(Op::kAdd, offset);
      break;
    case Action::kDivide:
      Emit(Op::kInvert, offset);
      [[fallthrough]];
    case Action::kMultiply:
      Emit(Op::kMultiply, offset);
      break;
    case Action::kRoot:
      Emit(Op::kInvert, offset);
      [[fallthrough]];
    case Action::kPower:
      return EmitPower(offset);
    case Action::kModulo:
      return EmitModulo(offset);
  }
  return absl::OkStatus();
}

absl::Status Emitter::ApplySeries(PolynomialBasis basis, size_t coefficients,
                                  uint32_t offset) {
  const NodeId argument = Pop();
  MME_ASSIGN_OR_RETURN(const Support support, Support::Dense({coefficients}));
  const absl::StatusOr<NodeId> series = formula_internal::AppendSeries(
      support, absl::MakeSpan(operands_).last(coefficients), {argument},
      {basis}, arithmetic_.ring().modulus, parsed_.graph);
  if (!series.ok()) return AtOffset(offset, series.status());
  parsed_.offsets.resize(parsed_.graph.nodes.size(), offset);
  operands_.resize(operands_.size() - coefficients);
  operands_.push_back(*series);
  return absl::OkStatus();
}

void Emitter::Output(absl::Span<const std::string> labels) {
  if (is_equation_ && !temporary_in_equation_) {
    temporary_in_equation_ = temporary_at_;
  }
  first_own_node_ = parsed_.graph.nodes.size();
  is_equation_ = false;
  temporary_at_.reset();
  for (const std::string& label : labels) {
    Symbol& symbol = symbols_[label];
    symbol.node = operands_.back();
    symbol.outputs.push_back(parsed_.outputs());
    symbol.last_is_used = false;
  }
  parsed_.graph.outputs.push_back(Pop());
}

absl::Status Emitter::RemoveTemporaries() {
  if (temporary_in_equation_) {
    return BadInputAt(*temporary_in_equation_,
                      "this name is assigned above and stands in an equation; "
                      "if that is an equation too, write it with ==");
  }
  std::vector<NodeId>& outputs = parsed_.graph.outputs;
  for (const auto& [text, symbol] : symbols_) {
    if (!symbol.first_use) continue;
    parsed_.temporaries.push_back({.text = text, .offset = *symbol.first_use});
    for (const size_t output : symbol.outputs) {
      if (output == symbol.outputs.back() && !symbol.last_is_used) continue;
      outputs[output] = kNoNode;
    }
  }
  std::erase(outputs, kNoNode);
  std::ranges::sort(parsed_.temporaries, {}, &Name::offset);
  return absl::OkStatus();
}

// An exponent is no element of the ring, so it is worked out here.
absl::Status Emitter::EmitPower(uint32_t offset) {
  MME_ASSIGN_OR_RETURN(Scalar exponent, EvaluateExponent(Pop(), offset));
  const std::optional<Real::Compact> n = exponent.real.compact();
  if (!n || n->exponent != 0 || !IsZero(exponent.imag)) {
    EmitCall({0, Action::kPower, {}, std::move(exponent)}, offset);
    return absl::OkStatus();
  }
  if (n->negative) Emit(Op::kInvert, offset);
  const NodeId base = Pop();
  const Node power = {Op::kPower, base, n->magnitude};
  if (parsed_.graph.nodes[base].op != Op::kVariable ||
      n->magnitude > kMostSharedExponent) {
    Push(power, offset);
  } else if (const auto [shared, is_new] = powers_.try_emplace(
                 {base, n->magnitude}, parsed_.graph.nodes.size());
             is_new) {
    Push(power, offset);
  } else {
    operands_.push_back(shared->second);
  }
  return absl::OkStatus();
}

absl::StatusOr<Scalar> Emitter::EvaluateExponent(NodeId root, uint32_t offset) {
  std::vector<Node>& nodes = parsed_.graph.nodes;
  // The usual one is a literal that has just been pushed, and is taken back.
  if (root + 1 == nodes.size() && nodes[root].op == Op::kConstant &&
      parsed_.literals.back().scale == 0 && root >= first_own_node_) {
    Scalar exponent = {std::move(parsed_.literals.back().value)};
    parsed_.literals.pop_back();
    parsed_.offsets.pop_back();
    nodes.pop_back();
    return exponent;
  }
  if (const auto known = exponents_.find(root); known != exponents_.end()) {
    return known->second;
  }
  const std::vector<NodeId> below = NodesBelow(parsed_.graph, root);
  for (const NodeId id : below) {
    if (nodes[id].op != Op::kVariable) continue;
    Name& name = parsed_.names[nodes[id].right];
    name.in_exponent = true;
    if (IsConstantName(name.text)) continue;
    return BadInputAt(offset, "this is not a polynomial or a quotient: ",
                      Quote(name.text), " stands in an exponent");
  }
  // Every exponent is kept, so they share one limit.
  Arithmetic exact = arithmetic_.Exact();
  MME_ASSIGN_OR_RETURN(Scalar exponent,
                       EvaluateConstant(parsed_, below, exact));
  exponent_bits_ += exact.SizeOf(exponent).bits();
  if (const double limit = exact.limits().expansion_bits;
      exponent_bits_ > limit) {
    return AtOffset(
        offset, PastLimit("the exponents pass the limit of ", limit, " bits"));
  }
  if (root < first_own_node_) exponents_[root] = exponent;
  return exponent;
}

absl::Status Emitter::EmitModulo(uint32_t offset) {
  const Node top = parsed_.graph.nodes[operands_.back()];
  if (parsed_.declared.modulus.value_or(0) == 0 && top.op == Op::kConstant) {
    const Literal& modulus = parsed_.literals[top.right];
    if (modulus.spelling == Spelling::kInteger) {
      MME_ASSIGN_OR_RETURN(parsed_.declared.modulus, modulus.value.ToInteger());
    }
  }
  EmitCall({0, Action::kModulo}, offset);
  return absl::OkStatus();
}

}  // namespace mme::formats_internal
