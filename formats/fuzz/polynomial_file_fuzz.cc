// Recognizing a polynomial file, and the formats other than expressions.

#include <cstddef>
#include <cstdint>

#include "formats/fuzz/harness.h"
#include "formats/read.h"
#include "formats/testing/describe.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using enum mme::PolynomialFormat;
  mme::formats_testing::FuzzInput input(data, size);
  constexpr mme::PolynomialFormat kFormats[] = {
      kAuto,    kTable, kDense,  kNpy,     kModular,
      kEntries, kFlint, kMsolve, kMpsolve, kPhcpack};
  input.options.format = kFormats[input.choice % 10];
  if (input.choice >= 30) input.options.shape = {2, 3};
  mme::formats_testing::Describe(
      input.text, input.choice < 10 ? "" : "y,x\n1,2", input.options);
  return 0;
}
