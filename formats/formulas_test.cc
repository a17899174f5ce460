// Quotients and temporaries, and what is left unexpanded.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstddef>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "base/testing/status.h"
#include "formats/read.h"
#include "formats/testing/expect.h"
#include "formula/formula.h"
#include "formula/internal/graph.h"

namespace mme::formats_testing {
namespace {

absl::StatusOr<FormulaSystem> ReadText(const std::string& text,
                                       const ReadOptions& options = {}) {
  return ReadFormulas(*TextSource(text, "f"), options);
}

formula_internal::Circuit<Real> CircuitOfText(const std::string& text) {
  return Unwrap(formula_internal::Access::CircuitOf(
      std::get<0>(Unwrap(ReadText(text)).formulas)));
}

size_t OperationsIn(const std::string& text) {
  return Unwrap(CountOperations(std::get<0>(Unwrap(ReadText(text)).formulas)));
}

TEST(FormulasTest, TemporariesGiveNoColumnAndMayBeAssignedAgain) {
  ExpectPolynomials({
      {"w1 = x + y\nw2 = w1**2\nf = w2 - w1", "x^2+2*x*y-x+y^2-y"},
      {"Z1_=x+1;\nZ2_=Z1_*x;\nZ1_=Z2_+2;\nF=Z1_*Z2_;", "x^4+2*x^3+3*x^2+2*x"},
      {"w[1] := x; w[2] := w[1]^2; f := w[2]; g := 2*w[1];", "x^2; 2*x"},
      {"w = 1; w = x; f = w + 1", "x+1"},
      {"w = x + 1; w^2", "x^2+2*x+1"},
      {"F = x; F = F*F; G = 3*x", "x^2; 3*x"},
      {"n = 3\nf = x^n + n*x^n", "4*x^3"},
      {"E = m*c^2; F = 2*E", "2*c^2*m"},
      {"f = x; f = y", "x; y"},
  });
}

TEST(FormulasTest, ANameWithTwoMeaningsIsRefusedAtItsPlace) {
  ExpectBadPolynomials({
      {"f = w + 1\nw = x", "f:1:5: 'w' is used before it is assigned"},
      {"w = w + x", "f:1:5: 'w' is used before it is assigned"},
      {"w = [x, y]; f = w^2", "names a list or a function"},
      {"g(x) = x^2; f = g(x) + 1", "names a list or a function"},
      {"g(x) = x^2; f = g(3)", "f:1:17: 'g(3)' uses a list or a function"},
      {"c = [1, 2]; f = c[1]*x", "'c[1]' uses a list"},
      {"y = x^2; x*y == 1", "f:1:12: this name is assigned above"},
  });
  ExpectBadPolynomials({{"y = x^2; f = x*y", "a coordinate of the points"}}, {},
                       "x,y\n1,2\n");
}

TEST(FormulasTest, AFactorAfterADenominatorNeedsItsSign) {
  ExpectBadPolynomials({{"1/x y", "f:1:5: this factor may belong"},
                        {"x/(x-1)(x+2)", "denominator"},
                        {"1/x^2y", "denominator"}});
  ExpectBadPolynomials({{"1/xy", "denominator"}}, {}, "x,y\n1,2");
  ExpectPolynomials({{"x/2 y", "1/2*x*y"}, {"x/I y", "-I*x*y"}});
  EXPECT_EQ(OperationsIn("1/(x y)"), OperationsIn("1/(x*y)"));
}

TEST(FormulasTest, NothingIsMultipliedOut) {
  EXPECT_EQ(OperationsIn("(x+y)^1073741824"), 2 + 30);
  EXPECT_EQ(OperationsIn("rat(x + 1, x - 1)"), 2 + 2 + 1 + 1);
  EXPECT_EQ(OperationsIn("x^-2"), 2);
  std::string squarings = "w = x;";
  for (int i = 0; i < 1000; ++i) squarings += "w = w*w + x;";
  EXPECT_EQ(OperationsIn(squarings), 2000);
}

TEST(FormulasTest, TermsStayTermsAndConstantsAreWorkedOut) {
  EXPECT_TRUE(IsExpanded(CircuitOfText("3*x^2*y/4 - (1+2)*y, 7").graph()));
  EXPECT_FALSE(IsExpanded(CircuitOfText("(x+1)*(x+2)").graph()));
  EXPECT_FALSE(CircuitOfText("(x+1)^2/3").compiler().divides());
  EXPECT_TRUE(CircuitOfText("x/x").compiler().divides());
}

TEST(FormulasTest, NumbersThatCancelOrGoUnusedLeaveTheValuesReal) {
  for (const char* text : {"(x+I)*(x-I)", "I^2/x", "w = I; w = x; f = 1/w"}) {
    EXPECT_EQ(Unwrap(ReadText(text)).formulas.index(), 0) << text;
  }
  EXPECT_EQ(Unwrap(ReadText("(x+I)^2")).formulas.index(), 1);
}

TEST(FormulasTest, WhatNoPointCanMendIsRefusedAtItsPlace) {
  using enum absl::StatusCode;
  EXPECT_THAT(ReadText("x +\n y/(2-2)"),
              FailsWith(kInvalidArgument, "f:2:3: division by zero"));
  EXPECT_THAT(ReadText("(x+1)^2/4", {.ring = {.modulus = 10}}),
              FailsWith(kInvalidArgument, "f:1:8: the denominator 4 has no"));
  EXPECT_THAT(ReadText("x // y"), FailsWith(kInvalidArgument, "f:1:3: "));
  EXPECT_THAT(ReadText("1/sqrt(x)"),
              FailsWith(kInvalidArgument, "a function of an expression"));
  EXPECT_THAT(ReadText("(x+1)^(2^64)"),
              FailsWith(kResourceExhausted, "f:1:6: the degree is too large"));
  std::string squarings = "w = 3;";
  for (int i = 0; i < 40; ++i) squarings += "\nw = w*w;";
  EXPECT_THAT(ReadText(squarings + "f = w/x", {.limits = {.number_bits = 999}}),
              FailsWith(kResourceExhausted, "f:11:6: a number is too large"));
}

}  // namespace
}  // namespace mme::formats_testing
