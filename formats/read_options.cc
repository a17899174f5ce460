#include "formats/read_options.h"

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"
#include "formats/internal/polynomials/readers.h"
#include "formats/internal/text/place.h"

namespace mme {

absl::StatusOr<PolynomialFormat> ParsePolynomialFormat(absl::string_view name) {
  for (const formats_internal::Format& known : formats_internal::kFormats) {
    if (absl::EqualsIgnoreCase(name, known.name)) return known.format;
  }
  return formats_internal::BadInput(
      "there is no format ", formats_internal::Quote(name),
      "; the formats are ", absl::StrJoin(PolynomialFormatNames(), ", "));
}

std::vector<std::string> PolynomialFormatNames() {
  std::vector<std::string> names;
  for (const formats_internal::Format& known : formats_internal::kFormats)
    names.emplace_back(known.name);
  return names;
}

}  // namespace mme
