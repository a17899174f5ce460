// A problem in plain numbers, from which both the library's input and the
// independent answer are made.

#ifndef MME_TESTS_SOAK_PROBLEM_H_
#define MME_TESTS_SOAK_PROBLEM_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "formula/testing/recipe.h"
#include "mme.h"

namespace mme::soak {

// In an extension, the real part is the code of an element.
using Number = GaussianRational;

struct Problem {
  std::string domain;  // One of DomainNames().
  Request request;
  std::vector<std::vector<Term<Number>>> system = {};  // Monomials may repeat.
  PointLayout layout = {};
  std::vector<Number> coordinates = {};

  // Formulas in place of the system, perhaps with their derivatives.
  std::optional<formula_testing::Recipe> recipe = std::nullopt;
  std::vector<Number> constants = {};
  bool gradient = false;

  // The values at one point.
  size_t columns() const {
    if (!recipe) return system.size();
    return recipe->outputs.size() * (gradient ? recipe->variables + 1 : 1);
  }
};

// Reproducible on every platform, which the standard distributions are not.
class Dice {
 public:
  explicit Dice(uint64_t seed) : engine_(seed) {}

  uint64_t Below(uint64_t bound) { return engine_() % bound; }
  uint64_t From(uint64_t least, uint64_t most) {
    return least + Below(most - least + 1);
  }
  bool OneIn(uint64_t n) { return Below(n) == 0; }
  Integer Bits(size_t count);

  template <typename T>
  T OneOf(const std::vector<T>& choices) {
    return choices[Below(choices.size())];
  }

 private:
  std::mt19937_64 engine_;
};

// One name for each typed domain of the library.
const std::vector<std::string>& DomainNames();

// The methods of that domain.
std::vector<std::string> MethodsOf(const std::string& domain);

// Most problems are small, and lean toward the edges: no variables, no points,
// repeated points, the largest residues, points near 1 and huge exponents. A
// few are large enough to run on several threads.
Problem DrawProblem(const std::string& domain, bool formulas, Dice& dice);

// The library's input. With `hide`, numbers come as oracles, so that the
// library cannot know them to be rational.
Polynomials PolynomialsOf(const Problem& problem, bool hide);
Formulas FormulasOf(const Problem& problem, bool hide);
Points PointsOf(const Problem& problem, bool hide);

// The problem's domain and sizes, on one line.
std::string Describe(const Problem& problem);

}  // namespace mme::soak

#endif  // MME_TESTS_SOAK_PROBLEM_H_
