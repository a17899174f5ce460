// Expressions and constants. What is read must print as a text that reads the
// same.

#include <cstddef>
#include <cstdint>
#include <string>

#include "formats/fuzz/harness.h"
#include "formats/read.h"
#include "formats/testing/describe.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using mme::formats_testing::Describe;
  using enum mme::PolynomialFormat;
  mme::formats_testing::FuzzInput input(data, size);
  constexpr mme::PolynomialFormat kFormats[] = {kExpression, kLines, kSingular,
                                                kAuto};
  constexpr const char* kPoints[] = {"", "1", "1,2", "x,y,e\n1,2,3"};
  input.options.format = kFormats[input.choice % 4];
  const auto first =
      Describe(input.text, kPoints[input.choice / 4 % 4], input.options);
  if (!first.ok || first.variables.empty()) return 0;
  const auto again = Describe("[" + first.polynomials + "]",
                              first.variables + "\n", {.format = kExpression});
  // A name such as `sqrt` or `x(1,2)` need not survive as a header.
  if (again.variables == first.variables) {
    mme::formats_testing::RequireEqual(first.polynomials, again.polynomials);
  }
  return 0;
}
