#include "formats/write.h"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "base/complex.h"
#include "base/internal/coded_ring.h"
#include "base/internal/float_mode.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "formats/internal/decimal.h"
#include "formats/ring.h"

namespace mme {
namespace {

using formats_internal::AppendMpz;
using formats_internal::kPowersOfTen;
using formats_internal::kWordDigits;
using formats_internal::WordDigits;

// Appends the fraction with these digits after the point, unless it is zero.
void AppendDecimals(absl::string_view digits, std::string& out) {
  const size_t length = digits.find_last_not_of('0') + 1;
  if (length == 0) return;
  out += '.';
  out.append(digits.data(), length);
}

// AppendFixed in words, if the value and the decimals fit them.
bool AppendShortFixed(const Dyadic& value, int64_t decimals, std::string& out) {
  const mpz_srcptr mantissa = Gmp(value.mantissa);
  if (decimals > kWordDigits || mpz_size(mantissa) > 2 || value.exponent >= 0 ||
      value.exponent <= -128) {
    return false;
  }
  const __uint128_t all =
      __uint128_t{mpz_getlimbn(mantissa, 1)} << 64 | mpz_getlimbn(mantissa, 0);
  if (all >> -value.exponent >> 63 != 0) return false;
  auto whole = static_cast<uint64_t>(all >> -value.exponent);
  const __uint128_t fraction = all << (128 + value.exponent);
  const __uint128_t unit = kPowersOfTen[decimals];
  // fraction * unit / 2^128, rounded.
  auto digits = static_cast<uint64_t>(
      ((fraction >> 64) * unit +
       (static_cast<uint64_t>(fraction) * unit >> 64) + (uint64_t{1} << 63)) >>
      64);
  if (digits == unit) {
    ++whole;
    digits = 0;
  }
  if (mpz_sgn(mantissa) < 0 && (whole | digits) != 0) out += '-';
  AppendWord(whole, out);
  AppendDecimals(WordDigits(digits).Last(decimals), out);
  return true;
}

// 5^exponent, cut to `bits` bits at each step.
Dyadic PowerOfFive(uint64_t exponent, int64_t bits) {
  Dyadic power{1, 0};
  for (uint64_t bit = std::bit_floor(exponent); bit != 0; bit >>= 1) {
    power.mantissa *= power.mantissa;
    if ((exponent & bit) != 0) power.mantissa *= 5;
    const int64_t cut = std::max<int64_t>(BitLength(power.mantissa) - bits, 0);
    power.mantissa >>= cut;
    power.exponent = 2 * power.exponent + cut;
  }
  return power;
}

// The integer nearest to |value| * 10^scale; a tie rounds up. A power of five
// that is far longer than the value and the result is cut short, which moves
// the number by less than 2^-1000.
Integer RoundScaled(const Dyadic& value, int64_t scale) {
  Integer result;
  const mpz_ptr n = Gmp(result);
  int64_t shift = value.exponent + scale + 1;  // Of twice the number.
  Dyadic power;
  if (scale >= 0 && scale <= kWordDigits) {
    mpz_mul_ui(n, Gmp(value.mantissa), kPowersOfTen[scale] >> scale);
  } else {
    const int64_t length = BitLength(value.mantissa);
    const double top = static_cast<double>(length + value.exponent) +
                       static_cast<double>(scale) * std::log2(10.0);
    power =
        PowerOfFive(std::abs(scale),
                    length + static_cast<int64_t>(std::max(top, 0.0)) + 4096);
    shift += scale > 0 ? power.exponent : -power.exponent;
    result = value.mantissa;
    if (scale > 0) result *= power.mantissa;
  }
  mpz_abs(n, n);
  if (shift >= 0) {
    mpz_mul_2exp(n, n, shift);
  } else {
    mpz_tdiv_q_2exp(n, n, -shift);
  }
  if (scale < 0) mpz_tdiv_q(n, n, Gmp(power.mantissa));
  mpz_cdiv_q_2exp(n, n, 1);
  return result;
}

// Turns the number written from `start` on into a factor: "3*", "-" or "".
void MakeFactor(size_t start, std::string& out) {
  const absl::string_view number = absl::string_view(out).substr(start);
  if (number == "1" || number == "-1") {
    out.pop_back();
  } else {
    out += '*';
  }
}

// Joins the term written from `start` on to the sum that starts at `first`.
void MakeSummand(size_t first, size_t start, std::string& out) {
  if (start > first && out[start] != '-') out.insert(start, 1, '+');
}

template <typename T, typename AppendPart>
void AppendComplex(const Complex<T>& value, std::string& out,
                   AppendPart append) {
  const size_t first = out.size();
  append(value.real);
  const size_t start = out.size();
  append(value.imag);
  if (absl::string_view(out).substr(start) == "0") {
    out.pop_back();
    return;
  }
  MakeFactor(start, out);
  out += 'I';
  if (absl::string_view(out).substr(first, start - first) == "0") {
    out.erase(first, 1);
  } else {
    MakeSummand(first, start, out);
  }
}

void AppendPower(const std::string& name, uint64_t exponent, std::string& out) {
  out += name;
  if (exponent == 1) return;
  out += '^';
  AppendWord(exponent, out);
}

// The polynomial over F_2 with these bits, of which one is set. It has a term
// for every other bit, so it is written straight into the buffer.
void AppendBinary(mpz_srcptr bits, const std::string& name, std::string& out) {
  const size_t start = out.size();
  out.resize(start + mpz_popcount(bits) * (name.size() + kWordDigits + 2));
  char* at = out.data() + start;
  for (size_t limb = mpz_size(bits); limb-- > 0;) {
    for (uint64_t word = mpz_getlimbn(bits, limb); word != 0;
         word ^= std::bit_floor(word)) {
      const uint64_t exponent = 64 * limb + std::bit_width(word) - 1;
      if (exponent == 0) {
        *at++ = '1';
      } else {
        for (const char c : name) *at++ = c;
      }
      if (exponent > 1) {
        *at++ = '^';
        at = std::to_chars(at, at + kWordDigits, exponent).ptr;
      }
      *at++ = '+';
    }
  }
  out.resize(at - 1 - out.data());
}

template <typename T, typename AppendCoefficient>
void AppendTerms(const Polynomial<T>& polynomial,
                 absl::Span<const std::string> names, std::string& out,
                 AppendCoefficient append) {
  const size_t first = out.size();
  std::vector<Power> scratch;
  for (size_t term = polynomial.terms(); term-- > 0;) {
    if (IsZero(polynomial.coefficients()[term])) continue;
    const size_t start = out.size();
    append(polynomial.coefficients()[term]);
    const Monomial monomial = polynomial.support().MonomialOf(term, scratch);
    if (!monomial.empty()) {
      if (out.find_first_of("+-", start + 1) != std::string::npos) {
        out.insert(start, 1, '(');
        out += ')';
      }
      MakeFactor(start, out);
      for (const auto [variable, exponent] : monomial) {
        AppendPower(names[variable], exponent, out);
        out += '*';
      }
      out.pop_back();
    }
    MakeSummand(first, start, out);
  }
  if (out.size() == first) out += '0';
}

}  // namespace

void AppendWord(uint64_t value, std::string& out) {
  formats_internal::AppendDigits(value, out);
}

void AppendInteger(const Integer& value, std::string& out) {
  AppendMpz(Gmp(value), out);
}

void AppendRational(const Rational& value, std::string& out) {
  AppendMpz(mpq_numref(Gmp(value)), out);
  if (mpz_cmp_ui(mpq_denref(Gmp(value)), 1) == 0) return;
  out += '/';
  AppendMpz(mpq_denref(Gmp(value)), out);
}

void AppendRational(const GaussianRational& value, std::string& out) {
  AppendComplex(value, out,
                [&](const Rational& part) { AppendRational(part, out); });
}

void AppendFixed(const Dyadic& value, int64_t bits, std::string& out) {
  // Rounding to n decimals errs by 10^-n / 2 at most, which is within
  // 2^-(bits+1) once n >= bits * log10(2); 0.30103 is above log10(2). With
  // -exponent decimals it does not err at all.
  const int64_t decimals = std::max<int64_t>(
      0, std::min(-value.exponent, (bits * 30103 + 99'999) / 100'000));
  if (AppendShortFixed(value, decimals, out)) return;
  const Integer scaled = base_internal::InDefaultFloatMode(
      [&] { return RoundScaled(value, decimals); });
  if (value.mantissa < 0 && scaled != 0) out += '-';
  const size_t start = out.size();
  AppendInteger(scaled, out);
  if (decimals == 0) return;
  const auto length = static_cast<int64_t>(out.size() - start);
  if (length <= decimals) out.insert(start, decimals + 1 - length, '0');
  out.insert(out.size() - decimals, 1, '.');
  out.resize(out.find_last_not_of('0') + 1);
  if (out.back() == '.') out.pop_back();
}

void AppendFixed(const Complex<Dyadic>& value, int64_t bits, std::string& out) {
  AppendComplex(value, out,
                [&](const Dyadic& part) { AppendFixed(part, bits, out); });
}

void AppendScientific(const Dyadic& value, int64_t digits, std::string& out) {
  base_internal::InDefaultFloatMode([&] {
    if (value.mantissa == 0) {
      out += '0';
      return;
    }
    digits = std::max<int64_t>(digits, 1);
    if (value.mantissa < 0) out += '-';
    const size_t start = out.size();
    // The exponent is the least with which the rounded number has no more than
    // `digits` digits. The margin keeps the first guess from being above it.
    const double log2 = Log2(value.mantissa);
    const double margin = 1e-12 * (1 + log2) +
                          1e-15 * std::abs(static_cast<double>(value.exponent));
    auto exponent = static_cast<int64_t>(
        std::floor((log2 + value.exponent) * std::log10(2.0) - margin));
    for (;; ++exponent) {
      AppendInteger(RoundScaled(value, digits - 1 - exponent), out);
      if (out.size() - start <= static_cast<size_t>(digits)) break;
      out.resize(start);
    }
    if (digits > 1) out.insert(start + 1, 1, '.');
    out += exponent < 0 ? "e-" : "e+";
    if (std::abs(exponent) < 10) out += '0';
    AppendWord(std::abs(exponent), out);
  });
}

void AppendScientific(const Complex<Dyadic>& value, int64_t digits,
                      std::string& out) {
  AppendComplex(value, out, [&](const Dyadic& part) {
    AppendScientific(part, digits, out);
  });
}

void AppendElement(const Integer& element, const Ring& ring, std::string& out) {
  if (ring.extension.empty() || ring.modulus < 2 || element < ring.modulus) {
    AppendInteger(element, out);
    return;
  }
  if (ring.modulus == 2) {
    AppendBinary(Gmp(element), ring.generator, out);
    return;
  }
  const std::vector<Integer> digits =
      base_internal::DigitsInBase(element, ring.modulus);
  for (size_t i = digits.size(); i-- > 0;) {
    if (digits[i] == 0) continue;
    if (i + 1 < digits.size()) out += '+';
    const size_t start = out.size();
    AppendInteger(digits[i], out);
    if (i == 0) break;
    MakeFactor(start, out);
    AppendPower(ring.generator, i, out);
  }
}

void AppendPolynomial(const Polynomial<Rational>& polynomial,
                      absl::Span<const std::string> names, std::string& out) {
  AppendTerms(polynomial, names, out,
              [&](const Rational& c) { AppendRational(c, out); });
}

void AppendPolynomial(const Polynomial<GaussianRational>& polynomial,
                      absl::Span<const std::string> names, std::string& out) {
  AppendTerms(polynomial, names, out,
              [&](const GaussianRational& c) { AppendRational(c, out); });
}

void AppendPolynomial(const Polynomial<Integer>& polynomial,
                      absl::Span<const std::string> names, std::string& out,
                      const Ring& ring) {
  AppendTerms(polynomial, names, out,
              [&](const Integer& c) { AppendElement(c, ring, out); });
}

}  // namespace mme
