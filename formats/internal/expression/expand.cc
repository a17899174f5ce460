#include "formats/internal/expression/expand.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/estimate.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/expression/program.h"
#include "formats/internal/expression/terms.h"
#include "formats/internal/text/place.h"
#include "oracles/real.h"

namespace mme::formats_internal {
namespace {

absl::Status CheckValid(const Scalar& value) {
  MME_RETURN_IF_ERROR(value.real.status());
  return value.imag.status();
}

// A stack machine whose values are adjacent runs of one list of terms, so
// adding two of them moves nothing. Multiplying a run by one term only records
// that factor; the factors are applied in one sweep when the run is needed. A
// Horner form of any depth thus takes linear time.
class Expander {
 public:
  Expander(const Program& program, VariableMap map, size_t variables,
           Arithmetic& arithmetic)
      : program_(program),
        map_(map),
        variables_(variables),
        arithmetic_(arithmetic) {}

  absl::Status Run(absl::Span<const Instruction> code) {
    MME_RETURN_IF_ERROR(
        CheckExpansion(program_, code, map_, variables_, arithmetic_).status());
    const auto count = [&](Op op) {
      return std::ranges::count(code, op, &Instruction::op);
    };
    terms_.Reserve(count(Op::kAdd) + 2,
                   count(Op::kName) + count(Op::kTimesName));
    for (size_t i = 0; i < code.size(); ++i) {
      absl::Status status = Execute(code[i]);
      // One power may take as long as thousands of other instructions.
      if (i % 4096 == 4095 || code[i].op == Op::kPower) {
        status.Update(arithmetic_.Poll());
      }
      if (!status.ok()) return AtOffset(code[i].offset, std::move(status));
    }
    return absl::OkStatus();
  }

  // Pops a value. If it has a variable, fails and names its `use`.
  absl::StatusOr<Scalar> PopConstant(absl::string_view use) {
    if (TopIsConstantTerm()) {
      Scalar value = std::move(terms_.coefficient(terms_.size() - 1));
      Drop();
      return value;
    }
    const TermList terms = PopCollected();
    if (terms.size() == 0) return Scalar();
    if (terms.size() == 1 && terms.monomial(0).empty())
      return terms.coefficient(0);
    return BadInput("this is not a polynomial: it has ", use,
                    " an expression with a variable");
  }

  std::vector<Polynomial<Scalar>> TakeOutputs() { return std::move(outputs_); }

 private:
  // A value's terms and factors reach up to those of the next. It has a term at
  // least, and no factor unless it has two terms.
  struct Value {
    size_t first_term;
    size_t first_factor;
  };

  // The terms that a factor multiplies. Two ranges are nested or disjoint, and
  // the inner or earlier one was recorded first.
  struct Range {
    size_t begin;
    size_t end;
  };

  absl::Status Execute(const Instruction& instruction) {
    switch (instruction.op) {
      case Op::kLiteral: {
        Literal literal = program_.literals[instruction.index];
        MME_RETURN_IF_ERROR(arithmetic_.Embed(literal));
        PushTerm({std::move(literal.value)});
        break;
      }
      case Op::kName:
        return PushName(instruction);
      case Op::kTimesName:
        if (const size_t variable = VariableOf(map_, instruction);
            variable != kNoVariable && TopIsTerm()) {
          terms_.MultiplyLast({variable, instruction.exponent});
          break;
        }
        MME_RETURN_IF_ERROR(PushName(instruction));
        return Multiply();
      case Op::kNegate:
        PushTerm(arithmetic_.Negate(Scalar{1}));
        return Multiply();
      case Op::kInvert: {
        MME_ASSIGN_OR_RETURN(const Scalar divisor,
                             PopConstant("a division by"));
        return PushResult(arithmetic_.Invert(divisor));
      }
      case Op::kPower:
        return Raise(program_.exponents[instruction.index]);
      case Op::kCall: {
        MME_ASSIGN_OR_RETURN(const Scalar operand,
                             PopConstant("a function of"));
        return PushResult(arithmetic_.Apply(
            static_cast<Function>(instruction.index), operand));
      }
      case Op::kAdd:
        Add();
        break;
      case Op::kMultiply:
        return Multiply();
      case Op::kModulo:
        if (PopCollected().size() == 0) break;
        return BadInput(
            "the modulus of this Mod is not the one in use; pass it "
            "as --mod, or as --ext if it is a polynomial");
      case Op::kOutput:
        return Output();
    }
    return absl::OkStatus();
  }

  void PushTerm(Scalar coefficient, Monomial monomial = {}) {
    values_.push_back({terms_.size(), ranges_.size()});
    terms_.Push(std::move(coefficient), monomial);
  }

  absl::Status PushResult(absl::StatusOr<Scalar> result) {
    if (!result.ok()) return result.status();
    PushTerm(*std::move(result));
    return absl::OkStatus();
  }

  void PushList(TermList list) {
    values_.push_back({terms_.size(), ranges_.size()});
    if (list.size() == 0) terms_.Push(Scalar());
    for (size_t i = 0; i < list.size(); ++i) {
      terms_.Push(std::move(list.coefficient(i)), list.monomial(i));
    }
  }

  absl::Status PushName(const Instruction& name) {
    const size_t variable = VariableOf(map_, name);
    if (variable != kNoVariable) {
      PushTerm(Scalar{1}, {Power{variable, name.exponent}});
      return absl::OkStatus();
    }
    MME_RETURN_IF_ERROR(
        PushResult(arithmetic_.Constant(program_.names[name.index].text)));
    return name.exponent == 1 ? absl::OkStatus() : Raise(Scalar{name.exponent});
  }

  bool TopIsTerm() const {
    return values_.back().first_term + 1 == terms_.size();
  }
  bool TopIsConstantTerm() const {
    return TopIsTerm() && terms_.monomial(terms_.size() - 1).empty();
  }
  bool SecondIsTerm() const {
    return values_[values_.size() - 2].first_term + 1 ==
           values_.back().first_term;
  }

  void Drop() {
    terms_.Truncate(values_.back().first_term);
    factors_.Truncate(values_.back().first_factor);
    ranges_.resize(values_.back().first_factor);
    values_.pop_back();
  }

  void Add() {
    const size_t last = terms_.size() - 1;
    if (TopIsConstantTerm() && SecondIsTerm() &&
        terms_.monomial(last - 1).empty()) {
      terms_.JoinLastTwo(arithmetic_.Add(terms_.coefficient(last - 1),
                                         terms_.coefficient(last)));
    }
    values_.pop_back();
  }

  absl::Status Multiply() {
    const size_t left = values_[values_.size() - 2].first_term;
    const size_t right = values_.back().first_term;
    if (TopIsTerm() && SecondIsTerm()) {
      terms_.JoinLastTwo(arithmetic_.Multiply(terms_.coefficient(left),
                                              terms_.coefficient(right)));
    } else if (TopIsTerm()) {
      RecordFactor(right, {left, right});
      terms_.Truncate(right);
    } else if (SecondIsTerm()) {
      RecordFactor(left, {right, terms_.size()});
    } else {
      const TermList b = PopCollected();
      const TermList a = PopCollected();
      MME_ASSIGN_OR_RETURN(TermList product, MultiplyTerms(a, b, arithmetic_));
      PushList(std::move(product));
      return absl::OkStatus();
    }
    values_.pop_back();
    return absl::OkStatus();
  }

  // Makes `term` a factor of `range`, and leaves a zero in its place.
  void RecordFactor(size_t term, Range range) {
    factors_.Push(std::exchange(terms_.coefficient(term), Scalar()),
                  terms_.monomial(term));
    ranges_.push_back(range);
  }

  absl::Status Raise(const Scalar& exponent) {
    const std::optional<Real::Compact> n = exponent.real.compact();
    if (TopIsConstantTerm() || !n || n->exponent != 0 || n->negative ||
        !IsZero(exponent.imag)) {
      MME_ASSIGN_OR_RETURN(const Scalar base,
                           PopConstant("a negative or fractional power of"));
      return PushResult(arithmetic_.Power(base, exponent));
    }
    if (n->magnitude == 1) return absl::OkStatus();
    if (!TopIsTerm()) {
      TermList base = PopCollected();
      if (base.size() > 1) {
        MME_ASSIGN_OR_RETURN(base, PowerOfSum(base, n->magnitude, arithmetic_));
        PushList(std::move(base));
        return absl::OkStatus();
      }
      PushList(std::move(base));
    }
    const size_t term = terms_.size() - 1;
    for (Power& power : terms_.mutable_monomial(term))
      power.exponent *= n->magnitude;
    MME_ASSIGN_OR_RETURN(terms_.coefficient(term),
                         arithmetic_.Power(terms_.coefficient(term), exponent));
    return absl::OkStatus();
  }

  // Pops a value, and calls take(coefficient, monomial) for its terms, last
  // first.
  template <typename Take>
  void PopTerms(Take take) {
    const Value value = values_.back();
    // The factors of the current term, outermost first, each times those
    // before.
    TermList products;
    std::vector<size_t> begins;
    std::vector<Power> monomial;
    const auto times_factors = [&](TermList& list, size_t i) {
      const size_t top = products.size() - 1;
      MultiplyMonomials(list.monomial(i),
                        begins.empty() ? Monomial() : products.monomial(top),
                        monomial);
      return begins.empty() ? std::move(list.coefficient(i))
                            : arithmetic_.Multiply(list.coefficient(i),
                                                   products.coefficient(top));
    };
    size_t factor = ranges_.size();
    for (size_t term = terms_.size(); term-- > value.first_term;) {
      while (!begins.empty() && begins.back() > term) begins.pop_back();
      products.Truncate(begins.size());
      while (factor > value.first_factor && ranges_[factor - 1].end > term) {
        Scalar coefficient = times_factors(factors_, --factor);
        products.Push(std::move(coefficient), monomial);
        begins.push_back(ranges_[factor].begin);
      }
      if (IsZero(terms_.coefficient(term))) continue;
      Scalar coefficient = times_factors(terms_, term);
      take(std::move(coefficient), monomial);
    }
    Drop();
  }

  TermList PopCollected() {
    TermSum sum(arithmetic_);
    PopTerms([&](Scalar coefficient, Monomial monomial) {
      sum.Add(std::move(coefficient), monomial);
    });
    return std::move(sum).Finish();
  }

  absl::Status Output() {
    PolynomialBuilder<Scalar> builder(variables_);
    builder.Reserve(terms_.size() - values_.back().first_term,
                    terms_.PowersFrom(values_.back().first_term));
    PopTerms([&](Scalar coefficient, Monomial monomial) {
      builder.Add(std::move(coefficient), monomial);
    });
    MME_ASSIGN_OR_RETURN(
        Polynomial<Scalar> sum,
        std::move(builder).Build([&](const Scalar& a, const Scalar& b) {
          return arithmetic_.Add(a, b);
        }));
    for (const Scalar& coefficient : sum.coefficients()) {
      MME_RETURN_IF_ERROR(CheckValid(coefficient));
    }
    outputs_.push_back(std::move(sum));
    return absl::OkStatus();
  }

  const Program& program_;
  VariableMap map_;
  size_t variables_;
  Arithmetic& arithmetic_;
  std::vector<Value> values_;
  TermList terms_;
  TermList factors_;
  std::vector<Range> ranges_;  // One for each factor.
  std::vector<Polynomial<Scalar>> outputs_;
};

}  // namespace

absl::StatusOr<std::vector<Polynomial<Scalar>>> Expand(const Program& program,
                                                       VariableMap map,
                                                       size_t variables,
                                                       Arithmetic& arithmetic) {
  Expander expander(program, map, variables, arithmetic);
  MME_RETURN_IF_ERROR(expander.Run(program.code));
  return expander.TakeOutputs();
}

absl::StatusOr<Scalar> EvaluateConstant(const Program& program, size_t begin,
                                        size_t end, Arithmetic& arithmetic) {
  Expander expander(program, /*map=*/{}, /*variables=*/0, arithmetic);
  MME_RETURN_IF_ERROR(
      expander.Run(absl::MakeSpan(program.code).subspan(begin, end - begin)));
  MME_ASSIGN_OR_RETURN(Scalar value, expander.PopConstant("the value of"));
  MME_RETURN_IF_ERROR(CheckValid(value));
  return value;
}

}  // namespace mme::formats_internal
