// Points as other programs print them: each is read rightly, or refused with
// the cause.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "formats/read_options.h"
#include "formats/testing/describe.h"
#include "formats/testing/expect.h"

namespace mme::formats_testing {
namespace {

using ::testing::HasSubstr;

TEST(PrintedPoints, LoseTheirWrappers) {
  for (const char* text : {
           "[1 -2; 3 -4]",
           "A = [1 -2\n     3 -4];",
           "A = [\n1, -2\n3, -4\n]",
           ">> A\nA =\n 1 -2\n 3 -4\n>> ",
           "1d0 -2D0\n30d-1 -4.d0",
           "1,-2#first\n3,-4# last",
           "# Plot of y against x\n1 -2\n3 -4",
           "# y = 2x\n# y(x)\n1 -2\n3 -4",
           "A = [1. -2.;\n 3. -4.];",
           "A =\n\n     1    -2\n     3    -4\n",
           "ans =\n\n  2×2 int32 matrix\n\n   1   -2\n   3   -4\n",
           "# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n 1 -2\n 3 -4",
           "2×2 Matrix{Float64}:\n 1.0  -2.0\n 3.0  -4.0",
           "2-element Vector{Vector{Float64}}:\n [1.0, -2.0]\n [3.0, -4.0]",
           "Rational{Int64}[1//1 -2//1; 3//1 -4//1]",
           "     [,1] [,2]\n[1,]    1   -2\n[2,]    3   -4",
           "     x  y\n[1,] 1 -2\n[2,] 3 -4",
           "pts = np.array([[1, -2], [3, -4]], dtype=np.int8)",
           "[array([ 1, -2]), array([ 3, -4])]",
           "tensor([[ 1., -2.],\n        [ 3., -4.]])",
           "M = Matrix([\n[1, -2],\n[3, -4]])",
           "Matrix(2, 2, [[1, -2], [3, -4]])",
           "(%o3) matrix([1,-2],[3,-4])",
           "Out[3]= {{1, -2}, {3, -4}}",
           "o3 = {{1, -2}, {3, -4}}\n\no3 : List\n",
           "matrix {{1, -2}, {3, -4}}",
           "%3 = [1, -2; 3, -4]",
           "p = [1, -2]\nq = [3, -4]",
           "[[x == 1, y == -2], [y == -4, x == 3]]",
           "{{x => 1, y => -2}, {x => 3, y => -4}}",
       }) {
    ExpectPoints("x+y", {{text, "1,-2; 3,-4"}});
  }
  ExpectPoints("x", {{"array([0.5, 1.5,\n       2. ])", "1/2; 3/2; 2"},
                     {"x = [1.125; 2]", "9/8; 2"},
                     {"[1 2\n 3 4]", "1; 2; 3; 4"},
                     {"[x == -I, x == 2]", "-I; 2"}});
  ExpectPoints("x+y",
               {{"[1, 2\n-3, 4]", "1,2; -3,4"}, {"[1, 2\n- 3]", "1,-1"}});
  ExpectBadPoints("x+y", {{"[x = 1, x = 2]", "twice"},
                          {"   x y\na 1 2", "--index-column"}});
  ExpectPoints("x+y", {{"GF([[1, 2]], order=7)", "1,2"}, {"Mod(1,7) 2", "1,2"}},
               {.ring = {.modulus = 7}});
}

TEST(PrintedPoints, KeepBothPartsOfAComplexNumber) {
  ExpectPoints("x", {{"[1. +2.j   3.5-4.25j]", "1+2*I; 7/2-17/4*I"},
                     {"(1.0,2.0) (3.0,4.0)", "1+2*I; 3+4*I"},
                     {" (1.0e+00+-2.0e+00j)", "1-2*I"}});
  ExpectPoints("x+y", {{"[[1.  +2.j  3.5 -4.j ]\n [1.25+0.5j 0.  +0.j ]]",
                        "1+2*I,7/2-4*I; 5/4+1/2*I,0"},
                       {"1.5 -2.5j", "3/2,-5/2*I"},
                       {"ComplexF64[1.0 + 2.0im, 3.0 + 0.0im]", "1+2*I,3"},
                       {"# type: complex matrix\n (1,2) (3,4)\n (0.5,0) (0,-1)",
                        "1+2*I,3+4*I; 1/2,-I"},
                       {"(1,2) (3,4)", "1,2; 3,4"}});
  ExpectBadPoints("x+y", {{" (1.0,2.0) (3.0,4.0)", "complex"}});
}

TEST(PrintedPoints, AreRefusedWhereTheNumbersAreNotThePoints) {
  ExpectBadPoints(
      "x+y",
      {{"A =\n   1.0e+03 *\n\n  1.5000  2.0000", "scales"},
       {"Common scale factor is 1000\n1.5 2", "scales"},
       {"  Columns 1 through 2\n1 2\n  Column 3\n3", "blocks"},
       {"  [,1] [,2]\n[1,] 1 2\n  [,3] [,4]\n[1,] 3 4", "blocks"},
       {"x =\n 1 2\ny =\n 3 4", "another array"},
       {"# type: matrix\n 1 2\n# type: matrix\n 3 4", "another array"},
       {"# type: sparse matrix\n1 1", "row by row"},
       {"x = [1, 2]\ny = [3, 4]", "a variable's values"},
       {"xs = np.array([1, 2])\nys = np.array([3, 4])", "a variable's values"},
       {"[1, 2; 3, 4]~", "transposed"},
       {"[1 2; 3 4]'", "transposed"},
       {"   x  y\n0  1  2\n.. .. ..\n9  3  4", "left out"},
       {"1 2\n⋮ ⋮\n3 4", "left out"},
       {"name,x,y\nA,1,2\nB,3,4\nTotal,4,6", "sum of the points"},
       {"GF([[1, 2]], order=7)", "--mod"},
       {"[Mod(1, 7), Mod(2, 7)]", "--mod 7"}});
}

TEST(PrintedPoints, HoldNoDatesOrMeasurements) {
  for (const auto& [cell, cause] : Cases{{"1/2/24", "date"},
                                         {"2024-1-5", "date"},
                                         {"5.1.2024", "date"},
                                         {"01/02", "date"},
                                         {"3-04", "date"},
                                         {"12-25", "date"},
                                         {"100-200", "a range"},
                                         {"2024-11", "date"},
                                         {"12:30", "time"},
                                         {"5%", "percentage"},
                                         {"5-", "sign at the end"},
                                         {"-", "dash"},
                                         {"n/a", "missing"},
                                         {"$5", "'$5'"},
                                         {"5 mm", "'mm'"},
                                         {"5 J", "unit"},
                                         {"1.5 +- 0.1", "uncertainty"},
                                         {"1.5 (0.1)", "uncertainty"},
                                         {"0.1500000-100", "exponent"},
                                         {"1.5E", "exponent"},
                                         {"1.5 e-3", "exponent"},
                                         {"1 -2", "two numbers"},
                                         {"1#5", "'1#5'"}}) {
    ExpectBadPoints("x+y", {{"x,y\n1,2\n" + cell + ",3", cause}});
    ExpectBadPoints("x", {{"x\n2\n" + cell, cause}});
  }
  ExpectPoints("x", {{"1/2/4\n2^3-1\n1 - 2\n1.5 E-1\n0/1\n1/2024",
                      "1/8; 7; -1; 3/20; 0; 1/2024"}});
}

TEST(PrintedPoints, DoNotVanishAsComments) {
  for (const std::string cell : {"#NV", "#N/D", "#WERT!", "#¡VALOR!", "#NOM?",
                                 "#DIV/0!", "#Н/Д", "#ЗНАЧ!", "#Num!"}) {
    ExpectBadPoints("x+y", {{"x;y\n1;2\n" + cell + ";3", "p:3:1"},
                            {cell + " 3\n1 2", "error cell"},
                            {"1\t2\n3\t" + cell, "error cell"}});
    ExpectBadPoints("x", {{"1\n" + cell + "\n2", "error cell"}});
  }
  ExpectBadPoints("x+y", {{"name,x,y\n#1,1,2\n#2,3,4", "p:2"},
                          {"name,x,y\nA,1,2\n%B,3,4", "may be a comment"},
                          {"x;y\n1;2\n#UNKNOWN;3", "may be a comment"},
                          {"# x y\n1 2\n# y x\n3 4", "another order"}});
  ExpectBadPoints("x", {{"x\n1\n\"\"\n3", "p:3"},
                        {"1\n#####\n3", "may be a comment"},
                        {"1\n#UNKNOWN\n3", "may be a comment"}});
  ExpectBadPoints("x", {{"null\n1", "'null'"}, {"-5%\n1", "percentage"}},
                  {.variables = {"x"}});
  for (const char* text :
       {"x,y\n1,2\n#3,4", "n,x,y\nA,1,2\n# B,3,4", ",\n1,2"}) {
    EXPECT_EQ(Describe("x+y", text).points, "1,2");
    EXPECT_THAT(Describe("x+y", text).notes, HasSubstr("taken for comments"));
  }
  ExpectPoints("x+y", {{"#####\n#NB this\n1 2\n#run 3\n#END", "1,2"},
                       {"n,x,y\n\"#1\",1,2\nRun #2,3,4", "1,2; 3,4"}});
}

TEST(PrintedPoints, DrawANoteWhereALineMayBeMeantOtherwise) {
  EXPECT_THAT(Describe("x+y", "0,1\n1.5,2.0").notes, HasSubstr("--skip-lines"));
  EXPECT_EQ(Describe("x+y", "0,1\n1,2.5").notes, "");
  EXPECT_THAT(Describe("x+y", "5 mm,6 mm\nx,y\n1,2").notes, HasSubstr("title"));
}

TEST(PrintedPoints, AreBoundAsTheirHeaderSays) {
  for (const char* text : {"# y(mm) x(mm)\n1 2", "y (mm) x (mm)\n1 2",
                           "y[1/s],x[m]\n1,2", "# y x\n1, 2"}) {
    const Description read = Describe("x+y", text);
    EXPECT_EQ(read.points, "1,2") << text;
    EXPECT_EQ(read.variables[0], 'y') << text;
  }
  ExpectBadPoints("x+y", {{"# y_mm x_mm\n1 2", "or y, x"},
                          {"# Column 1: y\n# Column 2: x\n1 2", "--vars"},
                          {"y in mm  x in mm\n1 2", "--vars"},
                          {"# ypos xpos\n1 2", "--vars"}});
  ExpectPoints("x+y", {{"# x and y\n1 2", "1,2"}, {"# y^2+x\n1 2", "1,2"}});
  ExpectPoints("x", {{"x (mm)\n1,5\n2,25", "3/2; 9/4"},
                     {"x,,\n1,,\n2,,", "1; 2"},
                     {"x;\n1,5;", "3/2"},
                     {"     x\n1 234\n2 500", "234; 500"}});
}

TEST(PrintedPoints, HaveOneDialect) {
  ExpectPoints("x+y", {{"1,234\t5\n0,5\t1", "617/500,5; 1/2,1"},
                       {"1.234;5\n0.5;1", "617/500,5; 1/2,1"},
                       {"1.234;5\n1.000,5;1", "1234,5; 2001/2,1"},
                       {"\"1,234.5\",\"1,234\"", "2469/2,1234"},
                       {"1’234;5", "1234,5"}});
  ExpectBadPoints("x+y", {{"x;y\n880.036;476.662", "--decimal"},
                          {"x;y\n1,5", "--decimal"},
                          {"(1,5; 2,5)", "--decimal"}});
  ExpectBadPoints("x+y", {{"880.036\t476.662", "--decimal"}},
                  {.ring = {.modulus = 1'000'003}});
  ExpectBadPoints("x", {{"x\n1 234\n2 500", "grouped"},
                        {"x\n1 1/2\n2 1/4", "columns"},
                        {"x value\n1,5", "--decimal"},
                        {"x, mm\n1,5", "--decimal"},
                        {"x\n1,5\n(2,5)", "negative"}});
  const ReadOptions comma = {.decimal = DecimalMark::kComma};
  ExpectPoints("x+y", {{"(1,5; 2,5)", "3/2,5/2"}, {"1.234;1", "1234,1"}},
               comma);
  ExpectPoints("x", {{"x\n1 234\n2 500", "1234; 2500"}}, comma);
}

TEST(PrintedPoints, FollowAPhcpackSystemThatOpensABracket) {
  ExpectPoints("x", {{"1\n(1+i) * (\n x - 2);\n\nTHE SOLUTIONS :\n1 1\n=====\n"
                      "the solution for t :\n x : 2.0E+00 0.0E+00\n",
                      "2"}});
}

}  // namespace
}  // namespace mme::formats_testing
