// Random formulas as plain lists of steps, which a test evaluates one by one,
// with nothing of the library's, and also builds as Formulas.

#ifndef MME_FORMULA_TESTING_RECIPE_H_
#define MME_FORMULA_TESTING_RECIPE_H_

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "formula/formula.h"

namespace mme::formula_testing {

struct Step {
  enum Kind : uint8_t {
    kVariable,  // Number `a`.
    kConstant,  // Number `a`.
    kNegate,
    kPower,
    kAdd,
    kSubtract,
    kMultiply,
    kDivide,
  };

  Kind kind;
  size_t a = 0;  // Otherwise these are earlier steps.
  size_t b = 0;
  int exponent = 0;
};

struct Recipe {
  size_t variables = 0;
  size_t constants = 0;
  std::vector<Step> steps;
  std::vector<size_t> outputs;
};

struct RecipeShape {
  size_t steps = 30;  // At most.
  bool divides = true;
  // The degrees of a step's numerator and denominator, with constants taken as
  // variables, add up to at most this.
  double degree = 40;
};

// Has shared steps, long sums, and steps that cancel.
Recipe RandomRecipe(const RecipeShape& shape, std::mt19937_64& random);

// As assignments in the variables x1, x2, ... and the constants c1, c2, ...
std::string Describe(const Recipe& recipe);

// The outputs, or with `derivative` their derivatives by that variable; nothing
// where there is no value. A Ring has the type Value and:
//
//   Value FromInteger(int n);  // The sum of n ones, or its negative.
//   Value Add(a, b), Multiply(a, b);
//   std::optional<Value> Invert(a);
template <typename Ring, typename Value = typename Ring::Value>
std::vector<std::optional<Value>> PlainValues(
    const Ring& ring, const Recipe& recipe,
    absl::Span<const typename Ring::Value> constants,
    absl::Span<const typename Ring::Value> point,
    std::optional<size_t> derivative = std::nullopt) {
  // A value and its derivative.
  using Dual = std::optional<std::pair<Value, Value>>;
  const auto number = [&](const Value& a, int slope = 0) {
    return Dual({a, ring.FromInteger(slope)});
  };
  const auto add = [&](const Dual& a, const Dual& b) -> Dual {
    if (!a || !b) return std::nullopt;
    return {{ring.Add(a->first, b->first), ring.Add(a->second, b->second)}};
  };
  const auto multiply = [&](const Dual& a, const Dual& b) -> Dual {
    if (!a || !b) return std::nullopt;
    if (!derivative) return number(ring.Multiply(a->first, b->first));
    return {{ring.Multiply(a->first, b->first),
             ring.Add(ring.Multiply(a->first, b->second),
                      ring.Multiply(a->second, b->first))}};
  };
  const Dual minus_one = number(ring.FromInteger(-1));
  const auto invert = [&](const Dual& a) -> Dual {
    const std::optional<Value> r = a ? ring.Invert(a->first) : std::nullopt;
    if (!r) return std::nullopt;
    return {{*r, ring.Multiply(ring.Multiply(minus_one->first, a->second),
                               ring.Multiply(*r, *r))}};
  };
  std::vector<Dual> values;
  const auto take = [&](const Step& step) -> Dual {
    if (step.kind == Step::kVariable) {
      return number(point[step.a], derivative == step.a);
    }
    if (step.kind == Step::kConstant) return number(constants[step.a]);
    const Dual& a = values[step.a];
    const Dual& b = values[step.b];
    if (step.kind == Step::kNegate) return multiply(minus_one, a);
    if (step.kind == Step::kAdd) return add(a, b);
    if (step.kind == Step::kSubtract) return add(a, multiply(minus_one, b));
    if (step.kind == Step::kMultiply) return multiply(a, b);
    if (step.kind == Step::kDivide) return multiply(a, invert(b));
    const Dual base = step.exponent < 0 ? invert(a) : a;
    Dual power = base ? number(ring.FromInteger(1)) : base;
    for (int i = 0; i < std::abs(step.exponent); ++i) {
      power = multiply(power, base);
    }
    return power;
  };
  for (const Step& step : recipe.steps) values.push_back(take(step));
  std::vector<std::optional<Value>> outputs(recipe.outputs.size());
  for (size_t j = 0; j < outputs.size(); ++j) {
    const Dual& value = values[recipe.outputs[j]];
    if (value) outputs[j] = derivative ? value->second : value->first;
  }
  return outputs;
}

template <typename T>
std::vector<Formula<T>> ToFormulas(const Recipe& recipe,
                                   const std::vector<T>& constants) {
  std::vector<Formula<T>> f;
  const auto take = [&](const Step& step) -> Formula<T> {
    switch (step.kind) {
      case Step::kVariable:
        return Formula<T>::Variable(step.a);
      case Step::kConstant:
        return constants[step.a];
      case Step::kNegate:
        return -f[step.a];
      case Step::kPower:
        return Pow(f[step.a], step.exponent);
      case Step::kAdd:
        return f[step.a] + f[step.b];
      case Step::kSubtract:
        return f[step.a] - f[step.b];
      case Step::kMultiply:
        return f[step.a] * f[step.b];
      case Step::kDivide:
        break;
    }
    return f[step.a] / f[step.b];
  };
  for (const Step& step : recipe.steps) f.push_back(take(step));
  std::vector<Formula<T>> outputs;
  for (const size_t output : recipe.outputs) outputs.push_back(f[output]);
  outputs[0] = outputs[0].InVariables(recipe.variables);
  return outputs;
}

}  // namespace mme::formula_testing

#endif  // MME_FORMULA_TESTING_RECIPE_H_
