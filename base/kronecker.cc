#include "base/kronecker.h"

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "base/internal/status_macros.h"
#include "base/support.h"

namespace mme::base_internal {

absl::Status CheckKroneckerMap(KroneckerMap map) {
  if (map.base >= 2 && map.digits >= 1 && map.digits <= kMaxVariables) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "a Kronecker map needs a base of 2 or more and 1 to ", kMaxVariables,
      " digits, not base ", map.base, " and ", map.digits, " digits"));
}

absl::Status CheckSplit(const Support& support, KroneckerMap map) {
  MME_RETURN_IF_ERROR(CheckKroneckerMap(map));
  for (size_t variable = 0; variable < support.variables(); ++variable) {
    uint64_t rest = support.degrees()[variable];
    for (size_t j = 0; j < map.digits && rest != 0; ++j) rest /= map.base;
    if (rest == 0) continue;
    return absl::InvalidArgumentError(absl::StrCat(
        "variable ", variable, " has degree ", support.degrees()[variable],
        ", more than ", map.digits, " digits in base ", map.base, " hold"));
  }
  return absl::OkStatus();
}

absl::Status CheckMerge(const Support& support, KroneckerMap map) {
  MME_RETURN_IF_ERROR(CheckKroneckerMap(map));
  if (support.variables() % map.digits != 0) {
    return absl::InvalidArgumentError(absl::StrCat(
        support.variables(), " variables do not fill blocks of ", map.digits));
  }
  for (size_t variable = 0; variable < support.variables(); ++variable) {
    if (support.degrees()[variable] < map.base) continue;
    return absl::InvalidArgumentError(absl::StrCat(
        "variable ", variable, " has degree ", support.degrees()[variable],
        ", which is not below the base ", map.base));
  }
  return absl::OkStatus();
}

void SplitMonomial(Monomial monomial, KroneckerMap map,
                   std::vector<Power>& image) {
  for (auto [variable, exponent] : monomial) {
    for (size_t j = 0; exponent != 0; ++j, exponent /= map.base) {
      image.push_back({variable * map.digits + j, exponent % map.base});
    }
  }
}

void MergeMonomial(Monomial monomial, KroneckerMap map,
                   std::vector<Power>& image) {
  for (auto [variable, exponent] : monomial) {
    for (size_t j = 0; j < variable % map.digits; ++j) {
      if (__builtin_mul_overflow(exponent, map.base, &exponent)) {
        exponent = kMaxExponent + 1;  // The builder refuses it.
        break;
      }
    }
    image.push_back({variable / map.digits, exponent});
  }
}

}  // namespace mme::base_internal
