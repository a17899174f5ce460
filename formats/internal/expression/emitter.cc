#include "formats/internal/expression/emitter.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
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
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/estimate.h"
#include "formats/internal/expression/expand.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/expression/program.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/place.h"
#include "oracles/real.h"

namespace mme::formats_internal {
namespace {

struct Call {
  absl::string_view name;
  Operation operation;
};

constexpr Call kCalls[] = {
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
  // Python's np.sqrt and FORM's sqrt_.
  name = absl::StripSuffix(name.substr(name.rfind('.') + 1), "_");
  for (const Call& call : kCalls) {
    if (absl::EqualsIgnoreCase(name, call.name)) return &call.operation;
  }
  return nullptr;
}

const Name* Emitter::FindName(absl::string_view text) const {
  const auto found = name_indices_.find(text);
  return found == name_indices_.end() ? nullptr
                                      : &program_.names[found->second];
}

void Emitter::Reserve(absl::string_view text) {
  const size_t terms = std::ranges::count_if(text, IsSign) + 1;
  base_internal::ReserveLarge(program_.literals, terms + 1);
  base_internal::ReserveLarge(program_.code,
                              3 * terms + std::ranges::count(text, '*'));
}

void Emitter::PushLiteral(Literal literal, uint32_t offset) {
  starts_.push_back(program_.code.size());
  Emit(Op::kLiteral, offset, program_.literals.size());
  program_.literals.push_back(std::move(literal));
}

void Emitter::PushName(absl::string_view text, bool after_number,
                       uint32_t offset) {
  const auto [entry, is_new] =
      name_indices_.try_emplace(text, program_.names.size());
  if (is_new)
    program_.names.push_back({.text = std::string(text), .offset = offset});
  program_.names[entry->second].only_suffix &= after_number;
  program_.has_attached_coefficient |= after_number;
  starts_.push_back(program_.code.size());
  Emit(Op::kName, offset, entry->second);
}

absl::Status Emitter::Apply(Operation operation, uint32_t offset) {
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
      Emit(Op::kCall, offset, static_cast<size_t>(operation.function));
      break;
    case Action::kEquate:
      program_.has_equation = true;
      [[fallthrough]];
    case Action::kSubtract:
      Emit(Op::kNegate, offset);
      [[fallthrough]];
    case Action::kAdd:
      EmitBinary(Op::kAdd, offset);
      break;
    case Action::kDivide:
      Emit(Op::kInvert, offset);
      [[fallthrough]];
    case Action::kMultiply:
      if (program_.code.back().op == Op::kName) {
        program_.code.back().op = Op::kTimesName;
        starts_.pop_back();
      } else {
        EmitBinary(Op::kMultiply, offset);
      }
      break;
    case Action::kRoot:
      Emit(Op::kInvert, offset);
      [[fallthrough]];
    case Action::kPower:
      return EmitPower(offset);
    case Action::kComplex:
      PushName("%i", /*after_number=*/false, offset);
      EmitBinary(Op::kMultiply, offset);
      EmitBinary(Op::kAdd, offset);
      break;
    case Action::kModulo:
      return EmitModulo(offset);
  }
  return absl::OkStatus();
}

void Emitter::Output(uint32_t offset) {
  EmitBinary(Op::kOutput, offset);
  ++program_.outputs;
}

// An exponent is no element of the ring, so its code is replaced by its value.
absl::Status Emitter::EmitPower(uint32_t offset) {
  std::vector<Instruction>& code = program_.code;
  const size_t start = starts_.back();
  starts_.pop_back();
  Scalar exponent;
  if (TopIsLiteral() && program_.literals.back().scale == 0) {
    exponent.real = std::move(program_.literals.back().value);
    program_.literals.pop_back();
  } else {
    MME_ASSIGN_OR_RETURN(exponent, EvaluateExponent(start, offset));
  }
  code.resize(start);
  const std::optional<Real::Compact> n = exponent.real.compact();
  if (code.back().op == Op::kName && code.back().exponent == 1 && n &&
      n->exponent == 0 && !n->negative && IsZero(exponent.imag) &&
      n->magnitude <= std::numeric_limits<uint32_t>::max()) {
    code.back().exponent = n->magnitude;
  } else {
    Emit(Op::kPower, offset, program_.exponents.size());
    program_.exponents.push_back(std::move(exponent));
  }
  return absl::OkStatus();
}

// The value of the code from `start` on.
absl::StatusOr<Scalar> Emitter::EvaluateExponent(size_t start,
                                                 uint32_t offset) {
  const auto code = absl::MakeConstSpan(program_.code).subspan(start);
  for (const Instruction& instruction : code) {
    if (instruction.op != Op::kName && instruction.op != Op::kTimesName)
      continue;
    Name& name = program_.names[instruction.index];
    name.in_exponent = true;
    if (IsConstantName(name.text)) continue;
    return BadInputAt(instruction.offset,
                      "this is not a polynomial: ", Quote(name.text),
                      " stands in an exponent");
  }
  // The program keeps every exponent, so they share one limit.
  Arithmetic exact = arithmetic_.Exact();
  MME_ASSIGN_OR_RETURN(
      const double bits,
      CheckExpansion(program_, code, /*map=*/{}, /*variables=*/0, exact));
  exponent_bits_ += bits;
  if (const double limit = exact.limits().expansion_bits;
      exponent_bits_ > limit) {
    return AtOffset(
        offset, PastLimit("the exponents pass the limit of ", limit, " bits"));
  }
  return EvaluateConstant(program_, start, program_.code.size(), exact);
}

absl::Status Emitter::EmitModulo(uint32_t offset) {
  if (program_.declared.modulus.value_or(0) == 0 && TopIsLiteral()) {
    const Literal& modulus = program_.literals[program_.code.back().index];
    if (modulus.spelling == Spelling::kInteger) {
      MME_ASSIGN_OR_RETURN(program_.declared.modulus,
                           modulus.value.ToInteger());
    }
  }
  EmitBinary(Op::kModulo, offset);
  return absl::OkStatus();
}

}  // namespace mme::formats_internal
