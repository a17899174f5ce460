#include "formula/testing/recipe.h"

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <random>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"

namespace mme::formula_testing {

Recipe RandomRecipe(const RecipeShape& shape, std::mt19937_64& random) {
  const auto below = [&](size_t bound) { return random() % bound; };
  Recipe recipe;
  recipe.variables = 1 + below(4);
  recipe.constants = 1 + below(5);
  for (size_t i = 0; i < recipe.variables; ++i) {
    recipe.steps.push_back({Step::kVariable, i});
  }
  for (size_t i = 0; i < recipe.constants; ++i) {
    recipe.steps.push_back({Step::kConstant, i});
  }
  struct Degrees {
    double above = 1;
    double below = 0;
  };
  std::vector<Degrees> degrees(recipe.steps.size());
  const size_t leaves = degrees.size();
  // Sometimes nearly all steps add, which makes long sums.
  const size_t more_sums = below(3) == 0 ? 20 : 0;
  for (size_t left = below(shape.steps + 1); left > 0; --left) {
    const size_t size = degrees.size();
    const auto operand = [&] {
      const size_t way = below(3);
      return way == 0 ? size - 1 : below(way == 1 ? leaves : size);
    };
    const size_t kind = below(9 + more_sums);
    Step step = {kind < 6        ? static_cast<Step::Kind>(Step::kNegate + kind)
                 : kind < 8      ? Step::kMultiply
                 : kind % 2 == 0 ? Step::kAdd
                                 : Step::kSubtract,
                 kind > 8 ? size - 1 : operand(), operand(),
                 static_cast<int>(below(9)) - 3};
    if (!shape.divides) {
      if (step.kind == Step::kDivide) step.kind = Step::kMultiply;
      step.exponent = std::abs(step.exponent);
    }
    const Degrees a = degrees[step.a];
    Degrees b = degrees[step.b];
    if (step.kind == Step::kDivide) b = {b.below, b.above};
    Degrees result = {a.above + b.above, a.below + b.below};
    if (step.kind == Step::kNegate) result = a;
    if (step.kind == Step::kAdd || step.kind == Step::kSubtract) {
      result.above = std::max(a.above + b.below, a.below + b.above);
    }
    if (step.kind == Step::kPower) {
      const double n = step.exponent;
      result = n < 0 ? Degrees{-n * a.below, -n * a.above}
                     : Degrees{n * a.above, n * a.below};
    }
    if (result.above + result.below > shape.degree) continue;
    recipe.steps.push_back(step);
    degrees.push_back(result);
  }
  recipe.outputs = {degrees.size() - 1};
  for (size_t more = below(4); more > 0; --more) {
    recipe.outputs.push_back(below(degrees.size()));
  }
  return recipe;
}

std::string Describe(const Recipe& recipe) {
  std::string text;
  for (size_t i = 0; i < recipe.steps.size(); ++i) {
    const Step& step = recipe.steps[i];
    absl::StrAppend(&text, "w", i, " = ");
    if (step.kind <= Step::kConstant) {
      absl::StrAppend(&text, step.kind == Step::kVariable ? "x" : "c",
                      step.a + 1);
    } else if (step.kind == Step::kNegate) {
      absl::StrAppend(&text, "-w", step.a);
    } else if (step.kind == Step::kPower) {
      absl::StrAppend(&text, "w", step.a, "^(", step.exponent, ")");
    } else {
      const std::string sign(1, "+-*/"[step.kind - Step::kAdd]);
      absl::StrAppend(&text, "w", step.a, sign, "w", step.b);
    }
    text += ";\n";
  }
  for (size_t j = 0; j < recipe.outputs.size(); ++j) {
    absl::StrAppend(&text, "f", j + 1, " = w", recipe.outputs[j], ";\n");
  }
  return text;
}

}  // namespace mme::formula_testing
