// Expressions and constants. What is read must print as a text that reads the
// same. As formulas, they must be read wherever polynomials are, and compile
// with their derivatives.

#include <cstddef>
#include <cstdint>
#include <string>
#include <variant>

#include "absl/status/status.h"
#include "formats/fuzz/harness.h"
#include "formats/read.h"
#include "formats/testing/describe.h"

namespace {

void CheckAsFormulas(const mme::formats_testing::FuzzInput& input) {
  const auto system =
      mme::ReadFormulas(*mme::TextSource(input.text), input.options);
  if (mme::ReadPolynomials(*mme::TextSource(input.text), input.options).ok()) {
    mme::formats_testing::RequireEqual(system.status().ToString(), "OK");
  }
  if (!system.ok() || system->variables.size() > 16) return;
  std::visit(
      [](const auto& formulas) {
        const auto all = WithGradient(formulas);
        const absl::Status status =
            all.ok() ? CountOperations(*all).status() : all.status();
        mme::formats_testing::RequireEqual(status.ToString(), "OK");
      },
      system->formulas);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using mme::formats_testing::Describe;
  using enum mme::PolynomialFormat;
  mme::formats_testing::FuzzInput input(data, size);
  constexpr mme::PolynomialFormat kFormats[] = {kExpression, kLines, kSingular,
                                                kAuto};
  constexpr const char* kPoints[] = {"", "1", "1,2", "x,y,e\n1,2,3"};
  input.options.format = kFormats[input.choice % 4];
  CheckAsFormulas(input);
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
