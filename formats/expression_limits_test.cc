// Short expressions that would take unbounded memory or time.

#include <cstddef>
#include <string>

#include "absl/strings/string_view.h"
#include "formats/testing/expect.h"
#include "gtest/gtest.h"

namespace mme::formats_testing {
namespace {

std::string Repeated(absl::string_view piece, size_t count) {
  std::string text;
  for (size_t i = 0; i < count; ++i) text.append(piece.data(), piece.size());
  return text;
}

TEST(ExpressionLimits, CountAFunctionsValueAsAConstantTerm) {
  ExpectBadPolynomials({{"(cos(x-x)+x)^100", "terms"}},
                       {.limits = {.expansion_terms = 50}});
}

// Each 3^1000 has 1,585 bits.
TEST(ExpressionLimits, CountOperandsThatWait) {
  ExpectBadPolynomials(
      {{Repeated("(3^1000+", 10) + "1" + Repeated(")^0", 10), "bits"}},
      {.limits = {.expansion_bits = 1e4}});
}

TEST(ExpressionLimits, CountAllExponentsTogether) {
  ExpectBadPolynomials({{Repeated("1^(3^1000)+", 10) + "x", "exponents"}},
                       {.limits = {.expansion_bits = 1e4}});
}

TEST(ExpressionLimits, ParsingAndPowersCanBeCancelled) {
  ExpectBadPolynomials(
      {{Repeated("x+", 40'000) + ")", "cancelled"}, {"3^1000*x", "cancelled"}},
      {.cancelled = [] { return true; }});
}

}  // namespace
}  // namespace mme::formats_testing
