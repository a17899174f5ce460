#include "numeric/exact/horner/arithmetic.h"

#include <gmp.h>

#include <cstddef>
#include <cstdint>
#include <utility>

#include "absl/status/status.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "numeric/exact/cleared_point.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/powers.h"

namespace mme::numeric_internal {
namespace {

constexpr size_t kWordsBetweenPolls = size_t{1} << 16;

// Powers are kept up to this many words, plus eight times a value's.
constexpr size_t kCachedWords = size_t{1} << 16;

void AddTo(GaussianInteger& sum, const GaussianInteger& other) {
  sum.real += other.real;
  if (!other.imag.is_zero()) sum.imag += other.imag;
}

void Scale(GaussianInteger& value, const Integer& factor) {
  value.real *= factor;
  value.imag *= factor;
}

}  // namespace

void HornerArithmetic::SetPoint(const ClearedPoint& cleared) {
  weights_ = cached_words_ = 0;
  max_cached_words_ = kCachedWords + static_cast<size_t>(cleared.bits() / 8);
  point_radical_ = 1;
  for (size_t v : cleared.used()) {
    cleared.Numerator(v, numerators_[v].base());
    numerators_[v].Reset();
    const mpz_srcptr q = cleared.denominator(v);
    if (!IsOne(q) && (weights_ == 0 || !cleared.common())) {
      if (weights_ == denominators_.size()) denominators_.emplace_back();
      PowerCache& powers = denominators_[weights_++];
      mpz_set(Gmp(powers.base().real), q);
      point_radical_ *= powers.base().real;
      powers.Reset();
    }
    weight_of_[v] = IsOne(q) ? kNone : weights_ - 1;
  }
}

void HornerArithmetic::AddCoefficient(Element& sum, size_t term) {
  Partial* const last = Continued(sum);
  if (last == nullptr) return Load(term, Push(sum));
  if (weights_ > 0 || coefficients_->fractions) {
    Load(term, term_);
    AddPartial(*last, term_);
  } else if (!coefficients_->cleared.empty()) {
    AddTo(last->value, coefficients_->cleared[term]);
  } else {
    const Numbers& given = coefficients_->given;
    for (size_t part = 0; part < given.parts(); ++part) {
      const mpz_ptr to = Gmp(part == 0 ? last->value.real : last->value.imag);
      mpz_add(to, to, given.numerator(term, part));
    }
  }
}

void HornerArithmetic::Add(Element& sum, Element& other) {
  // Products by the earlier variable are still to come, so it stays deferred.
  if (other.variable < sum.variable) std::swap(sum, other);
  if (other.size == 0) return;
  Partial& whole = Collapse(other);
  if (Partial* const last = Continued(sum)) return AddPartial(*last, whole);
  Partial& pushed = Push(sum);
  pushed.value.real.swap(whole.value.real);
  pushed.value.imag.swap(whole.value.imag);
  pushed.denominator.swap(whole.denominator);
  pushed.weights.swap(whole.weights);
}

absl::Status HornerArithmetic::Finish(Element& sum, Results values, size_t i) {
  const size_t parts = values.view().parts();
  if (sum.size == 0) {
    for (size_t part = 0; part < parts; ++part) {
      mpz_set_ui(values.numerator(i, part), 0);
      values.Divide(i, part, point_radical_, point_radical_, scratch_);
    }
    return status_;
  }
  const Partial& whole = Collapse(sum);
  if (values.view().fractions()) {
    denominator_.real = coefficients_->fractions ? whole.denominator
                                                 : coefficients_->denominator;
    radical_ = denominator_.real * point_radical_;
    for (size_t k = 0; k < weights_; ++k) {
      Multiply(denominator_, denominators_[k], whole.weights[k]);
    }
  }
  MME_RETURN_IF_ERROR(status_);
  for (size_t part = 0; part < parts; ++part) {
    mpz_set(values.numerator(i, part),
            Gmp(part == 0 ? whole.value.real : whole.value.imag));
    values.Divide(i, part, denominator_.real, radical_, scratch_);
  }
  return absl::OkStatus();
}

void HornerArithmetic::Restart(Element& sum, size_t variable) {
  if (sum.size > 0) {
    Partial& whole = Collapse(sum);
    whole.start = whole.position = 0;
  }
  sum.position = 0;
  sum.variable = variable;
}

HornerArithmetic::Partial* HornerArithmetic::Continued(Element& sum) {
  if (sum.size == 0) return nullptr;
  Partial& last = sum.partials[sum.size - 1];
  if (last.position == sum.position) return &last;
  if (static_cast<double>(sum.position - last.start) *
          numerators_[sum.variable].bits() <
      kExactHornerPlainBits) {
    Advance(last, sum.variable, sum.position);
    return &last;
  }
  while (sum.size > 1) {
    const uint64_t newer = sum.partials[sum.size - 1].start;
    const uint64_t older = sum.partials[sum.size - 2].start;
    if ((newer - older) / 2 >= sum.position - newer) break;
    MergeLast(sum);
  }
  return nullptr;
}

HornerArithmetic::Partial& HornerArithmetic::Push(Element& sum) {
  if (sum.size == sum.partials.size()) sum.partials.emplace_back();
  Partial& pushed = sum.partials[sum.size++];
  pushed.start = pushed.position = sum.position;
  return pushed;
}

void HornerArithmetic::MergeLast(Element& sum) {
  Partial& newer = sum.partials[--sum.size];
  Partial& older = sum.partials[sum.size - 1];
  Advance(older, sum.variable, newer.position);
  AddPartial(older, newer);
  // Or every level of the stack would come to hold a number of full length.
  if (mpz_size(Gmp(newer.value.real)) + mpz_size(Gmp(newer.value.imag)) >
      kCachedWords / 16) {
    Integer().swap(newer.value.real);
    Integer().swap(newer.value.imag);
  }
}

HornerArithmetic::Partial& HornerArithmetic::Collapse(Element& sum) {
  while (sum.size > 1) MergeLast(sum);
  Advance(sum.partials[0], sum.variable, sum.position);
  return sum.partials[0];
}

void HornerArithmetic::Load(size_t term, Partial& partial) {
  partial.weights.assign(weights_, 0);
  if (!coefficients_->cleared.empty()) {
    partial.value = coefficients_->cleared[term];
    return;
  }
  const Numbers& given = coefficients_->given;
  const mpz_srcptr q = given.CommonDenominator(term, scratch_);
  given.Clear(term, q, partial.value);
  if (coefficients_->fractions) mpz_set(Gmp(partial.denominator), q);
}

void HornerArithmetic::Advance(Partial& partial, size_t variable,
                               uint64_t position) {
  const uint64_t exponent = position - partial.position;
  if (exponent == 0) return;
  Multiply(partial.value, numerators_[variable], exponent);
  if (weight_of_[variable] != kNone) {
    partial.weights[weight_of_[variable]] += exponent;
  }
  partial.position = position;
}

void HornerArithmetic::AddPartial(Partial& sum, Partial& other) {
  for (size_t k = 0; k < weights_; ++k) {
    uint64_t& weight = sum.weights[k];
    if (weight > other.weights[k]) {
      Multiply(other.value, denominators_[k], weight - other.weights[k]);
    } else if (weight < other.weights[k]) {
      Multiply(sum.value, denominators_[k], other.weights[k] - weight);
      weight = other.weights[k];
    }
  }
  if (coefficients_->fractions && status_.ok()) {
    mpz_gcd(Gmp(scratch_), Gmp(sum.denominator), Gmp(other.denominator));
    mpz_divexact(Gmp(other.denominator), Gmp(other.denominator), Gmp(scratch_));
    mpz_divexact(Gmp(scratch_), Gmp(sum.denominator), Gmp(scratch_));
    Scale(sum.value, other.denominator);
    Scale(other.value, scratch_);
    sum.denominator *= other.denominator;
  }
  AddTo(sum.value, other.value);
}

void HornerArithmetic::Multiply(GaussianInteger& value, PowerCache& base,
                                uint64_t exponent) {
  if (!status_.ok()) return;
  cached_words_ -= base.words();
  base.Multiply(value, exponent);
  if (cached_words_ + base.words() > max_cached_words_) base.Release();
  cached_words_ += base.words();
  words_since_poll_ += mpz_size(Gmp(value.real)) + 1;
  if (words_since_poll_ > kWordsBetweenPolls) {
    words_since_poll_ = 0;
    status_ = context_.Poll();
  }
}

}  // namespace mme::numeric_internal
