#include "ffmme/compose/progression.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "ffmme/poly/chirp.h"
#include "ffmme/poly/polynomial_ring.h"

namespace mme::ffmme_internal {
namespace {

constexpr size_t kMaxDegree = 64;

}  // namespace

WordField::WordField(uint64_t prime, absl::Span<const uint64_t> v)
    : prime_(prime), degree_(v.size() - 1) {
  for (size_t i = 0; i < degree_; ++i) {
    size_ *= prime;
    if (v[i] != 0) taps_.emplace_back(i, prime - v[i]);
  }
}

void WordField::Split(uint64_t code, uint64_t* digits) const {
  for (size_t i = 0; i + 1 < degree_; ++i, code /= characteristic()) {
    digits[i] = code % characteristic();
  }
  digits[degree_ - 1] = code;
}

// A digit holds fewer than 2 degree products below p^2, which fit a word.
uint64_t WordField::Join(uint64_t* digits) const {
  for (size_t i = degree_ - 1; i-- > 0;) {
    const uint64_t top = prime_.Reduce(digits[degree_ + i]);
    for (const auto& [position, tap] : taps_) digits[i + position] += top * tap;
  }
  uint64_t code = 0;
  for (size_t i = degree_; i-- > 0;) {
    code = code * characteristic() + prime_.Reduce(digits[i]);
  }
  return code;
}

uint64_t WordField::Multiply(uint64_t a, uint64_t b) const {
  if (degree_ == 1) return prime_.Multiply(a, b);
  uint64_t left[kMaxDegree];
  uint64_t right[kMaxDegree];
  uint64_t product[2 * kMaxDegree] = {};
  Split(a, left);
  Split(b, right);
  for (size_t i = 0; i < degree_; ++i) {
    for (size_t j = 0; j < degree_; ++j) product[i + j] += left[i] * right[j];
  }
  return Join(product);
}

uint64_t WordField::Inverse(uint64_t a) const {
  uint64_t inverse = 1;
  for (uint64_t exponent = size_ - 2; exponent != 0; exponent /= 2) {
    if (exponent % 2 == 1) inverse = Multiply(inverse, a);
    a = Multiply(a, a);
  }
  return inverse;
}

uint64_t WordField::Decrement(uint64_t a) const {
  return a % characteristic() == 0 ? a + characteristic() - 1 : a - 1;
}

absl::StatusOr<Progression> Progression::Create(
    const WordField& field, size_t count,
    const base_internal::Context& context) {
  MME_ASSIGN_OR_RETURN(PolynomialRing ring,
                       PolynomialRing::Create(field.characteristic(),
                                              count * field.slot(), context));
  Progression points(field, std::move(ring));
  // The first element whose order passes M. A generator's does.
  Codes& powers = points.powers_;
  for (uint64_t ratio = 2; powers.size() <= count; ++ratio) {
    MME_RETURN_IF_ERROR(context.Poll());
    powers = {1};
    for (uint64_t power = ratio; power != 1 && powers.size() <= count;
         power = field.Multiply(power, ratio)) {
      powers.push_back(power);
    }
  }
  points.chirp_ = Chirp(field, powers[1], 2 * count);
  points.unchirp_ = Chirp(field, field.Inverse(powers[1]), count);
  return points;
}

Codes Progression::ProductTerms(absl::Span<const uint64_t> a,
                                absl::Span<const uint64_t> b,
                                size_t first) const {
  const size_t slot = field_.slot();
  const auto spread = [&](absl::Span<const uint64_t> codes) {
    std::vector<uint64_t> digits(codes.size() * slot);
    for (size_t i = 0; i < codes.size(); ++i) {
      field_.Split(codes[i], &digits[i * slot]);
    }
    return digits;
  };
  Codes terms(unchirp_.size());
  std::vector<uint64_t> digits = ring_.ProductTerms(
      spread(a), spread(b), first * slot, terms.size() * slot);
  for (size_t i = 0; i < terms.size(); ++i) {
    terms[i] = field_.Join(&digits[i * slot]);
  }
  return terms;
}

Codes Progression::Evaluate(absl::Span<const uint64_t> f) const {
  Codes reverse(std::max<size_t>(f.size(), 1));
  for (size_t i = 0; i < f.size(); ++i) {
    reverse[f.size() - 1 - i] = field_.Multiply(f[i], unchirp_[i]);
  }
  Codes values = ProductTerms(reverse, chirp_, reverse.size() - 1);
  for (size_t k = 0; k < values.size(); ++k) {
    values[k] = field_.Multiply(values[k], unchirp_[k]);
  }
  return values;
}

// Let h be the product of the x - a^k, F_k that of a^i - 1 for i from 1 to k,
// and G_k = (-1)^k a^C(k, 2) / F_k. Then
//
//   1 / h'(a^k) = G_(M-1-k) / (F_k a^C(M-1, 2)),
//
// and the reverse of h has the terms F_M G_i / F_(M-i). The reverse of the
// answer is that times the series of the sum of y_k / h'(a^k) / (1 - a^k z),
// whose terms are values at the same points.
Codes Progression::Interpolate(Codes values) const {
  const size_t count = values.size();
  uint64_t whole = 1;  // F_M.
  for (size_t i = 1; i <= count; ++i) {
    whole = field_.Multiply(whole, field_.Decrement(powers_[i]));
  }
  Codes inverses(count + 1, field_.Inverse(whole));
  for (size_t i = count; i > 0; --i) {
    inverses[i - 1] =
        field_.Multiply(inverses[i], field_.Decrement(powers_[i]));
  }
  const uint64_t scale = field_.Multiply(whole, unchirp_[count - 1]);
  Codes reverse(count);
  for (size_t i = 0; i < count; ++i) {
    uint64_t g = field_.Multiply(chirp_[i], inverses[i]);
    if (i % 2 == 1) g = field_.Negate(g);
    const size_t k = count - 1 - i;
    values[k] = field_.Multiply(values[k], field_.Multiply(g, inverses[k]));
    reverse[i] =
        field_.Multiply(scale, field_.Multiply(g, inverses[count - i]));
  }
  Codes terms = ProductTerms(reverse, Evaluate(values), 0);
  std::ranges::reverse(terms);
  return terms;
}

}  // namespace mme::ffmme_internal
