#include "formats/read_options.h"

#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "formats/internal/text/place.h"

namespace mme {

absl::StatusOr<PolynomialFormat> ParsePolynomialFormat(absl::string_view name) {
  using enum PolynomialFormat;
  constexpr std::pair<const char*, PolynomialFormat> kNames[] = {
      {"auto", kAuto},       {"expression", kExpression},
      {"lines", kLines},     {"singular", kSingular},
      {"table", kTable},     {"dense", kDense},
      {"npy", kNpy},         {"modular", kModular},
      {"entries", kEntries}, {"flint", kFlint},
      {"msolve", kMsolve},   {"mpsolve", kMpsolve},
      {"phcpack", kPhcpack}};
  std::string all;
  for (const auto& [known, format] : kNames) {
    if (absl::EqualsIgnoreCase(name, known)) return format;
    absl::StrAppend(&all, all.empty() ? "" : ", ", known);
  }
  return formats_internal::BadInput("there is no format ",
                                    formats_internal::Quote(name),
                                    "; the formats are ", all);
}

}  // namespace mme
