// Polynomial files that have two readings, or say more than their terms.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "formats/read.h"
#include "formats/testing/describe.h"
#include "formats/testing/expect.h"

namespace mme::formats_testing {
namespace {

using ::testing::HasSubstr;

TEST(Comma, BetweenDigitsDoesAsTheOthers) {
  ExpectPolynomials({{"x+1,2*y,x", "x+1; 2*y; x"},
                     {"x^2,3*y", "x^2; 3*y"},
                     {"[x+1,2*y]", "x+1; 2*y"},
                     {"0.5*x+1,2*y", "1/2*x+1; 2*y"},
                     {"ideal i = x+1,2*y;", "x+1; 2*y"},
                     {"x,y\n0\nx+1,2*y", "x+1; 2*y"}});
  ExpectBadPolynomials({{"1,5*x + 2,25", "f:1:2: this comma may"},
                        {"x^2+0,5*x", "--decimal comma"},
                        {"[1,5*x, 2,5*y]", "--format expression"},
                        {"x*(1,5+x)", "stands in a number"},
                        {"1,234.5*x", "groups"},
                        {"1,234*x+0.5", "groups"},
                        {"{7,800.5*x, y}", "groups"},
                        {"1,234,567*x", "groups"}});
  ExpectPolynomials({{"x+1,5*y", "x+1; 5*y"}},
                    {.format = PolynomialFormat::kExpression});
}

TEST(Comma, MayMarkDecimals) {
  const ReadOptions comma = {.decimal = DecimalMark::kComma};
  ExpectPolynomials({{"y = 1,5x² + 2,25x + 3", "3/2*x^2+9/4*x+3"},
                     {"(0,05*x+2)*2; 1,5E-01*x", "1/10*x+4; 3/20*x"},
                     {"Rational(1,3)*x+0,5", "1/3*x+1/2"},
                     {"[x+1,2*y]", "x+1; 2*y"},
                     {"0.5*x, y", "1/2*x; y"}},
                    comma);
  ExpectBadPolynomials({{"1.234,5*x", "groups"}, {"1,234,567*x", "groups"}},
                       comma);
}

TEST(Exponent, OfAFloatIsNoName) {
  ExpectPolynomials(
      {{"y = 3E-04x3 - 0.02x2 + 0.5x", "3/10000*x^3-1/50*x^2+1/2*x"},
       {"y = 2e+3x2 + x\nR² = 0.9987", "2000*x^2+x"},
       {"x + 0``-2.5", "x"},
       {"1.5 e-1*x", "3/20*x"},
       {"1.5b0*x+2.5b-1", "3/2*x+1/4"},
       {"1.5d-1*x+1.5f0", "3/20*x+3/2"}},
      {}, "1");
  ExpectPolynomials({{"1.5b-3*a+b", "3/2000*a+b"},
                     {"2a+1.5b-3", "2*a+3/2*b-3"},
                     {"0.5b1+0.2b2", "1/2*b1+1/5*b2"}},
                    {}, "1,2");
  ExpectBadPolynomials({{"b^2+1.5b-3", "float with an exponent or a sum"},
                        {"y = -0x2 + 3x", "hexadecimal or zero"}},
                       {}, "1");
  ExpectBadPolynomials({{"y = 0.02x2 + 0.5x", "--format singular"}}, {}, "1,2");
}

TEST(Sign, MayStartAnEntryOfAMatrix) {
  ExpectPolynomials({{"F =\n \nx^2 + y\n     -x\n", "x^2+y; -x"},
                     {"F =\n\n  x^2 + y\n- x^2 - y", "x^2+y; -x^2-y"},
                     {"2-element Vector{Num}:\n x + y\n -x", "x+y; -x"},
                     {"f = x^2\n    - y", "x^2-y"},
                     {"F =\n\n  x^2\n  - y;", "x^2-y"},
                     {"[x -1, y]", "x-1; y"}});
  ExpectBadPolynomials({{"x^2 + y\n     -x", "--format lines"},
                        {"[x -y]", "entry of a row"},
                        {"3-element Vector{Num}:\n x\n y", "another number"}});
}

TEST(Declaration, GivesTheRingAndTheOrder) {
  const std::string f = "3*y+x";
  ExpectPolynomials({
      {"R.<y,x> = PolynomialRing(GF(7))\nf = x+10*y", f},
      {"R.<y,x> = Zmod(7)[]\nx+10*y", f},
      {"R = PolynomialRing(GF(7), 2, 'yx', order='lex')\nx+10*y", f},
      {"Ideal (x + 10*y) of Multivariate Polynomial Ring in y, x over Finite "
       "Field of size 7",
       f},
      {"K := GF(7);\nR<y,x> := PolynomialRing(K, 2);\nideal<R | x+10*y>;", f},
      {"Ideal of Polynomial ring of rank 2 over GF(7)\nOrder: Lexicographical\n"
       "Variables: y, x\nGroebner basis:\n[\n    x + 10*y\n]",
       f},
      {"R = ZZ/7[y,x, MonomialOrder=>Lex]\nideal(x+10*y)", f},
      {"ring r = 7,(y,x),dp;\npoly f = x+10y;", f},
      {"R, (y, x) = polynomial_ring(GF(7), [:y, :x])\nx+10y", f},
      {"#field characteristic: 7\n#variable order: y, x\n[x+10*y]:", f},
      {"Poly(x + 10*y, y, x, domain=FF(7))", f},
      {"syms y x\nx+10*y mod 7", f},
      {"modulus: 7$\nf(y,x) := x+10*y$", f},
      {"(y, x) |--> x+10*y (mod 7)", f},
      {"Field: GF(7);;\ny;x;coeff\n0;1;1\n1;0;10", f},
      {"Poly(x^2 + 8, GF(5))", "x^2+3"},
      {"# variables: time, mass\nmodulus = x^2+y^2", "x^2+y^2"},
  });
  ExpectPolynomials({{"R = QQ[x_1..x_3]\nx_3", "x_3"},
                     {"ring r = 0,(x(1..3)),dp;\nx(2);", "x(2)"},
                     {"R = QQ[a..c]\nb", "b"}},
                    {}, "1,2,3");
  ExpectPolynomials(
      {{"// coefficients: ZZ/7\n//  : names y x\nx2y+10y", "y*x^2+3*y"}}, {},
      "1,2");
}

TEST(Declaration, IsUsedOrRefused) {
  ExpectBadPolynomials(
      {{"ring r = (7,a),(x),dp;\nx", "not understood"},
       {"R = GF(7)[x]/(x^2+1)\nx", "not understood"},
       {"R = QQ[x]\nS = ZZ/7[x]\nx", "differs"},
       {"# modulus: 5\nMod(1,7)*x", "another modulus"},
       {"Poly(x, x, order=3)", "no variable and no known ring"},
       {"vector(GF(7), [x])", "--mod"},
       {"Poly(x, GF(9))", "--mod 3, and --ext"},
       {"f(x,y) = x\ng(y,x) = y", "two orders"}});
}

// Elements show as their codes.
TEST(Declaration, MayNameAnExtensionField) {
  const ReadOptions field = {.ring = *ParseExtension("t^3+t+1", 2)};
  ExpectPolynomials(
      {{"Poly(x^2 + 6x, GF(2^3))", "x^2+6*x"},
       {"Poly((α + 1)x, GF(2^3))", "3*x"},
       {"F<w> := GF(8);\nP<x> := PolynomialRing(F);\nw^2*x + 3;", "4*x+1"}},
      field, "1");
  ExpectPolynomials({{"α*x", "x*α"}}, field, "1,1");
  ExpectPoints("x", {{"α^2", "4"}}, field);
  ExpectBadPolynomials({{"Poly(8x, GF(2^3))", "codes no element"},
                        {"Poly(x, GF(2^4))", "GF(2^4)"}},
                       field);
  ExpectPolynomials({{"x^3+x", "x^3+x"}},
                    {.ring = *ParseExtension("x^3+x+1", 2)}, "0x2");
}

TEST(Wrapper, MayHoldCoefficients) {
  const std::string f = "3*x^2+2*x+1";
  ExpectPolynomials(
      {{"Polynomial([1., 2., 3.])", f},
       {"Polynomial([1, 2, 3], domain=[-1,  1], window=[-1,  1], symbol='x')",
        f},
       {"np.poly1d([3, 2, 1])", f},
       {"Poly([3, 2, 8], field=GF(7))", f},
       {"poly2sym([3, 2, 1])", f},
       {"Polrev([1,2,3])", f},
       {"Pol([3,1/2],'t)", "3*t+1/2"},
       {"Polynomial([1., 2.], domain=[0., 8.], window=[-1.,  1.])",
        "1/2*x-1"}});
  ExpectPolynomials({{"poly1d([3, 1])", "3*t+1"}}, {.variables = {"t"}});
  ExpectBadPolynomials({{"Chebyshev(1 + 2*x)", "another basis"},
                        {"1.0 + 2.0·T₁(x)", "another basis"},
                        {"poly1d([1, 2], r=True)", "argument"},
                        {"poly2sym([1 -2])", "entry of a row"}});
}

TEST(Wrapper, ComputesNothing) {
  ExpectPolynomials({{"polynomial([q0**2*q1+0.5, q1])", "q0^2*q1+1/2; q1"},
                     {"array([x, 2*x], dtype=object)", "x; 2*x"},
                     {"Polynomial(1 + 2*x)", "2*x+1"},
                     {"Any[x, 2x]", "x; 2*x"},
                     {"matrix {{a^2-b, (1+2*ii)*a}}", "a^2-b; (1+2*I)*a"},
                     {"-- a sum\no3 = ideal (x, y)\n\no3 : Ideal of R", "x; y"},
                     {"J := ideal< R | u*v - 2, v >;", "u*v-2; v"},
                     {"(%o1) x^2+y\n(%i2) ", "x^2+y"},
                     {">>> x\n>>> y", "x; y"},
                     {"@(y,x) x.^2", "x^2"},
                     {"array[1]*array[2]", "array[1]*array[2]"}});
}

TEST(Name, MayHaveLettersForAnIndex) {
  ExpectPolynomials({{"uᵣ^2 - uᵢ", "-uᵢ+uᵣ^2"}}, {}, "uᵢ,uᵣ\n1,2");
  ExpectPolynomials({{"s[p, q]*m", "s[p,q]*m"}}, {}, "{{s[p,q] -> 2, m -> 3}}");
  ExpectBadPolynomials({{"Abs[x]", "not a known function"}}, {}, "1");
}

TEST(Prose, IsNoArithmetic) {
  ExpectBadPolynomials(
      {{"2024-01-05\nx^2", "date"},
       {"x\n1/2/24", "f:2:1: '1/2/24' looks like a date"},
       {"LINE_OFF: +000512.00 pixels\nCOEFF_1: +2.5E-03", "keys and values"},
       {"[lens]\nname = wide\nwidth = 640", "keys and values"},
       {"the polynomial is x", "'is' looks like prose"},
       {"Results\nx^2+1", "title"},
       {"1. x+y\n2. x-y", "number the lines"},
       {"x+y (1)\nx-y (2)", "number of an equation"},
       {"1.5(3)*x", "uncertainty"},
       {"x+y\nAll coefficients are small", "prose"}});
  ExpectPolynomials({{"f = 2 x\ng = 3 y", "2*x; 3*y"},
                     {"1. x + 2. y", "x+2*y"},
                     {"1/2/24*x", "1/48*x"},
                     {"alpha\nalpha*beta", "alpha; alpha*beta"}});
}

TEST(Prose, OfAProgramIsNoVariable) {
  ExpectBadPolynomials({{"sin x", "f:1:1: 'sin' looks like a function"},
                        {"x+1;\nquit;", "f:2:1: 'quit'"},
                        {"1.5_dp*x", "--vars"},
                        {"x + NA", "'NA'"},
                        {"x^2+#REF!*x+1", "f:1:5"},
                        {"x^2\n#NAME?\ny", "'#NAME?'"},
                        {"poly1d([1, 2], True)", "argument"}},
                       {}, "1,2");
  ExpectPolynomials({{"sin*end", "end*sin"}}, {}, "end,sin\n1,2");
  ExpectPolynomials({{"x^2\nTime: 0.010", "x^2"},
                     {"x^2\ntime = 12 ms.", "x^2"},
                     {"In[1]:= x^2", "x^2"},
                     {"poly1 = x\npoly2 = y", "x; y"}});
  ExpectBadPolynomials({{"p =\n\n     2    -3    -1\n", "--shape"}}, {}, "1");
}

TEST(Trendline, MayStateItsFit) {
  ExpectPolynomials({{"y = 2x + 1\nR² = 1", "2*x+1"},
                     {"y = 2x + 1\nR^2 = 9.8E-01\n", "2*x+1"},
                     {"y = 2x + 1 R² = 0.98", "2*x+1"},
                     {"f = 2*R\nR^2 = 1", "2*R; R^2-1"},
                     {"R^2 = 1", "R^2-1"}});
}

TEST(Equation, HasOneSign) {
  ExpectPolynomials({{"2x + y = 1\n- x + y = 2", "2*x+y-1; -x+y-2"},
                     {"x + y = 1\n-x = 2", "x+y-1; -x-2"},
                     {"2x = 1\n - y", "2*x+y-1"}});
  ExpectBadPolynomials(
      {{"x + y = 2*x = 3", "f:1:13: this equation has a second"}});
}

TEST(Code, IsReadAsItsLanguageMeansIt) {
  ExpectPolynomials(
      {{"      w(1)=x\n     &  - y\n      F=3.D0*\n     & w(1)", "3*x-3*y"},
       {"      x\n     @ **2 -\n     @ y", "x^2-y"},
       {"f = x &\n  & - y + &\n  1", "x-y+1"},
       {"const double t = std::pow(x, 2);\ndouble f = t*y;", "x^2*y"},
       {"f <- function(y, x) x + 2*y", "2*y+x"},
       {"f = lambda y, x: x + 2*y", "2*y+x"},
       {"Vector(2, [x, -y])", "x; -y"},
       {"Matrix(1, 2, [[x, -y]])", "x; -y"},
       {"(1 // 2) * x", "1/2*x"},
       {"(2*x) // (first)\ny // 2 terms", "2*x; y"}});
  ExpectBadPolynomials(
      {{"F = [x^2+y\n     -x*y];", "f:2:6: this sign may start"},
       {"(x + 1) // 2", "f:1:9: this // may divide"},
       {"x // 2 + y", "may divide"},
       {"(x + 1) // (x - 1)", "may divide"},
       {"x^2 &", "'&'"}});
}

TEST(Code, OfMapleGoesOnAfterAHash) {
  const std::string full = "      f = x +" + std::string(58, ' ') + "y\n";
  ExpectPolynomials({{full + "     # * 2", "x+2*y"},
                     {"      f = x\n     # * 2", "x"},
                     {"#NOTE!\nx #Why?", "x"}});
  ExpectBadPolynomials({{full + "     #z", "f:2:6"}});
}

TEST(TermTable, SkipsNoData) {
  ExpectPolynomials({{"term,x,coeff\n#1,1,3\n#2,2,1", "x^2+3*x"},
                     {"x,coeff\n1,3\n#2,1\n# 3,1", "3*x"}});
  EXPECT_THAT(Describe("x,coeff\n1,3\n#2,1").notes, HasSubstr("1 row unread"));
  ExpectBadPolynomials({{"x,y,coeff\n2,1,3\n#NV,1,2", "f:3:1"},
                        {"1,5\nx,coeff\n1,3", "above the header"},
                        {"x,,coeff\n1,2,3", "no name"},
                        {"x,y,coeff\n1,,3", "f:2:3"},
                        {"term,coeff\nx^2,3\nx,1", "no column"},
                        {"x,sign,coeff\n1,-,3", "f:2:3"},
                        {"x;coeff\n1.000;2,5", "group"}});
}

}  // namespace
}  // namespace mme::formats_testing
