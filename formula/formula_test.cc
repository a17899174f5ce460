#include "formula/formula.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

#include "base/number.h"
#include "base/testing/status.h"
#include "formula/internal/expand.h"
#include "formula/internal/simplify.h"
#include "formula/testing/recipe.h"

namespace mme::formula_internal {
namespace {

using F = Formula<Rational>;

class OnRationals final : public Arithmetic<Rational> {
 public:
  using T = Rational;

  T FromInteger(const Integer& n) const override { return n; }
  T Add(const T& a, const T& b) const override { return a + b; }
  T Multiply(const T& a, const T& b) const override { return a * b; }
  T Negate(const T& a) const override { return -a; }
  absl::StatusOr<T> Invert(const T& a) const override {
    if (a == 0) return absl::InvalidArgumentError("division by zero");
    return T(1 / a);
  }
  NumberSize SizeOf(const T& a) const override {
    return {std::max(0.0, Log2(numerator(a))), Log2(denominator(a))};
  }
};

absl::StatusOr<std::vector<Polynomial<Rational>>> Expanded(
    const std::vector<F>& system) {
  const Circuit<Rational> circuit = Unwrap(Access::CircuitOf(system));
  return Expand<Rational>(circuit, circuit.graph().outputs, OnRationals(), {},
                          base_internal::Context::WithoutKernels(1, nullptr));
}

size_t Operations(const std::vector<F>& system) {
  return Unwrap(CountOperations(system));
}

Polynomial<Rational> Derivative(const Polynomial<Rational>& f, size_t v) {
  PolynomialBuilder<Rational> builder(f.variables());
  f.support().ForEachTerm([&](size_t term, Monomial monomial) {
    std::vector<uint64_t> exponents(f.variables());
    for (const Power power : monomial)
      exponents[power.variable] = power.exponent;
    if (exponents[v] == 0) return;
    const Rational c = f.coefficients()[term] * exponents[v]--;
    builder.AddExponents(c, exponents);
  });
  return Unwrap(std::move(builder).Build());
}

const F kX = F::Variable(0);
const F kY = F::Variable(1);

TEST(FormulaTest, EqualSubformulasAreComputedOnce) {
  EXPECT_EQ(Operations({(kX - kY) * (kY - kX)}), 2 + 1);
  EXPECT_EQ(Operations({Pow(kX, 1024)}), 10);
  // x y once, and a multiple of it for each.
  EXPECT_EQ(Operations({2 * kX * kY, kY * 3 * kX}), 1 + 2);
  const auto terms = [](int c) {
    return F(Unwrap(Polynomial<Rational>::FromTerms(2, {{c, {4, 8}}})));
  };
  EXPECT_EQ(Operations({terms(5), terms(7)}), 2 + 3 + 1 + 2);
}

TEST(FormulaTest, AGradientTakesAtMostFourTimesTheOperations) {
  F product = 1;
  for (size_t i = 0; i < 12; ++i) {
    for (size_t j = 0; j < i; ++j) product *= F::Variable(i) - F::Variable(j);
  }
  EXPECT_LE(Operations(Unwrap(WithGradient<Rational>({product}))),
            4 * Operations({product}));
  // Many outputs of one long chain need the forward sweep for that.
  std::vector<F> orbit = {kX};
  while (orbit.size() < 100) orbit.push_back(Pow(orbit.back(), 2) + kX);
  EXPECT_LE(Operations(Unwrap(WithGradient(orbit))), 4 * Operations(orbit));
}

TEST(FormulaTest, GradientsExpandToTheDerivativesOfTheExpansion) {
  std::mt19937_64 random(3);
  for (int trial = 0; trial < 100; ++trial) {
    const auto recipe = formula_testing::RandomRecipe(
        {.steps = 20, .divides = false, .degree = 8}, random);
    SCOPED_TRACE(Describe(recipe));
    const std::vector<F> system =
        ToFormulas<Rational>(recipe, {2, Rational(-1, 3), 0, 1, 7});
    std::vector<Polynomial<Rational>> expected;
    for (const auto& f : Unwrap(Expanded(system))) {
      expected.push_back(f);
      for (size_t v = 0; v < recipe.variables; ++v) {
        expected.push_back(Derivative(f, v));
      }
    }
    ASSERT_TRUE(Unwrap(Expanded(Unwrap(WithGradient(system)))) == expected);
  }
}

TEST(FormulaTest, ExpandingRefusesAQuotientAndAnExplosion) {
  EXPECT_THAT(Expanded({1 / kX}), FailsWith(absl::StatusCode::kInvalidArgument,
                                            "not a polynomial"));
  EXPECT_THAT(Expanded({Pow(kX + kY + 1, 100000)}),
              FailsWith(absl::StatusCode::kResourceExhausted, "terms"));
  EXPECT_TRUE(Unwrap(Expanded({kX / (kY - kY + 2)})) ==
              Unwrap(Expanded({kX.InVariables(2) * Rational(1, 2)})));
}

TEST(FormulaTest, SimplifyingFoldsConstantsThatHaveAValueAndFit) {
  const auto simplified = [](const F& f) {
    return Simplify<Rational>(Unwrap(Access::CircuitOf<Rational>({f})),
                              OnRationals());
  };
  const Circuit<Rational> halves = simplified(kX / 2 + kY * (F(3) / 6));
  EXPECT_THAT(halves.constants(), ::testing::ElementsAre(Rational(1, 2)));
  EXPECT_FALSE(halves.compiler().divides());
  EXPECT_TRUE(simplified(kX / (F(2) - 2)).compiler().divides());
  EXPECT_THAT(simplified(Pow(F(3), 1 << 30)).constants(),
              ::testing::ElementsAre(3));
}

TEST(FormulaTest, AnEmptySystemIsRefused) {
  EXPECT_THAT(WithGradient<Rational>({}),
              FailsWith(absl::StatusCode::kInvalidArgument, "no formula"));
}

}  // namespace
}  // namespace mme::formula_internal
