// Formulas: sums, products, quotients and powers, kept as they are written.
//
//   auto x = mme::Formula<mme::Rational>::Variable(0);
//   auto y = mme::Formula<mme::Rational>::Variable(1);
//   auto f = Pow(x - y, 30) / (x * y + 1);
//   auto jacobian = mme::WithGradient(std::vector{f, x / y});
//
// A formula has no value where it divides by zero or by another non-unit, even
// if the factor would cancel. It is evaluated wherever a Polynomial is: see
// formula/evaluate.h.

#ifndef MME_FORMULA_FORMULA_H_
#define MME_FORMULA_FORMULA_H_

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/guard.h"
#include "base/internal/status_macros.h"
#include "base/polynomial.h"  // IWYU pragma: export
#include "formula/internal/circuit.h"
#include "formula/internal/derivative.h"
#include "formula/internal/expression.h"
#include "formula/internal/graph.h"

namespace mme {

namespace formula_internal {
struct Access;

// Whether a T can be made from a Number, without rounding it to an integer.
template <typename Number, typename T>
concept Makes = std::convertible_to<const Number&, T> &&
                (std::integral<Number> || !std::integral<T>);

template <typename Number, typename T>
concept MakesRealPart = Makes<Number, decltype(T::real)>;
}  // namespace formula_internal

// Constants are of type T, as a Polynomial's coefficients are. Immutable, and
// of any depth; copies and operations take constant time. A subformula that is
// used or written twice is evaluated once.
template <typename T>
class Formula {
 public:
  // Zero.
  Formula() : Formula(T()) {}

  // A constant, from anything that makes a T or its real part. -1 is minus one
  // for every T.
  template <typename Number>
    requires(!std::same_as<Number, Formula> &&
             (formula_internal::Makes<Number, T> ||
              formula_internal::MakesRealPart<Number, T>))
  Formula(const Number& constant) : expression_(ConstantOf(constant)) {}

  // The polynomial stays expanded, for the methods that work on terms.
  explicit Formula(const Polynomial<T>& polynomial)
      : Formula(OutputsOf(Circuit({.variables = polynomial.variables(),
                                   .nodes = {{Op::kTerms}},
                                   .outputs = {0},
                                   .supports = {polynomial.support()}},
                                  {}, {polynomial}))[0]) {}

  // Coordinate `index` of a point, counted from 0.
  static Formula Variable(size_t index) {
    return Of({{Op::kVariable, 0, index}, std::max(index, index + 1)});
  }

  // The coordinates that it needs: one more than its last variable's index, or
  // those of a polynomial in it. A system needs the most of any member.
  size_t variables() const { return expression_->variables; }

  // The same for points of at least that many coordinates.
  Formula InVariables(size_t count) const {
    return Of({{Op::kPower, 0, 1}, count, expression_});
  }

  friend Formula operator-(const Formula& a) { return a.Apply(Op::kNegate); }
  friend Formula operator+(const Formula& a, const Formula& b) {
    return a.Apply(Op::kAdd, b);
  }
  friend Formula operator-(const Formula& a, const Formula& b) {
    return a.Apply(Op::kSubtract, b);
  }
  friend Formula operator*(const Formula& a, const Formula& b) {
    return a.Apply(Op::kMultiply, b);
  }
  friend Formula operator/(const Formula& a, const Formula& b) {
    return a * b.Apply(Op::kInvert);
  }
  Formula& operator+=(const Formula& b) { return *this = *this + b; }
  Formula& operator-=(const Formula& b) { return *this = *this - b; }
  Formula& operator*=(const Formula& b) { return *this = *this * b; }
  Formula& operator/=(const Formula& b) { return *this = *this / b; }

  // A negative exponent divides. 0^0 is 1.
  template <std::integral Exponent>
  friend Formula Pow(const Formula& base, Exponent exponent) {
    const Formula unit = exponent < 0 ? base.Apply(Op::kInvert) : base;
    return Of({{Op::kPower, 0, Magnitude(exponent)}, 0, unit.expression_});
  }

 private:
  friend struct formula_internal::Access;

  using Circuit = formula_internal::Circuit<T>;
  using Expression = formula_internal::Expression;
  using ExpressionPtr = formula_internal::ExpressionPtr;
  using Op = formula_internal::Op;

  struct Made {
    ExpressionPtr expression;
  };

  explicit Formula(Made made) : expression_(std::move(made.expression)) {}

  static Formula Of(Expression expression) {
    return Formula(Made{MakeExpression(std::move(expression))});
  }

  template <std::integral N>
  static uint64_t Magnitude(N n) {
    return n < 0 ? -static_cast<uint64_t>(n) : static_cast<uint64_t>(n);
  }

  template <typename Number>
  static ExpressionPtr ConstantOf(const Number& number) {
    if constexpr (std::signed_integral<Number>) {
      if (number < 0) return (-Formula(Magnitude(number))).expression_;
    }
    const auto constant = std::make_shared<T>();
    if constexpr (formula_internal::Makes<Number, T>) {
      *constant = number;
    } else {
      constant->real = number;
    }
    return MakeExpression(
        Expression{.node = {Op::kConstant}, .numbers = constant});
  }

  static std::vector<Formula> OutputsOf(Circuit circuit) {
    const auto shared = std::make_shared<const Circuit>(std::move(circuit));
    const auto constants = static_cast<uint32_t>(shared->constants().size());
    std::vector<Formula> outputs;
    outputs.reserve(shared->outputs());
    for (size_t j = 0; j < shared->outputs(); ++j) {
      outputs.push_back(Of({.node = {Op::kTerms, constants, j},
                            .variables = shared->variables(),
                            .graph = &shared->graph(),
                            .numbers = shared}));
    }
    return outputs;
  }

  Formula Apply(Op op) const { return Of({{op}, 0, expression_}); }
  Formula Apply(Op op, const Formula& b) const {
    return Of({{op}, 0, expression_, b.expression_});
  }

  ExpressionPtr expression_;
};

struct formula_internal::Access {
  template <typename T>
  static absl::StatusOr<Circuit<T>> CircuitOf(
      const std::vector<Formula<T>>& system) {
    std::vector<const Expression*> roots;
    roots.reserve(system.size());
    for (const Formula<T>& f : system) roots.push_back(f.expression_.get());
    return ToCircuit<T>(roots);
  }

  template <typename T>
  static std::vector<Formula<T>> FormulasOf(Circuit<T> circuit) {
    return Formula<T>::OutputsOf(std::move(circuit));
  }
};

// Each formula, followed by its partial derivatives by all the system's
// variables. They have a value where the formula has one, and together take at
// most about four times its operations. Fails if there is no formula, or past
// 2^28 operations.
template <typename T>
absl::StatusOr<std::vector<Formula<T>>> WithGradient(
    const std::vector<Formula<T>>& system) {
  using formula_internal::Access;
  return base_internal::Guarded(
      [&]() -> absl::StatusOr<std::vector<Formula<T>>> {
        MME_ASSIGN_OR_RETURN(const auto circuit, Access::CircuitOf(system));
        MME_ASSIGN_OR_RETURN(formula_internal::Graph graph,
                             formula_internal::Differentiate(circuit.graph()));
        return Access::FormulasOf(circuit.WithGraph(std::move(graph)));
      });
}

// The ring operations that the compiled system takes at one point, with a
// product and its addition as one. Fails as WithGradient does.
template <typename T>
absl::StatusOr<size_t> CountOperations(const std::vector<Formula<T>>& system) {
  return base_internal::Guarded([&]() -> absl::StatusOr<size_t> {
    MME_ASSIGN_OR_RETURN(const auto circuit,
                         formula_internal::Access::CircuitOf(system));
    MME_ASSIGN_OR_RETURN(
        const auto program,
        circuit.compiler().GetProgram(
            formula_internal::Scheme::kPowers,
            base_internal::Context::WithoutKernels(1, nullptr)));
    return static_cast<size_t>(program->size.operations());
  });
}

}  // namespace mme

#endif  // MME_FORMULA_FORMULA_H_
