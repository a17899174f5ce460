#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <cstddef>
#include <random>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "formats/read.h"
#include "formats/testing/describe.h"
#include "formats/testing/expect.h"

namespace mme::formats_testing {
namespace {

using ::testing::HasSubstr;

TEST(Expression, FollowsPrecedence) {
  ExpectPolynomials({{"-x^2", "-x^2"},
                     {"2^3^2*x", "512*x"},
                     {"x/2/3", "1/6*x"},
                     {"1/2*x", "1/2*x"},
                     {"x-y-1", "x-y-1"},
                     {"x*-y", "-x*y"},
                     {"2^-1*x", "1/2*x"},
                     {"x^(1+1)", "x^2"},
                     {"x^0", "1"},
                     {"0^0+x", "x+1"},
                     {"x-x", "0"},
                     {"--x", "x"},
                     {"-2^2*x", "-4*x"},
                     {"x/2+x*y/4+x*x-x", "x^2+1/4*x*y-1/2*x"},
                     {"x^4294967296", "x^4294967296"},
                     {"x^2.0", "x^2"}});
}

TEST(Expression, IsExpanded) {
  ExpectPolynomials({{"2(x+1)(x-1) + 3 y", "2*x^2+3*y-2"},
                     {"(x+y)^3", "x^3+3*x^2*y+3*x*y^2+y^3"},
                     {"((x+1)*x+2)*x+3", "x^3+x^2+2*x+3"},
                     {"1+x*(2+x*(3+x))", "x^3+3*x^2+2*x+1"},
                     {"-(x-(y-(x+1)*2))*y", "-3*x*y+y^2-2*y"},
                     {"(x+I)*(x-I)", "x^2+1"},
                     {"x/(1+I)", "(1/2-1/2*I)*x"},
                     {"(2*x*y)^3", "8*x^3*y^3"},
                     {"x/(y-y+2)", "1/2*x"},
                     {"x(y+1)", "x*y+x"},
                     {"sqrt(4)*x+8^(1/3)", "2*x+2"},
                     {"pi*x", "3141593/1000000*x"}});
}

TEST(Expression, IsExpandedInTheRing) {
  ExpectPolynomials({{"(x+1)^7", "x^7+1"},
                     {"x/2-1", "4*x+6"},
                     {"0.1*x", "5*x"},
                     {"3^(10^30)*x", "4*x"},
                     {"x^8", "x^8"},
                     {"7*x+1", "1"},
                     {"Mod(3, 7)*x^2 + Mod(1, 7)*y", "3*x^2+y"}},
                    {.ring = {.modulus = 7}});
  ExpectBadPolynomials({{"x/2", "inverse"},
                        {"Mod(1,7)*x", "--mod"},
                        {"pi*x", "pi"},
                        {"sqrt(2)*x", "modulo"}},
                       {.ring = {.modulus = 10}});
  // Elements show as their codes.
  ExpectPolynomials({{"0x57*0x83*x", "193*x"},
                     {"t^8*x+3", "27*x+1"},
                     {"x/0x53", "202*x"},
                     {"(x+t)^2", "x^2+4"}},
                    {.ring = *ParseExtension("t^8+t^4+t^3+t+1", 2)});
  ExpectPolynomials({{"(a+1)^2*x+11", "22*x"},
                     {"-a*x", "110*x"},
                     {"Mod(Mod(1,11)*a, Mod(1,11)*a^2+Mod(1,11))*x", "11*x"}},
                    {.ring = *ParseExtension("2*a^2+2", 11)});
}

TEST(Expression, TakesTheModulusThatItStates) {
  ExpectPolynomials({{"Mod(3, 7)*x - 1", "3*x+6"},
                     {"Poly(x**2 - 3, x, modulus=7)", "x^2+4"}});
  ExpectBadPolynomials({{"Mod(3,7)*x+Mod(1,5)", "modulus"}});
}

TEST(Expression, ComesFromEachSystem) {
  ExpectPolynomials({
      // Mathematica
      {"(* a (* nested *) comment *)\n{(x*y^2)/6 + \n 1.5*^2 x, 2.5`20*y}",
       "1/6*x*y^2+150*x; 5/2*y"},
      {"Out[3]//InputForm= 1.`*^-2*x + Sqrt[9] y + Rational[1, 2]",
       "1/100*x+3*y+1/2"},
      {"2 \\[Alpha]1^2 \\[Beta]", "2*\\[Alpha]1^2*\\[Beta]"},
      {"f[y_, x_] := x - 2 y", "-2*y+x"},
      {"Subscript[x, 1]^2 + x[2]", "x[1]^2+x[2]"},
      {"123\\\n456*x", "123456*x"},
      // Maple and Magma
      {"f := .5e-1*x^2-x[1,2]: # done", "1/20*x^2-x[1,2]"},
      {"[\n    $.1^2 + 2*$.2,\n    $.2\n]", "$.1^2+2*$.2; $.2"},
      {"f := x^2 + // first\n    y /* second */\n    - 1;", "x^2+y-1"},
      // Sage and SymPy
      {"Ideal (x^2 - 1, y) of Multivariate Polynomial Ring in x, y over "
       "Rational Field",
       "x^2-1; y"},
      {"3*x**2*y + 3*x/4 - y/2 + 1", "3*x^2*y+3/4*x-1/2*y+1"},
      {"Poly(3*x**2*y + 1, y, x, domain='ZZ')", "3*y*x^2+1"},
      {"Matrix([[x + 1], [y]])", "x+1; y"},
      {"Eq(x**2, 1)", "x^2-1"},
      {"(1+2j)*x", "(1+2*I)*x"},
      // PARI/GP, Singular and FORM
      {"%1 = 1.5000000000 E-3*x + 0.E-38 \\\\ comment", "3/2000*x"},
      {"[x, y]~", "x; y"},
      {"_[1]=x(1)^2-1\n_[2]=-x(2)", "x(1)^2-1; -x(2)"},
      {"poly f = x^2+1;", "x^2+1"},
      {"   F =\n       - 1/7 + 1000\\\n      000*x^2\n      *y;\n",
       "1000000*x^2*y-1/7"},
      {"   F =\n      i_*x;\n\n   G = 0;", "I*x; 0"},
      // Julia, Maxima and a printed page
      {"1//2*x + (1 + 2im)*y", "1/2*x+(1+2*I)*y"},
      {"2 // 3 * x + 1 // 2nd try", "2/3*x+1"},
      {"%i*x+1$", "I*x+1"},
      {"3·x² − y", "3*x^2-y"},
      {"2x₁¹⁰ × α – 1", "2*x1^10*α-1"},
      {"x^{10} + y_{1}", "x^10+y_1"},
  });
}

TEST(Expression, FormsSystems) {
  ExpectPolynomials({{"x+1, y", "x+1; y"},
                     {"x+1;\ny;", "x+1; y"},
                     {"x+1\ny\n", "x+1; y"},
                     {"[x, [y, 1]]", "x; y; 1"},
                     {"f = x\ng = -y", "x; -y"},
                     {"x +\ny", "x+y"},
                     {"x\n+ y", "x+y"},
                     {"x\ny\n-x", "x; y; -x"},
                     {"x\n+y\n-1", "x+y-1"},
                     {"x^2 == y", "x^2-y"}});
  ExpectBadPolynomials(
      {{"x+1\n-y", "--format"}, {"x,\ny\nz", "--format lines"}});
  ExpectPolynomials({{"x+1\n-y", "x+1; -y"}},
                    {.format = PolynomialFormat::kLines});
  ExpectPolynomials({{"x+1\n-y", "x-y+1"}},
                    {.format = PolynomialFormat::kExpression});
}

TEST(Expression, SplitsWordsAsTheColumnsSay) {
  ExpectPolynomials({{"3x2y+xyz-1/2z-7", "3*x^2*y+x*y*z-1/2*z-7"},
                     {"xy^2z", "x*y^2*z"},
                     {"x2+y2", "x^2+y^2"}},
                    {.variables = {"x", "y", "z"}});
  ExpectPolynomials({{"x2y+y3", "x^2*y+y^3"},
                     {"3xy² + x + y", "3*x*y^2+x+y"},
                     {"x1+y1", "x1+y1"},
                     {"x2*y2", "x2*y2"},
                     {"x2+x3", "x2+x3"},
                     {"alpha+beta", "alpha+beta"},
                     {"x2e+2e3", "2*e^3+e*x^2"}},
                    {}, "1,2");
  ExpectBadPolynomials({{"x2+y2", "--format singular"}}, {}, "1,2");
  ExpectBadPolynomials({{"xy+xz+yz", "--vars"}}, {}, "1,2,3");
  ExpectPolynomials({{"x2+y2", "x^2+y^2"}},
                    {.format = PolynomialFormat::kSingular}, "1,2");
  ExpectPolynomials({{"x2+y2", "x2+y2"}}, {}, "x2,y2\n1,2");
}

TEST(Expression, IsRefusedWithPlaceAndCause) {
  ExpectBadPolynomials({{"", "f:1:1: there is no expression"},
                        {"x+\n  )", "f:2:3: expected"},
                        {"(x+1", "f:1:1: this bracket is never closed"},
                        {"x+1]", "f:1:4"},
                        {"1/x", "not a polynomial"},
                        {"x^-1", "not a polynomial"},
                        {"x^(1/2)", "not a polynomial"},
                        {"2^(3*x)", "not a polynomial"},
                        {"2^x", "not a polynomial"},
                        {"sin(x)", "not a polynomial"},
                        {"x/0", "zero"},
                        {"1+x+O(x^2)", "series"},
                        {"gamma(x)", "not a known function"},
                        {"x+nan", "finite"},
                        {"x 2", "expected an operator"},
                        {"1.2.3*x", "f:1:4"},
                        {"x+", "the end"},
                        {"x+...+1", "f:1:3"},
                        {"[x y]", "comma"},
                        {"g = f+1\nf = x", "before it is assigned"},
                        {"   2\n3 x  + 1", "two dimensions"},
                        {"   2\n- x  + 1", "two dimensions"},
                        {"x\n- + 1\n2", "two dimensions"},
                        {"1,000*x", "comma"},
                        {"2 #1 + 1 &", "f:1:3"},
                        {"1 2 3\n4 5 6", "--shape"},
                        {"\x1F\x8B\x08", "compressed"}});
  ExpectBadPolynomials({{"3e^2+2e+1", "write '*'"}, {"e^2+2e+1", "write '*'"}},
                       {}, "1");
  ExpectBadPolynomials({{"x+2e-1", "write '*'"}}, {}, "x,e\n1,2");
  ExpectPolynomials({{"3*e+2e+1", "3*e+20"}}, {}, "1");
}

TEST(Expression, IsRefusedPastALimit) {
  ExpectBadPolynomials({{"(x+y+z+w+1)^1000000", "limit"},
                        {"9^9^9^9*x", "limit"},
                        {"1e999999999*x", "limit"},
                        {"x^(2^64)", "limit"},
                        {"(x^(2^62))^4", "limit"},
                        {"(x+1)^10000000", "limit"}});
  ExpectBadPolynomials({{"((((((x))))))", "nesting"}},
                       {.limits = {.nesting = 4}});
  ExpectBadPolynomials({{"(x+y+1)^50", "cancelled"}},
                       {.cancelled = [] { return true; }});
}

TEST(Expression, MayBeDeepOrLong) {
  constexpr size_t kTerms = 100'000;
  std::string left = std::string(kTerms, '(') + "1";
  std::string right;
  std::string sum;
  for (size_t i = 0; i < kTerms; ++i) {
    left += ")*x+1";
    right += "1+x*(";
    absl::StrAppend(&sum, "x^", kTerms - i, "+");
  }
  sum.replace(sum.size() - 3, 3, "+1");
  EXPECT_TRUE(Describe(left).polynomials == sum);
  EXPECT_TRUE(Describe(right + "1" + std::string(kTerms, ')')).polynomials ==
              sum);
  EXPECT_TRUE(Describe(sum).polynomials == sum);
}

TEST(TermTable, IsRead) {
  const std::string f = "3*x^2*y-1/2";
  ExpectPolynomials(
      {{"x,y,coefficient\n2,1,3\n0,0,-1/2", f},
       {"Coeff x y\n3 2 1\n-.5 0 0\n", f},
       {"\uFEFFMy terms\r\n\r\nx;y;coeff\r\n2;1;3\r\n0;0;-0,5\r\n;;\r\n", f},
       {",x,y,coeff\n0,2,1,1\n1,0,0,-0.5\n2,2,1,2", f},
       {"# x y coeff\n2.0e+00 1.0e+00 3.0e+00\n0.0 0.0 -5.0e-01", f},
       {"\"x\",\"y\",\"coeff\"\n2,1,\"3\"\n# end\n0,0,\"-1/2\"", f},
       {"y,e,coeff\n1,2,1+I", "(1+I)*y*e^2"},
       {"x,y,coeff,remark\n2,1,3,checked\n0,0,-0.5,", f},
       {"x,coeff\n", "0"}});
  ExpectPolynomials({{"x,y,coeff\n2,1,3", "3*y*x^2"}}, {}, "y,x\n1,2");
  ExpectBadPolynomials({{"x,coeff\n1,1\n-1,2", "f:3:1: an exponent"},
                        {"x,coeff\n1.5,1", "f:2:1"},
                        {"x,coeff\n1,1\n2", "f:3:1"},
                        {"x,coeff\n1,one", "f:2:3"},
                        {"x,x,coeff\n1,1,1", "twice"},
                        {"x,coeff\n1e30,1", "limit"}});
}

// Quotes keep a row off the fast path.
TEST(TermTable, IsTheSameOnEveryPathAndThreadCount) {
  std::mt19937 random(1);
  for (const bool in_order : {true, false}) {
    std::string plain = "x,coeff,y\n";
    std::string quoted = plain;
    for (int term = 0; term < 120 * 100; ++term) {
      const int x = in_order ? term / 100 : static_cast<int>(random() % 150);
      const std::string c =
          absl::StrCat(term % 3 == 0 ? "-" : "", 1 + random() % 9999,
                       std::array{"", ".25", "/7", "e-2", "+3*I"}[term % 5]);
      absl::StrAppend(&plain, x, ",", c, ", ", term % 100, "\n");
      absl::StrAppend(&quoted, "\"", x, "\",\"", c, "\",", term % 100, "\n");
    }
    const Description slow = Describe(quoted, "", {.threads = 1});
    ASSERT_TRUE(slow.ok) << slow.polynomials;
    EXPECT_TRUE(Describe(plain, "", {.threads = 3}).polynomials ==
                slow.polynomials);
    ExpectError(Describe(plain + "1,?,1\n" + plain + "2\n", "", {.threads = 3}),
                "f:12002:3", "two bad lines");
  }
}

TEST(TermTable, OnlyAWholeArrayInOrderIsTakenAsOne) {
  ExpectPolynomials(
      {{"x,y,coeff\n0,0,1\n0,1,2\n1,0,3\n1,1,4", "4*x*y+3*x+2*y+1"},
       {"x,y,coeff\n0,0,1\n1,0,3\n0,1,2\n1,1,4", "4*x*y+3*x+2*y+1"},
       {"x,y,coeff\n0,0,1\n0,1,2\n1,0,3", "3*x+2*y+1"},
       {"x,y,coeff\n0,0,1\n0,1,2\n0,0,3\n0,1,4", "6*y+4"},
       {"x,coeff\n0,1\nx,coeff\n1,2", "2*x+1"},
       {"x,coeff\n0,1\n0,2", "3"}});
}

TEST(DenseList, IsReadInNumPysOrder) {
  const std::string f = "6*x*y^2+5*x*y+4*x+3*y^2+2*y+1";
  ExpectPolynomials({{"1 2 3\n4 5 6", f},
                     {"1,2,3,4,5,6", f},
                     {"[[1, 2, 3],\n [4, 5, 6]]", f},
                     {"# c\n1\n2\n3\n4\n5\n6", f},
                     {"{1., 2., 3., 4., 5., 6.}", f}},
                    {.shape = {2, 3}});
  ExpectBadPolynomials({{"1 2 3 4 5", "needs 6"}, {"1 2 3\n4 x 6", "f:2:3"}},
                       {.shape = {2, 3}});
  ExpectPolynomials({{"1 2 3\n4 5 6", f}, {"1 0 -1", "-x^2+1"}},
                    {.format = PolynomialFormat::kDense});
  ExpectBadPolynomials({{"1\n2\n3", "--shape"}, {"1 -2", "--shape"}}, {}, "5");
  ExpectPolynomials({{"3  1 0 -1/2", "-1/2*x^2+1"}, {"2 7  3 9\n", "2*x+3"}});
}

TEST(Entries, AreMirroredIfTheyAreAHalf) {
  ExpectPolynomials({{"[2,0] 1\n[1,1] -3\n[0,0] 5", "x^2-3*x*y+y^2+5"},
                     {"[2,0] 1\n[0,1] 2", "x^2+2*y"},
                     {"[2,0,1] 4", "4*x^2*z"}});
  EXPECT_THAT(Describe("[1,0] 1").notes, HasSubstr("mirrored"));
  ExpectPolynomials({{"[2,0] 1", "x^2"}},
                    {.format = PolynomialFormat::kEntries});
  ExpectBadPolynomials(
      {{"[1,0] 1\n[1] 2", "f:2:1"}, {"[1,0] 1\n[0,0]", "f:2:1"}});
}

TEST(Msolve, DeclaresOrderAndCharacteristic) {
  ExpectPolynomials({{"y,x\n0\nx-y,\n-1/2*x\n-1\n", "-y+x; -1/2*x-1"},
                     {"x, e\n7\nx-e\n", "x+6*e"}});
  ExpectPolynomials({{"x,y\n7\nx-y", "x+10*y"}}, {.ring = {.modulus = 11}});
  ExpectPolynomials({{"x\n4\nx+1", "x; 4; x+1"}});
  ExpectBadPolynomials({{"x,y\n0\nx+z", "f:3:3"}, {"x,y\n1\nx", "2 or more"}});
}

TEST(Mpsolve, ComesInEveryType) {
  ExpectPolynomials(
      {{"!name\ndri\n0\n2\n-1\n0 ! none\n3", "3*x^2-1"},
       {"drq 0 1  1 2  -3 4", "-3/4*x+1/2"},
       {"drf\n10\n1\n0.5\n1e2", "100*x+1/2"},
       {"dcq 0 0  1 2  3 4", "1/2+3/4*I"},
       {"sci\n0\n100\n2\n100 1 0\n1 0 300", "x^100+300*I*x"},
       {"Degree=2;\nMonomial;\nReal;\nRational;\n\n1/2\n0\n1", "x^2+1/2"},
       {"Monomial; Sparse; Integer; Degree = 5;\n5 1 0\n0 0 -1", "x^5-I"}});
  ExpectPolynomials({{"dri 0 1 1 2 3 4", "2*x+1"}});
  EXPECT_THAT(Describe("dri 0 1 1 2 3 4").notes, HasSubstr("2 numbers unread"));
  ExpectBadPolynomials({{"dri 0 2 1 2", "the end"},
                        {"dri 0 1 1 2 three", "f:1:13"},
                        {"sri 0 2 1 3 1", "up to the degree"},
                        {"drq 0 0 1 0", "zero"},
                        {"Degree=1; Chebyshev; 1 0 1 0", "Monomial"}});
}

constexpr char kPhcpackFile[] = R"(2
 y**2 + 1.0E+00*i*x
-1;
 x - y;

TITLE : two curves {x y }; nothing more

THE SOLUTIONS :
2 2
===========================================================
solution 1 :
t :  1.00000000000000E+00   0.00000000000000E+00
m : 1
the solution for t :
 y :  5.00000000000000E-01  -2.50000000000000E-01
 x :  1.00000000000000E+00   0.00000000000000E+00
== err :  2.730E-13 = rco :  6.848E-04 = res :  1.371E-18 ==
solution 2 :
t :  1.00000000000000E+00   0.00000000000000E+00
m : 1
the solution for t :
 y : -2.00000000000000E+00   0.00000000000000E+00
 x :  0.00000000000000E+00   3.00000000000000E+00
== err :  2.730E-13 = rco :  6.848E-04 = res :  1.371E-18 ==
)";

TEST(Phcpack, GivesItsSystemAndItsSolutions) {
  const std::string file = kPhcpackFile;
  ExpectPolynomials({{file, "y^2+I*x-1; -y+x"}}, {}, file);
  const std::string solutions = "1/2-1/4*I,1; -2,3*I";
  ExpectPoints(file, {{file, solutions},
                      {file.substr(file.find("THE")), solutions},
                      {file.substr(file.find("2 2")), solutions}});
  EXPECT_THAT(Describe(file, "1,2").notes, HasSubstr("x, y"));
  ExpectBadPoints(
      file, {{file.substr(0, file.find("solution 2")), "1 solution short"},
             {file.substr(0, file.find("THE")), "no solutions"}});
  ExpectBadPolynomials({{"1\nx;\ny;", "promises"},
                        {"3\nx;\ny;", "promises"},
                        {"1\n+x;", "--format"}});
}

TEST(Phcpack, LeavesWhatFollowsItsSystem) {
  const std::string system = "2\nx*y - 1;\nx + y;\n\n";
  ExpectPolynomials(
      {{system + "TITLE : a\nAll coefficients are small\n1 2 3 4\n",
        "x*y-1; x+y"},
       {system + "z*x - 1;\n\nTITLE : a", "x*y-1; x+y"},
       {"2\nx;y;coeff\n1;1;3", "3*x*y"}});
  EXPECT_THAT(Describe(system + "z*x - 1;").notes,
              HasSubstr("not read, from 'z*x - 1;' on"));
}

template <typename T>
void ExpectInvalid(const absl::StatusOr<T>& result, const std::string& cause) {
  EXPECT_EQ(result.status().code(), absl::StatusCode::kInvalidArgument)
      << cause;
  EXPECT_THAT(std::string(result.status().message()), HasSubstr(cause));
}

TEST(Constant, IsParsed) {
  EXPECT_EQ(*ParseInteger("2^61-1"), (Integer(1) << 61) - 1);
  EXPECT_EQ(*ParseInteger("1e3"), 1000);
  ExpectInvalid(ParseInteger("1/2"), "not an integer");
  ExpectInvalid(ParseInteger("I"), "not an integer");
  ExpectInvalid(ParseInteger("x"), "expected a number");
  ExpectInvalid(ParseInteger(""), "no expression");
  ExpectInvalid(ParseInteger("1,2"), "expected an operator");
  EXPECT_TRUE(absl::IsResourceExhausted(ParseInteger("2^2^40").status()));
  EXPECT_EQ(*ParseConstant("-1/2", {.modulus = 7})->real.ToInteger(), 3);
  for (const char* point :
       {"1/2,3", "(1/2, 3)", "[1/2 3]", "(1+2j),root(8,3)"}) {
    EXPECT_EQ(*CountCoordinates(point), 2) << point;
    EXPECT_TRUE(ParsePoint(point).ok()) << point;
  }
  ExpectInvalid(ParsePoint("1,,2"), "no expression");
  ExpectInvalid(ParseExtension("5", 5), "one variable");
  ExpectInvalid(ParseExtension("t+u", 5), "one variable");
  ExpectInvalid(ParseExtension("5*t+1", 5), "constant");
  EXPECT_TRUE(
      absl::IsResourceExhausted(ParseExtension("t^99999999", 5).status()));
  for (const char* bits : {"0x11d", "0b100011101"}) {
    EXPECT_EQ(ParseExtension(bits, 2)->extension,
              ParseExtension("t^8+t^4+t^3+t^2+1", 2)->extension);
  }
  EXPECT_EQ(*ParsePolynomialFormat("MSolve"), PolynomialFormat::kMsolve);
  ExpectInvalid(ParsePolynomialFormat("csv"), "table");
}

}  // namespace
}  // namespace mme::formats_testing
