#include "formats/internal/expression/literal.h"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <system_error>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/string_view.h"
#include "base/number.h"
#include "formats/internal/text/characters.h"
#include "oracles/real.h"

namespace mme::formats_internal {
namespace {

// Far past every limit on a number's size, and far from overflow.
constexpr int64_t kSaturatedExponent = int64_t{1} << 50;

// The digits of a number, before its exponent.
struct Mantissa {
  absl::string_view text;  // With its decimal mark.
  uint64_t low_word = 0;   // The digits as one integer, modulo 2^64.
  size_t digits = 0;
  size_t fraction_digits = 0;

  bool has_mark() const { return text.size() > digits; }
};

// Takes digits from position `i` on into `value`, and returns where they end.
inline size_t TakeDigits(absl::string_view text, size_t i, uint64_t& value) {
  if constexpr (std::endian::native == std::endian::little) {
    for (; i + 8 <= text.size(); i += 8) {
      uint64_t word;
      std::memcpy(&word, text.data() + i, 8);
      word ^= 0x3030303030303030;
      if (((word | (word + 0x7676767676767676)) & 0x8080808080808080) != 0)
        break;
      // Neighbors merge into numbers of 2, then 4, then 8 digits.
      word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
      word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
      value =
          value * 100'000'000 + ((word * 10'000 + (word >> 32)) & 0xFFFFFFFF);
    }
  }
  for (; i < text.size() && IsDigit(text[i]); ++i)
    value = value * 10 + (text[i] - '0');
  return i;
}

inline Mantissa ScanMantissa(absl::string_view text, char mark) {
  Mantissa mantissa;
  size_t end = mantissa.digits = TakeDigits(text, 0, mantissa.low_word);
  if (end < text.size() && text[end] == mark) {
    const size_t first = end + 1;
    end = TakeDigits(text, first, mantissa.low_word);
    mantissa.fraction_digits = end - first;
    mantissa.digits += end - first;
  }
  mantissa.text = {text.data(), end};
  return mantissa;
}

// Reads a signed integer at `i`. Returns where it ends, or 0 if there is none.
inline size_t ScanExponent(absl::string_view text, size_t i,
                           int64_t& exponent) {
  const bool negative = At(text, i) == '-';
  if (IsSign(At(text, i))) ++i;
  if (!IsDigit(At(text, i))) return 0;
  for (; IsDigit(At(text, i)); ++i) {
    exponent = std::min(exponent * 10 + (text[i] - '0'), kSaturatedExponent);
  }
  if (negative) exponent = -exponent;
  return i;
}

// Whether the low word of a mantissa of 20 digits or more is all of it.
bool FitsWord(const Mantissa& mantissa) {
  const absl::string_view text = mantissa.text;
  const size_t first = SkipWhile(text, 0, [](char c) { return c < '1'; });
  if (text.size() - first <= 19) return true;
  return text.size() - first == 20 &&
         text.substr(first) <= "18446744073709551615";
}

Real LongValue(const Mantissa& mantissa, bool negative, int64_t scale) {
  std::string digits(mantissa.text);
  if (mantissa.has_mark())
    digits.erase(mantissa.digits - mantissa.fraction_digits, 1);
  Integer value;
  mpz_set_str(Gmp(value), digits.c_str(), 10);
  if (negative) mpz_neg(Gmp(value), Gmp(value));
  return scale == 0 ? Real(std::move(value))
                    : Real::FromDecimal(std::move(value), scale);
}

inline void SetLiteral(const Mantissa& mantissa, bool negative,
                       int64_t exponent, size_t length, Literal& literal) {
  literal.spelling =
      length == mantissa.digits ? Spelling::kInteger : Spelling::kFloat;
  literal.scale = exponent - static_cast<int64_t>(mantissa.fraction_digits);
  if (mantissa.digits > 19 && !FitsWord(mantissa)) {
    literal.value = LongValue(mantissa, negative, literal.scale);
  } else if (literal.scale == 0 && !negative) {
    literal.value = mantissa.low_word;
  } else {
    literal.value =
        Real::FromDecimal(negative, mantissa.low_word, literal.scale);
  }
}

size_t ScanHexadecimal(absl::string_view text, Literal& literal) {
  const size_t end = SkipWhile(text, 2, absl::ascii_isxdigit);
  uint64_t word = 0;
  if (std::from_chars(text.data() + 2, text.data() + end, word, 16).ec ==
      std::errc()) {
    literal = {.value = word, .spelling = Spelling::kHexadecimal};
    return end;
  }
  Integer value;
  mpz_set_str(Gmp(value), std::string(text.substr(2, end - 2)).c_str(), 16);
  literal = {.value = std::move(value), .spelling = Spelling::kHexadecimal};
  return end;
}

}  // namespace

size_t ScanDecimal(absl::string_view text, char mark, Literal& literal) {
  const bool negative = At(text, 0) == '-';
  const size_t sign = IsSign(At(text, 0)) ? 1 : 0;
  text.remove_prefix(sign);
  const Mantissa mantissa = ScanMantissa(text, mark);
  if (mantissa.digits == 0) return 0;
  size_t end = mantissa.text.size();
  int64_t exponent = 0;
  if ((At(text, end) | 0x20) == 'e') {
    end = std::max(end, ScanExponent(text, end + 1, exponent));
  }
  SetLiteral(mantissa, negative, exponent, end, literal);
  return sign + end;
}

size_t ScanLiteral(absl::string_view text, bool bare_exponents,
                   Literal& literal) {
  if (At(text, 0) == '0' && (At(text, 1) | 0x20) == 'x' &&
      absl::ascii_isxdigit(At(text, 2))) {
    return ScanHexadecimal(text, literal);
  }
  const Mantissa mantissa = ScanMantissa(text, '.');
  if (mantissa.digits == 0) return 0;
  size_t end = mantissa.text.size();
  if (At(text, end) == '`') {  // Mathematica's precision.
    ++end;
    // An accuracy has two marks, and may be negative.
    if (At(text, end) == '`') end += IsSign(At(text, end + 1)) ? 2 : 1;
    end = SkipWhile(text, end, [](char c) { return IsDigit(c) || c == '.'; });
  }
  const char next = At(text, end);
  size_t exponent_start = 0;
  if (next == '*' && At(text, end + 1) == '^') {
    exponent_start = end + 2;
  } else if ((next | 0x20) == 'e' && (bare_exponents || mantissa.has_mark())) {
    exponent_start = end + 1;
  } else if (mantissa.has_mark() && next == 'D') {
    exponent_start = end + 1;
  } else if (mantissa.has_mark() && next == ' ' &&
             (At(text, end + 1) == 'E' ||
              (At(text, end + 1) == 'e' && IsSign(At(text, end + 2))))) {
    exponent_start = end + 2;
  }
  int64_t exponent = 0;
  if (exponent_start > 0) {
    end = std::max(end, ScanExponent(text, exponent_start, exponent));
  }
  SetLiteral(mantissa, /*negative=*/false, exponent, end, literal);
  return end;
}

size_t ScanTypedFloat(absl::string_view text, Literal& literal) {
  const Mantissa mantissa = ScanMantissa(text, '.');
  const size_t letter = mantissa.text.size();
  if (mantissa.digits == 0 || !mantissa.has_mark() ||
      !IsOneOf(At(text, letter), "bdf")) {
    return 0;
  }
  int64_t exponent = 0;
  const size_t end = ScanExponent(text, letter + 1, exponent);
  if (end > 0) SetLiteral(mantissa, /*negative=*/false, exponent, end, literal);
  return end;
}

absl::StatusOr<Integer> DigitsValue(absl::string_view digits) {
  Literal literal;
  ScanDecimal(digits, '.', literal);
  return literal.value.ToInteger();
}

}  // namespace mme::formats_internal
