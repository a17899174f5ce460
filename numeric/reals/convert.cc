#include "numeric/reals/convert.h"

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iterator>
#include <optional>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/support.h"
#include "numeric/reals/floating.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using Wide = unsigned __int128;

constexpr uint64_t MaskOf(int bits) { return (uint64_t{1} << bits) - 1; }

// Writes the digits digit(0), digit(1), ... with a sign. Each may have any
// higher bits, and those of the last count.
template <typename Digit>
inline void WriteSigned(bool negative, LimbSpan out, Digit digit) {
  const uint64_t flip = -static_cast<uint64_t>(negative);
  uint64_t carry = negative ? 1 : 0;
  for (size_t k = 0; k + 1 < out.count; ++k) {
    const uint64_t limb = ((digit(k) ^ flip) & MaskOf(out.bits)) + carry;
    out.data[k * out.stride] = limb & MaskOf(out.bits);
    carry = limb >> out.bits;
  }
  out.data[(out.count - 1) * out.stride] =
      (digit(out.count - 1) ^ flip) + carry;
}

// Bits `position` to `position` + 63 of the number with these words.
inline uint64_t BitsAt(const mp_limb_t* words, size_t size, size_t position) {
  const size_t word = position / 64;
  const Wide low = word < size ? words[word] : 0;
  const Wide high = word + 1 < size ? words[word + 1] : 0;
  return static_cast<uint64_t>((high << 64 | low) >> (position % 64));
}

// x * 2^shift = magnitude * 2^(shift - fives) / 5^fives, by long division.
bool WriteIfShortDecimal(const Real::Compact& x, int64_t shift, LimbSpan out) {
  constexpr int64_t kMostWords = 8;
  const int64_t fives = -int64_t{x.exponent};
  const int64_t up = shift - fives;
  if (fives <= 0 || fives >= std::ssize(kFives) || up < 0 ||
      up >= 64 * (kMostWords - 1)) {
    return false;
  }
  mp_limb_t words[kMostWords];
  const auto zeros = static_cast<size_t>(up / 64);
  Wide rest = Wide{x.magnitude} << (up % 64);
  words[zeros + 1] = static_cast<uint64_t>(rest >> 64) / kFives[fives];
  rest -= Wide{words[zeros + 1] * kFives[fives]} << 64;
  for (size_t i = zeros + 1; i-- > 0;) {
    words[i] = static_cast<uint64_t>(rest / kFives[fives]);
    rest = Wide{static_cast<uint64_t>(rest) - words[i] * kFives[fives]} << 64;
  }
  WriteSigned(x.negative, out,
              [&](size_t k) { return BitsAt(words, zeros + 2, k * out.bits); });
  return true;
}

// Writes x * multiplier * 2^shift, rounded toward zero, if that takes no big
// number.
inline bool WriteIfCompact(const Real& x, uint64_t multiplier, int64_t shift,
                           LimbSpan out) {
  const std::optional<Real::Compact> compact = x.compact();
  if (!compact.has_value()) return false;
  if (compact->radix != 2) {
    return multiplier == 1 && WriteIfShortDecimal(*compact, shift, out);
  }
  const Wide magnitude = Wide{compact->magnitude} * multiplier;
  shift += compact->exponent;
  WriteSigned(compact->negative, out, [&](size_t k) -> uint64_t {
    const int64_t up = shift - static_cast<int64_t>(k) * out.bits;
    if (up >= 64 || up <= -128) return 0;
    return up >= 0 ? static_cast<uint64_t>(magnitude) << up
                   : static_cast<uint64_t>(magnitude >> -up);
  });
  return true;
}

// As Real::Approximate, but past kMaxRealBits too where the result is short.
absl::Status Approximate(const Real& x, int64_t shift, Integer& out) {
  if (std::abs(shift) <= kMaxRealBits) return x.Approximate(shift, out);
  Dyadic near;
  bool capped = false;
  MME_RETURN_IF_ERROR(ToFloating(x, shift, near, capped));
  if (capped) return x.Approximate(shift, out);
  // To the nearest, which leaves room for the error of `near`.
  ShiftInteger(Gmp(near.mantissa), near.exponent + shift + 1, out);
  out = (out + out.sign()) / 2;
  return absl::OkStatus();
}

}  // namespace

void IntegerToLimbs(mpz_srcptr n, LimbSpan limbs) {
  const mp_limb_t* const words = mpz_limbs_read(n);
  WriteSigned(mpz_sgn(n) < 0, limbs, [&, size = mpz_size(n)](size_t k) {
    return BitsAt(words, size, k * limbs.bits);
  });
}

void LimbsToInteger(const uint64_t* limbs, size_t count, size_t stride,
                    Integer& n, int bits) {
  const uint64_t top = limbs[(count - 1) * stride];
  const bool negative = static_cast<int64_t>(top) < 0;
  mp_limb_t* const words =
      mpz_limbs_write(Gmp(n), static_cast<mp_size_t>(count + 1));
  // The words of the number, or of -1 minus it.
  const uint64_t flip = -static_cast<uint64_t>(negative);
  mp_size_t size = 0;
  uint64_t pending = 0;
  int filled = 0;
  const auto append = [&](uint64_t digit, int length) {
    pending |= digit << filled;
    words[size] = pending;
    const bool full = filled + length >= 64;
    size += full ? 1 : 0;
    pending = full ? digit >> 1 >> (63 - filled) : pending;
    filled = (filled + length) % 64;
  };
  for (size_t k = 0; k + 1 < count; ++k) {
    append((limbs[k * stride] ^ flip) & MaskOf(bits), bits);
  }
  append(top ^ flip, 64);
  words[size++] = pending;
  mpn_add_1(words, words, size, negative ? 1 : 0);
  mpz_limbs_finish(Gmp(n), negative ? -size : size);
}

absl::Status ScaleCoordinate(const Real& x, const Scale& scale, int64_t shift,
                             Integer& out) {
  if (scale.multiplier == 1) return Approximate(x, shift + scale.exponent, out);
  constexpr int64_t kMultiplierBits = 53;
  MME_RETURN_IF_ERROR(
      Approximate(x, shift + scale.exponent + kMultiplierBits, out));
  mpz_mul_ui(Gmp(out), Gmp(out), scale.multiplier);
  ShiftInteger(Gmp(out), -kMultiplierBits, out);
  return absl::OkStatus();
}

absl::Status ScaleCoordinate(const Real& x, const Scale& scale, int64_t shift,
                             LimbSpan out, Integer& scratch) {
  if (WriteIfCompact(x, scale.multiplier, shift + scale.exponent, out)) {
    return absl::OkStatus();
  }
  MME_RETURN_IF_ERROR(ScaleCoordinate(x, scale, shift, scratch));
  IntegerToLimbs(Gmp(scratch), out);
  return absl::OkStatus();
}

absl::Status ToFloating(const Real& x, int64_t bits, Dyadic& out,
                        bool& capped) {
  const std::optional<Real::Compact> compact = x.compact();
  if (compact.has_value() && compact->radix == 2) {
    mpz_set_ui(Gmp(out.mantissa), compact->magnitude);
    if (compact->negative) mpz_neg(Gmp(out.mantissa), Gmp(out.mantissa));
    out.exponent = compact->exponent;
    return absl::OkStatus();
  }
  capped |= bits > kMaxRealBits;
  out.exponent = -std::clamp(bits, -kMaxRealBits, kMaxRealBits);
  MME_RETURN_IF_ERROR(x.Approximate(-out.exponent, out.mantissa));
  Shorten(out);
  return absl::OkStatus();
}

// A factor of degree D goes through at most 2 D roundings of 2^-accuracy. With
// the accuracy below, they move a result by less than 1/2.
CoefficientScaler::CoefficientScaler(const RealSystem& system,
                                     size_t polynomial,
                                     absl::Span<const Scale> scales,
                                     int64_t shift, int64_t result_bits)
    : support_(system.support(polynomial)),
      coefficients_(system.coefficients(polynomial)),
      shift_(shift),
      unscaled_(std::ranges::all_of(scales, &Scale::is_one)),
      floating_(std::max<int64_t>(result_bits, 0) +
                std::ilogb(system.TotalDegree()) + 5) {
  if (unscaled_) return;
  prefixes_.push_back({1, 0});
  const int64_t bits = floating_.accuracy() + 53;
  for (const Scale& scale : scales) {
    Dyadic& s = scales_.emplace_back(Dyadic{1, -scale.exponent});
    if (scale.multiplier == 1) continue;
    s.mantissa <<= bits;
    s.mantissa /= scale.multiplier;
    s.exponent -= bits;
  }
}

absl::Status CoefficientScaler::Get(size_t term, size_t part, Integer& out) {
  const Real& c = coefficients_.at(term, part);
  if (unscaled_ || IsZero(c)) return Approximate(c, shift_, out);
  // The approximation of c moves the result by less than 1/2.
  const Dyadic& factor = FactorOf(term);
  const int64_t bits = shift_ + TopBit(factor) + 1;
  MME_RETURN_IF_ERROR(Approximate(c, bits, out));
  out *= factor.mantissa;
  ShiftInteger(Gmp(out), shift_ + factor.exponent - bits, out);
  return absl::OkStatus();
}

absl::Status CoefficientScaler::Get(size_t term, size_t part, LimbSpan out) {
  if (unscaled_ &&
      WriteIfCompact(coefficients_.at(term, part), 1, shift_, out)) {
    return absl::OkStatus();
  }
  MME_RETURN_IF_ERROR(Get(term, part, scratch_));
  IntegerToLimbs(Gmp(scratch_), out);
  return absl::OkStatus();
}

const Dyadic& CoefficientScaler::FactorOf(size_t term) {
  const Monomial next = support_.MonomialOf(term, next_monomial_);
  size_t k = std::ranges::mismatch(monomial_, next).in2 - next.begin();
  if (prefixes_.size() <= next.size()) prefixes_.resize(next.size() + 1);
  if (k < std::min(monomial_.size(), next.size()) &&
      monomial_[k].variable == next[k].variable &&
      monomial_[k].exponent < next[k].exponent) {
    MultiplyByPower(prefixes_[k + 1], next[k].variable,
                    next[k].exponent - monomial_[k].exponent);
    ++k;
  }
  for (; k < next.size(); ++k) {
    prefixes_[k + 1] = prefixes_[k];
    MultiplyByPower(prefixes_[k + 1], next[k].variable, next[k].exponent);
  }
  monomial_.assign(next.begin(), next.end());
  return prefixes_[next.size()];
}

void CoefficientScaler::MultiplyByPower(Dyadic& product, size_t variable,
                                        uint64_t exponent) {
  const Dyadic& scale = scales_[variable];
  if (scale.mantissa == 1) {
    product.exponent += static_cast<int64_t>(exponent * scale.exponent);
    return;
  }
  floating_.MultiplyByPower(product, scale, exponent, power_);
}

}  // namespace mme::numeric_internal
