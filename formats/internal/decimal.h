// The decimal digits of words and of big integers.

#ifndef MME_FORMATS_INTERNAL_DECIMAL_H_
#define MME_FORMATS_INTERNAL_DECIMAL_H_

#include <gmp.h>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>

#include "absl/strings/string_view.h"

namespace mme::formats_internal {

inline constexpr int64_t kWordDigits = 19;  // 10^19 < 2^64 < 10^20.
inline constexpr auto kPowersOfTen = [] {
  std::array<uint64_t, kWordDigits + 1> powers = {1};
  for (size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

// The digits of a word, after zeros.
class WordDigits {
 public:
  explicit WordDigits(uint64_t value) {
    constexpr uint64_t kBlock = 100'000'000;
    WriteEight(value / kBlock / kBlock, digits_.data());
    WriteEight(value / kBlock % kBlock, digits_.data() + 8);
    WriteEight(value % kBlock, digits_.data() + 16);
  }

  absl::string_view Last(size_t count) const {
    return {digits_.data() + digits_.size() - count, count};
  }

 private:
  // Splits into two numbers of 4 digits, four of 2 and eight of 1, side by side
  // in a word. The products with 10486 / 2^20 and 103 / 2^10 divide exactly by
  // 100 below 10^4, and by 10 below 100.
  static void WriteEight(uint64_t value, char* out) {
    uint64_t word = value / 10'000 | value % 10'000 << 32;
    uint64_t high = (word * 10486 >> 20) & 0x0000007F0000007F;
    word = high | (word - 100 * high) << 16;
    high = (word * 103 >> 10) & 0x000F000F000F000F;
    word = high | (word - 10 * high) << 8 | 0x3030303030303030;
    if (std::endian::native == std::endian::big) word = __builtin_bswap64(word);
    std::memcpy(out, &word, 8);
  }

  std::array<char, 24> digits_;
};

inline void AppendDigits(uint64_t value, std::string& out) {
  // 1233 / 4096 is just below log10(2).
  const size_t fewest = std::bit_width(value | 1) * 1233 >> 12;
  const size_t length = fewest + ((value | 1) >= kPowersOfTen[fewest] ? 1 : 0);
  out.append(WordDigits(value).Last(length).data(), length);
}

// With a minus sign if it is negative.
void AppendMpz(mpz_srcptr value, std::string& out);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_DECIMAL_H_
