#include "numeric/exact/powers.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "numeric/exact.h"
#include "numeric/exact/cleared_point.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"

namespace mme::numeric_internal {

void PowerCache::Reset() {
  tabled_ = 0;
  others_.clear();
  words_ = 0;
  shift_ = 0;
  const int64_t length = std::max(BitLength(base_.real), BitLength(base_.imag));
  bits_ = static_cast<double>(length);
  if (length == 0 || !base_.imag.is_zero()) return;
  const uint64_t zeros = mpz_scan1(Gmp(base_.real), 0);
  if (zeros >= 64 || static_cast<int64_t>(zeros) + 1 == length) {
    shift_ = zeros;
    mpz_tdiv_q_2exp(Gmp(base_.real), Gmp(base_.real), zeros);
  }
}

void PowerCache::Release() {
  table_.clear();
  tabled_ = 0;
  others_.clear();
  words_ = 0;
}

void PowerCache::Multiply(GaussianInteger& value, uint64_t exponent) {
  if (exponent == 0) return;
  if (!IsOne(Gmp(base_.real)) || !base_.imag.is_zero()) {
    SetProduct(value, value, exponent == 1 ? base_ : Power(exponent));
  }
  if (shift_ == 0) return;
  mpz_mul_2exp(Gmp(value.real), Gmp(value.real), shift_ * exponent);
  mpz_mul_2exp(Gmp(value.imag), Gmp(value.imag), shift_ * exponent);
}

const GaussianInteger& PowerCache::Power(uint64_t exponent) {
  if (exponent == 1) return base_;
  GaussianInteger* power = nullptr;
  if (exponent < kTabled) {
    table_.resize(kTabled);
    power = &table_[exponent];
    if ((tabled_ >> exponent & 1) != 0) return *power;
    tabled_ |= uint64_t{1} << exponent;
  } else {
    const auto [entry, is_new] = others_.try_emplace(exponent);
    power = &entry->second;
    if (!is_new) return *power;
  }
  if (exponent % 2 == 0) {
    const GaussianInteger& root = Power(exponent / 2);
    SetProduct(*power, root, root);
  } else {
    SetProduct(*power, Power(exponent - 1), base_);
  }
  constexpr size_t kEntryWords = 16;
  words_ +=
      mpz_size(Gmp(power->real)) + mpz_size(Gmp(power->imag)) + kEntryWords;
  return *power;
}

// `product` may be `a`.
void PowerCache::SetProduct(GaussianInteger& product, const GaussianInteger& a,
                            const GaussianInteger& b) {
  if (b.imag.is_zero()) {
    mpz_mul(Gmp(product.real), Gmp(a.real), Gmp(b.real));
    if (!a.imag.is_zero() || !product.imag.is_zero()) {
      mpz_mul(Gmp(product.imag), Gmp(a.imag), Gmp(b.real));
    }
    return;
  }
  mpz_mul(Gmp(scratch_.real), Gmp(a.real), Gmp(b.real));
  mpz_submul(Gmp(scratch_.real), Gmp(a.imag), Gmp(b.imag));
  mpz_mul(Gmp(scratch_.imag), Gmp(a.real), Gmp(b.imag));
  mpz_addmul(Gmp(scratch_.imag), Gmp(a.imag), Gmp(b.real));
  product.real.swap(scratch_.real);
  product.imag.swap(scratch_.imag);
}

absl::Status CheckPowersFit(const Numbers& base, uint64_t first, size_t count,
                            const base_internal::Context& context) {
  Integer scratch;
  const double height = Height(base, 0, base.CommonDenominator(0, scratch));
  const auto numbers = static_cast<double>(count);
  const double last = height * (static_cast<double>(first) + numbers);
  if (last > kMaxNumberBits) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the powers of the point are too large: they reach ", last,
                     " bits, and the limit is ", kMaxNumberBits));
  }
  const double each = DigitBytes(base, last - height * numbers / 2);
  return context.CheckMemory(
      numbers * (each + sizeof(GaussianRational)) + 12 * DigitBytes(base, last),
      "the powers of the point");
}

absl::Status FillPowers(const Numbers& base, uint64_t first,
                        const base_internal::Context& context, Results powers) {
  Integer scratch;
  Integer radical;
  mpz_set(Gmp(radical), base.CommonDenominator(0, scratch));
  PowerCache above;
  PowerCache below;
  base.Clear(0, Gmp(radical), above.base());
  below.base().real = radical;
  above.Reset();
  below.Reset();
  GaussianInteger numerator{1, 0};
  GaussianInteger denominator{1, 0};
  for (size_t i = 0; i < powers.view().size(); ++i) {
    MME_RETURN_IF_ERROR(context.Poll());
    above.Multiply(numerator, i == 0 ? first : 1);
    below.Multiply(denominator, i == 0 ? first : 1);
    for (size_t part = 0; part < base.parts(); ++part) {
      mpz_set(powers.numerator(i, part),
              Gmp(part == 0 ? numerator.real : numerator.imag));
      powers.Divide(i, part, denominator.real, radical, scratch);
    }
  }
  return absl::OkStatus();
}

}  // namespace mme::numeric_internal

namespace mme::base_internal {

template <typename Number>
absl::StatusOr<std::vector<Number>> DomainTraits<Exact<Number>>::Powers(
    const Exact<Number>& /*domain*/, const Number& base, uint64_t first,
    size_t count, const Context& context) {
  const numeric_internal::Numbers view(absl::MakeConstSpan(&base, 1));
  MME_RETURN_IF_ERROR(
      numeric_internal::CheckPowersFit(view, first, count, context));
  std::vector<Number> powers(count);
  MME_RETURN_IF_ERROR(numeric_internal::FillPowers(
      view, first, context, numeric_internal::Results(absl::MakeSpan(powers))));
  return powers;
}

template absl::StatusOr<std::vector<Integer>> DomainTraits<Integers>::Powers(
    const Integers&, const Integer&, uint64_t, size_t, const Context&);
template absl::StatusOr<std::vector<Rational>> DomainTraits<Rationals>::Powers(
    const Rationals&, const Rational&, uint64_t, size_t, const Context&);
template absl::StatusOr<std::vector<GaussianRational>>
DomainTraits<GaussianRationals>::Powers(const GaussianRationals&,
                                        const GaussianRational&, uint64_t,
                                        size_t, const Context&);

}  // namespace mme::base_internal
