// Recognizing a polynomial file, and every format.

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "formats/fuzz/harness.h"
#include "formats/read.h"
#include "formats/testing/describe.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  mme::formats_testing::FuzzInput input(data, size);
  const std::vector<std::string> names = mme::PolynomialFormatNames();
  input.options.format =
      *mme::ParsePolynomialFormat(names[input.choice % names.size()]);
  if (input.choice >= 30) input.options.shape = {2, 3};
  mme::formats_testing::Describe(
      input.text, input.choice < names.size() ? "" : "y,x\n1,2", input.options);
  return 0;
}
