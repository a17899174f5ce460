#include "cli/command/command.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/cord.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "base/internal/status_macros.h"
#include "base/options.h"

namespace mme::cli {
namespace {

constexpr absl::string_view kUsagePayload = "mme/usage";
constexpr uint64_t kMaxThreads = 4096;

// Reads `n`, `AeB` or `A^B`. Nothing for other text, or past 64 bits.
std::optional<uint64_t> ParseWord(absl::string_view text) {
  const size_t mark = text.find_first_of("e^");
  uint64_t left = 0;
  if (!absl::SimpleAtoi(text.substr(0, mark), &left)) return std::nullopt;
  if (mark == absl::string_view::npos) return left;
  uint64_t exponent = 0;
  if (!absl::SimpleAtoi(text.substr(mark + 1), &exponent) || exponent > 64) {
    return std::nullopt;
  }
  const bool is_power = text[mark] == '^';
  uint64_t word = is_power ? 1 : left;
  for (; exponent > 0; --exponent) {
    if (__builtin_mul_overflow(word, is_power ? left : 10, &word)) {
      return std::nullopt;
    }
  }
  return word;
}

}  // namespace

absl::Status UsageError(absl::string_view message) {
  absl::Status status = absl::InvalidArgumentError(message);
  status.SetPayload(kUsagePayload, absl::Cord());
  return status;
}

bool IsUsageError(const absl::Status& status) {
  return status.GetPayload(kUsagePayload).has_value();
}

absl::StatusOr<uint64_t> ParseCount(absl::string_view text, uint64_t least,
                                    uint64_t most) {
  const std::optional<uint64_t> count = ParseWord(text);
  if (count && least <= *count && *count <= most) return *count;
  return UsageError(absl::StrCat("'", text, "' is not a whole number from ",
                                 least, " to ", most));
}

absl::StatusOr<uint64_t> ParseBytes(absl::string_view text) {
  const std::string lower = absl::AsciiStrToLower(text);
  absl::string_view number = lower;
  if (!absl::ConsumeSuffix(&number, "ib")) absl::ConsumeSuffix(&number, "b");
  int shift = 0;
  const size_t unit = number.empty()
                          ? absl::string_view::npos
                          : absl::string_view("kmgt").find(number.back());
  if (unit != absl::string_view::npos) {
    shift = 10 * static_cast<int>(unit + 1);
    number.remove_suffix(1);
  }
  if (double amount = 0; absl::SimpleAtod(number, &amount)) {
    const double bytes = std::ldexp(amount, shift);
    if (bytes >= 1 && bytes < 0x1p64) return static_cast<uint64_t>(bytes);
  }
  return UsageError(
      absl::StrCat("'", text, "' is not a size; write it as 512M or 4G"));
}

std::vector<std::string> SplitList(absl::string_view text) {
  std::vector<std::string> parts(1);
  int depth = 0;
  for (const char c : text) {
    depth += (c == '[' || c == '(') - (c == ']' || c == ')');
    if (c == ',' && depth == 0) {
      parts.emplace_back();
    } else {
      parts.back().push_back(c);
    }
  }
  for (std::string& part : parts) absl::StripAsciiWhitespace(&part);
  return parts;
}

Setter StoreNames(std::vector<std::string>& target) {
  return [&target](const std::string& text) {
    target = SplitList(text);
    if (std::ranges::count(target, "") == 0) return absl::OkStatus();
    return UsageError(absl::StrCat("'", text, "' has an empty name"));
  };
}

Setter StoreTrue(bool& target) {
  return [&target](const std::string&) {
    target = true;
    return absl::OkStatus();
  };
}

Setter Append(std::vector<std::string>& target) {
  return [&target](const std::string& text) {
    target.push_back(text);
    return absl::OkStatus();
  };
}

std::vector<Flag> Joined(std::initializer_list<std::vector<Flag>> groups) {
  std::vector<Flag> flags;
  for (const std::vector<Flag>& group : groups) {
    flags.insert(flags.end(), group.begin(), group.end());
  }
  return flags;
}

std::vector<Flag> ResourceFlags(Options& target) {
  const auto set_memory = [&target](const std::string& text) {
    MME_ASSIGN_OR_RETURN(target.max_memory, ParseBytes(text));
    return absl::OkStatus();
  };
  return {
      {"--threads", "N", "default: all cores that the process may use",
       StoreCount(target.threads, 1, kMaxThreads)},
      {"--max-memory", "SIZE",
       "such as 4G; default: most of what the process may use", set_memory}};
}

}  // namespace mme::cli
