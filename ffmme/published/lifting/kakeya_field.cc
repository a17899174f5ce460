#include "ffmme/published/lifting/kakeya_field.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "crt/word_modulus.h"
#include "ffmme/published/hasse/derivative.h"

namespace mme::ffmme_internal {
namespace {

// Sets `series` to (x + z)^n, for a prime modulus.
void ExpandPower(absl::Span<uint64_t> series, uint64_t x, uint64_t n,
                 const WordModulus& field) {
  for (uint64_t j = 0; j < series.size(); ++j) {
    series[j] =
        j > n ? 0
              : field.Multiply(Binomial(n, j, field), field.Power(x, n - j));
  }
}

}  // namespace

std::optional<uint64_t> KakeyaDivisor(uint64_t p, uint64_t d) {
  // The cofactor v falls as the divisor rises.
  for (uint64_t v = (p - 1) / d; v > 0 && (p - 1) / v < 2 * d; --v) {
    if ((p - 1) % v == 0) return (p - 1) / v;
  }
  return std::nullopt;
}

KakeyaField::KakeyaField(uint64_t p, uint64_t b, uint64_t max_degree)
    : field_(p),
      v_((p - 1) / b),
      inverse_v_(*field_.Inverse(v_)),
      orders_(Orders(max_degree)),
      index_(p),
      expansions_(p * orders_) {
  for (uint64_t x = 0; x < p; ++x) {
    ExpandPower({&expansions_[x * orders_], orders_}, x, v_, field_);
    powers_.push_back(expansions_[x * orders_]);
  }
  std::ranges::sort(powers_);
  powers_.erase(std::ranges::unique(powers_).begin(), powers_.end());
  for (uint64_t x = 0; x < p; ++x) {
    index_[x] = std::ranges::lower_bound(powers_, expansions_[x * orders_]) -
                powers_.begin();
  }
}

std::vector<uint64_t> KakeyaField::Set(uint64_t y) const {
  std::vector<uint64_t> set = powers_;
  for (uint64_t& x : set) x = field_.Subtract(x, expansions_[y * orders_]);
  return set;
}

void KakeyaField::CurveIncrement(uint64_t shift, uint64_t y,
                                 uint64_t* series) const {
  const uint64_t* const moved = &expansions_[field_.Add(shift, y) * orders_];
  series[0] = 0;
  for (size_t j = 1; j < orders_; ++j) {
    series[j] = field_.Subtract(moved[j], expansions_[y * orders_ + j]);
  }
}

// With k = s p - 1 - n, the coefficient is the sum of the residues of
// h(Y) Y^k / (Y^p - Y)^s. At Y = y + z the denominator is (-z)^s (1 -
// z^(p-1))^s, so the residue is the coefficient of z^(s-1) in h(y + z) times
// (-1)^s (y + z)^k (1 - z^(p-1))^-s.
std::vector<uint64_t> KakeyaField::HermiteWeights(uint64_t degree,
                                                  uint64_t y) const {
  const uint64_t p = field_.value();
  const size_t s = Orders(degree);
  std::vector<uint64_t> series(s);
  ExpandPower(absl::MakeSpan(series), y, s * p - 1 - (v_ - 1) * degree, field_);
  for (size_t round = 0; round < s; ++round) {
    for (size_t j = p - 1; j < s; ++j) {
      series[j] = field_.Add(series[j], series[j - (p - 1)]);
    }
  }
  if (s % 2 == 1) {
    for (uint64_t& c : series) c = field_.Negate(c);
  }
  std::ranges::reverse(series);
  return series;
}

}  // namespace mme::ffmme_internal
