// Points in every format. They must not depend on how the bytes arrive.

#include <cstddef>
#include <cstdint>

#include "formats/fuzz/harness.h"
#include "formats/read.h"
#include "formats/testing/describe.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using mme::formats_testing::Describe;
  mme::formats_testing::FuzzInput input(data, size);
  constexpr const char* kPolynomials[] = {"x+y", "x", "x*i", "[1,0] 1"};
  const char* polynomial = kPolynomials[input.choice % 4];
  input.options.decimal =
      static_cast<mme::DecimalMark>(input.choice / 4 % 4 % 3);
  if (input.choice / 4 % 4 == 3) input.options.variables = {"y", "x"};
  input.options.index_column = input.choice >= 24;
  input.options.skip_lines = input.choice / 8 == 2 ? 1 : 0;
  const auto whole = Describe(polynomial, input.text, input.options);
  const auto pieces = Describe(
      polynomial, mme::formats_testing::Trickle(input.text, 1 + size % 5),
      input.options);
  if (whole.ok || pieces.ok)
    mme::formats_testing::RequireEqual(whole.points, pieces.points);
  return 0;
}
