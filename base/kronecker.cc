#include "base/kronecker.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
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

double SplitBytes(const Support& support, KroneckerMap map) {
  // The image is sorted from a copy of itself.
  constexpr double kCopies = 2;
  constexpr double kBytesPerTerm = 48;
  double powers = 0;
  support.ForEachTerm([&](size_t /*term*/, Monomial monomial) {
    for (const Power& power : monomial) {
      powers += static_cast<double>(
          std::min<size_t>(map.digits, std::bit_width(power.exponent)));
    }
  });
  return kBytesPerTerm * static_cast<double>(support.terms()) +
         kCopies * sizeof(Power) * powers;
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

std::optional<KroneckerMap> GhhksKroneckerStep(const Support& support,
                                               double log_base, bool force) {
  if (support.variables() == 0) return std::nullopt;
  const uint64_t d = std::ranges::max(support.degrees()) + 1;
  const auto m = static_cast<double>(support.variables());
  if (!force &&
      static_cast<double>(d) <= std::pow(log_base, std::pow(log_base, m))) {
    return std::nullopt;
  }
  // Only a forced step meets d < 4, where the paper's base would be 1.
  KroneckerMap map{.base = std::max<uint64_t>(2, std::bit_width(d) - 1)};
  for (uint64_t rest = d / map.base; rest > 0; rest /= map.base) ++map.digits;
  return map;
}

}  // namespace mme::base_internal
