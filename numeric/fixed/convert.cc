#include "numeric/fixed/convert.h"

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/simd/dispatch.h"
#include "base/support.h"
#include "numeric/fixed/floating.h"
#include "numeric/fixed/inputs.h"
#include "numeric/fixed/scaling.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using simd::kLimbBits;
using simd::kLimbMask;
using Wide = unsigned __int128;

// Writes the digits digit(0), digit(1), ... with a sign. The last may pass 52
// bits.
template <typename Digit>
inline void WriteSigned(bool negative, LimbSpan out, Digit digit) {
  const uint64_t flip = -static_cast<uint64_t>(negative);
  uint64_t carry = negative ? 1 : 0;
  for (size_t k = 0; k + 1 < out.count; ++k) {
    const uint64_t limb = ((digit(k) ^ flip) & kLimbMask) + carry;
    out.data[k * out.stride] = limb & kLimbMask;
    carry = limb >> kLimbBits;
  }
  out.data[(out.count - 1) * out.stride] =
      (digit(out.count - 1) ^ flip) + carry;
}

// Writes x * 2^shift, rounded toward zero, if x is held inline in binary.
inline bool WriteIfCompact(const Real& x, int64_t shift, LimbSpan out) {
  const std::optional<Real::Compact> compact = x.compact();
  if (!compact.has_value() || compact->radix != 2) return false;
  const uint64_t magnitude = compact->magnitude;
  shift += compact->exponent;
  WriteSigned(compact->negative, out, [&](size_t k) -> uint64_t {
    const int64_t up = shift - static_cast<int64_t>(k) * kLimbBits;
    if (up >= 64 || up <= -64) return 0;
    return up >= 0 ? magnitude << up : magnitude >> -up;
  });
  return true;
}

}  // namespace

void IntegerToLimbs(mpz_srcptr n, LimbSpan limbs) {
  WriteSigned(mpz_sgn(n) < 0, limbs, [&](size_t k) {
    const size_t position = k * kLimbBits;
    const auto word = static_cast<mp_size_t>(position / 64);
    const Wide pair =
        Wide{mpz_getlimbn(n, word + 1)} << 64 | mpz_getlimbn(n, word);
    return static_cast<uint64_t>(pair >> (position % 64));
  });
}

void LimbsToInteger(const uint64_t* limbs, size_t count, size_t stride,
                    Integer& n) {
  const bool negative = static_cast<int64_t>(limbs[(count - 1) * stride]) < 0;
  const uint64_t flip = -static_cast<uint64_t>(negative);
  mp_limb_t* const words =
      mpz_limbs_write(Gmp(n), static_cast<mp_size_t>(count + 1));
  mp_size_t size = 0;
  Wide pending = negative ? 1 : 0;
  int filled = 0;
  for (size_t k = 0; k < count; ++k) {
    const uint64_t mask = k + 1 < count ? kLimbMask : ~uint64_t{0};
    pending += Wide{(limbs[k * stride] ^ flip) & mask} << filled;
    filled += kLimbBits;
    if (filled < 64) continue;
    words[size++] = static_cast<uint64_t>(pending);
    pending >>= 64;
    filled -= 64;
  }
  for (; pending != 0; pending >>= 64) {
    words[size++] = static_cast<uint64_t>(pending);
  }
  mpz_limbs_finish(Gmp(n), negative ? -size : size);
}

absl::Status ScaleCoordinate(const Real& x, const Scale& scale, int64_t shift,
                             Integer& out) {
  if (scale.multiplier == 1) return x.Approximate(shift + scale.exponent, out);
  constexpr int64_t kMultiplierBits = 53;
  MME_RETURN_IF_ERROR(
      x.Approximate(shift + scale.exponent + kMultiplierBits, out));
  mpz_mul_ui(Gmp(out), Gmp(out), scale.multiplier);
  ShiftInteger(Gmp(out), -kMultiplierBits, out);
  return absl::OkStatus();
}

absl::Status ScaleCoordinate(const Real& x, const Scale& scale, int64_t shift,
                             LimbSpan out, Integer& scratch) {
  if (scale.multiplier == 1 && WriteIfCompact(x, shift + scale.exponent, out)) {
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
  if (unscaled_ || IsZero(c)) return c.Approximate(shift_, out);
  // The approximation of c moves the result by less than 1/2.
  const Dyadic& factor = FactorOf(term);
  const int64_t bits = shift_ + TopBit(factor) + 1;
  MME_RETURN_IF_ERROR(c.Approximate(bits, out));
  out *= factor.mantissa;
  ShiftInteger(Gmp(out), shift_ + factor.exponent - bits, out);
  return absl::OkStatus();
}

absl::Status CoefficientScaler::Get(size_t term, size_t part, LimbSpan out) {
  if (unscaled_ && WriteIfCompact(coefficients_.at(term, part), shift_, out)) {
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
