#include "formats/internal/decimal.h"

#include <gmp.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>

#include "absl/types/span.h"

namespace mme::formats_internal {
namespace {

// A number of up to this many limbs goes through the table below, which takes
// independent products where GMP takes a chain of divisions.
constexpr size_t kMostTabledLimbs = 160;

// A "group" is a digit in this base, which is above 2^63.
constexpr uint64_t kGroupBase = kPowersOfTen[kWordDigits];
constexpr size_t kMostGroups = kMostTabledLimbs * 64 / 63 + 1;

// Replaces `high` by the remainder of high * 2^64 + low, and returns the
// quotient, for high < kGroupBase. (Möller and Granlund, "Improved Division by
// Invariant Integers", Algorithm 4.)
inline uint64_t DivideByGroupBase(uint64_t& high, uint64_t low) {
  constexpr auto kReciprocal =
      static_cast<uint64_t>(~__uint128_t{0} / kGroupBase);
  const __uint128_t estimate =
      __uint128_t{kReciprocal} * high + (__uint128_t{high} << 64 | low);
  uint64_t quotient = static_cast<uint64_t>(estimate >> 64) + 1;
  high = low - quotient * kGroupBase;
  const uint64_t too_large = -uint64_t{high > static_cast<uint64_t>(estimate)};
  quotient += too_large;
  high += too_large & kGroupBase;
  if (high < kGroupBase) return quotient;
  high -= kGroupBase;
  return quotient + 1;
}

// The groups of 2^(64 i), for each limb i.
template <size_t kLimbs>
struct LimbWeights {
  LimbWeights() {
    groups[0][0] = 1;
    for (size_t i = 1, used = 1; i < kLimbs; ++i) {
      uint64_t carry = 0;
      for (size_t j = 0; j < used || carry != 0; ++j) {
        uint64_t group = groups[j][i - 1];
        carry = DivideByGroupBase(group, carry);
        groups[j][i] = group;
        used = std::max(used, j + 1);
      }
    }
  }

  // Group j of limb i's weight, which is 0 for i < 63 j / 64.
  uint64_t groups[kLimbs * 64 / 63 + 1][kLimbs] = {};
};

// Sets the groups of a number, the lowest first, and returns their count.
template <size_t kLimbs>
size_t ToGroups(absl::Span<const mp_limb_t> limbs, uint64_t* groups) {
  static const LimbWeights<kLimbs> weights;
  size_t count = limbs.size() * 64 / 63 + 1;
  __uint128_t sum = 0;
  for (size_t j = 0; j < count; ++j) {
    uint64_t top = 0;  // At most kLimbs, so below the base.
    for (size_t i = 63 * j / 64; i < limbs.size(); ++i) {
      const __uint128_t product = __uint128_t{limbs[i]} * weights.groups[j][i];
      sum += product;
      top += sum < product;
    }
    const uint64_t high =
        DivideByGroupBase(top, static_cast<uint64_t>(sum >> 64));
    const uint64_t low = DivideByGroupBase(top, static_cast<uint64_t>(sum));
    groups[j] = top;
    sum = __uint128_t{high} << 64 | low;
  }
  while (groups[count - 1] == 0) --count;
  return count;
}

void AppendByTable(absl::Span<const mp_limb_t> limbs, std::string& out) {
  // The whole table takes longer to build than a small job does to run.
  constexpr size_t kFewLimbs = 24;
  std::array<uint64_t, kMostGroups> groups;
  size_t count = limbs.size() <= kFewLimbs
                     ? ToGroups<kFewLimbs>(limbs, groups.data())
                     : ToGroups<kMostTabledLimbs>(limbs, groups.data());
  AppendDigits(groups[--count], out);
  const size_t start = out.size();
  out.resize(start + count * kWordDigits);
  for (char* at = out.data() + start; count > 0; at += kWordDigits) {
    std::memcpy(at, WordDigits(groups[--count]).Last(kWordDigits).data(),
                kWordDigits);
  }
}

}  // namespace

void AppendMpz(mpz_srcptr value, std::string& out) {
  const size_t limbs = mpz_size(value);
  if (limbs <= kMostTabledLimbs) {
    if (mpz_sgn(value) < 0) out += '-';
    if (limbs <= 1) return AppendDigits(mpz_getlimbn(value, 0), out);
    return AppendByTable({mpz_limbs_read(value), limbs}, out);
  }
  const size_t start = out.size();
  const size_t most_digits = mpz_sizeinbase(value, 10);
  out.resize(start + most_digits + 2);
  mpz_get_str(out.data() + start, 10, value);
  out.resize(out.find('\0', start + most_digits - 1));
}

}  // namespace mme::formats_internal
