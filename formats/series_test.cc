// Other bases, intervals, and lists that start with the highest degree.

#include <gtest/gtest.h>

#include <vector>

#include "formats/read_options.h"
#include "formats/testing/expect.h"

namespace mme::formats_testing {
namespace {

using enum PolynomialBasis;
using enum PolynomialFormat;

TEST(SeriesTest, ReadsWhatNumPyPrints) {
  ExpectPolynomials(
      {{"Chebyshev([1., 2., 3.])", "6*x^2+2*x-2"},
       {"np.polynomial.Legendre([0, 0, 1])", "3/2*x^2-1/2"},
       {"Hermite([0, 0, 1], symbol='t')", "4*t^2-2"},
       {"HermiteE([0, 0, 0, 1])", "x^3-3*x"},
       {"Laguerre([0., 0., 1.], domain=[0, 1], window=[0, 1])",
        "1/2*x^2-2*x+1"},
       {"Laguerre([0, 1], domain=[0, 2])", "-1/2*x+1"},
       {"Chebyshev([0, 1], domain=[0, 8])", "1/4*x-1"},
       {"Chebyshev([0, 1], window=[0, 8])", "4*x+4"},
       {"ChebyshevT([5])", "5"},
       {"[2*Chebyshev([0, 0, 1]) + 2, Hermite([1, 1])]", "4*x^2; 2*x+1"}});
  ExpectBadPolynomials(
      {{"Chebyshev([1, 2], domain=[3, 3])", "division by zero"},
       {"ChebyshevT[3, x]", "a list of coefficients"},
       {"Legendre([0, 0, 1]) mod 2", "no inverse"}});
  ExpectBadPolynomials({{"Laguerre([1, 1, 1, 1])", "f:1:10: the Laguerre"}},
                       {.ring = {.modulus = 3}});
}

TEST(SeriesTest, BasesFollowTheOrderOfTheFile) {
  const char* table = "y,x,coefficient\n2,2,1";
  ExpectPolynomials({{table, "2*y^2*x^2-x^2"}},
                    {.bases = {kChebyshev, kMonomial}});
  ExpectPolynomials({{table, "2*x^2*y^2-x^2"}},
                    {.bases = {kChebyshev, kMonomial}}, "x,y\n1,2");
  ExpectPolynomials({{table, "y^2*x^2-y^2-x^2+1"}}, {.bases = {kHermiteE}});
  ExpectPolynomials({{table, "y^2*x^2"}}, {.bases = {kMonomial}});
}

TEST(SeriesTest, IntervalsApplyToAnyInput) {
  ExpectPolynomials({{"x^2", "x^2-2*x+1"},
                     {"x*y, y+1", "x*y-y; y+1"},
                     {"(x+1)^3", "x^3"},
                     {"x,coefficient\n1,3", "3*x-3"}},
                    {.intervals = {{"x", "0", "4/2"}}});
  ExpectPolynomials({{"0 1", "-2*t+1"}}, {.variables = {"t"},
                                          .format = kDense,
                                          .bases = {kLegendre},
                                          .intervals = {{"t", "1", "0"}}});
}

TEST(SeriesTest, HighestFirstTurnsEveryAxis) {
  const ReadOptions options = {.format = kDense, .highest_first = true};
  ExpectPolynomials({{"1 2 3", "x^2+2*x+3"},
                     {"0 1 0 0", "x^2"},
                     {"1 2\n3 4", "x*y+2*x+3*y+4"}},
                    options);
}

TEST(SeriesTest, RefusesOptionsThatCannotApply) {
  const char* table = "x,y,coefficient\n2,2,1";
  ExpectBadPolynomials({{"x^2", "not an expression"},
                        {"Chebyshev([1, 2])", "not an expression"}},
                       {.bases = {kChebyshev}});
  ExpectBadPolynomials({{table, "f: --basis: there are 3 bases for 2"}},
                       {.bases = std::vector(3, kMonomial)});
  ExpectBadPolynomials({{"x^2", "needs a list"},
                        {table, "needs a list"},
                        {"3  1 2 3", "needs a list"}},
                       {.highest_first = true});
  ExpectBadPolynomials({{table, "--interval z: there is no such variable"}},
                       {.intervals = {{"z", "0", "1"}}});
  ExpectBadPolynomials({{table, "the ends are equal"}},
                       {.intervals = {{"x", "0.5", "1/2"}}});
  ExpectBadPolynomials({{table, "'y': expected a number"}},
                       {.intervals = {{"x", "0", "y"}}});
  ExpectBadPolynomials({{table, "two intervals"}},
                       {.intervals = {{"x", "0", "1"}, {"x", "0", "1"}}});
  ExpectBadPolynomials(
      {{table, "dividing by its length"}},
      {.ring = {.modulus = 9}, .intervals = {{"x", "1", "4"}}});
}

}  // namespace
}  // namespace mme::formats_testing
