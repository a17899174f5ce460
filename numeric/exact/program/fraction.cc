#include "numeric/exact/program/fraction.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "base/number.h"
#include "numeric/exact/costs.h"
#include "numeric/exact/numbers.h"

namespace mme::numeric_internal {
namespace {

using enum LazyFraction::Flags;

// A denominator may grow by this much, beyond doubling, before it is reduced.
constexpr size_t kSpareWords = 6;

// Past these a radical saves less than it costs.
constexpr size_t kMostRadicalFactors = 32;
constexpr size_t kMostRadicalWords = 1 << 20;

// The temporaries of a sum and GMP's room for one product, in numbers.
constexpr double kScratchNumbers = 12;

size_t WordsOf(const Integer& n) { return mpz_size(Gmp(n)); }

// Sets `to` to `addend` + a b or `addend` - a b without calling GMP, if `to`
// has room and both terms are below 2^126, with factors of one word. A null
// `addend` is 0.
inline bool TryOnWords(mpz_ptr to, mpz_srcptr addend, mpz_srcptr a,
                       mpz_srcptr b, bool negated) {
  using Wide = unsigned __int128;
  if (mpz_size(a) != 1 || mpz_size(b) != 1 || to->_mp_alloc < 2 ||
      (addend != nullptr && mpz_size(addend) > 2)) {
    return false;
  }
  const Wide product = Wide{a->_mp_d[0]} * b->_mp_d[0];
  Wide sum = addend == nullptr ? 0
                               : Wide{mpz_getlimbn(addend, 1)} << 64 |
                                     mpz_getlimbn(addend, 0);
  if ((product | sum) >> 126 != 0) return false;
  if (addend != nullptr && mpz_sgn(addend) < 0) sum = -sum;
  sum += negated != (a->_mp_size != b->_mp_size) ? -product : product;
  const bool negative = sum >> 127 != 0;
  if (negative) sum = -sum;
  to->_mp_d[0] = static_cast<uint64_t>(sum);
  to->_mp_d[1] = static_cast<uint64_t>(sum >> 64);
  const int size = sum >> 64 != 0 ? 2 : sum != 0;
  to->_mp_size = negative ? -size : size;
  return true;
}

// product = a b, where `product` may be either.
void SetToProduct(Integer& product, const Integer& a, const Integer& b) {
  if (TryOnWords(Gmp(product), nullptr, Gmp(a), Gmp(b), false)) return;
  mpz_mul(Gmp(product), Gmp(a), Gmp(b));
}

// sum += a b, or sum -= a b.
void Accumulate(Integer& sum, const Integer& a, const Integer& b,
                bool negated) {
  if (TryOnWords(Gmp(sum), Gmp(sum), Gmp(a), Gmp(b), negated)) return;
  (negated ? mpz_submul : mpz_addmul)(Gmp(sum), Gmp(a), Gmp(b));
}

// The same for a real b, which may be null for 1.
void Accumulate(LazyFraction& sum, const LazyFraction& a, const Integer* b,
                bool negated) {
  const auto part = [&](Integer& to, const Integer& from) {
    if (b != nullptr) return Accumulate(to, from, *b, negated);
    (negated ? mpz_sub : mpz_add)(Gmp(to), Gmp(to), Gmp(from));
  };
  part(sum.numerator.real, a.numerator.real);
  if (a.has(kComplex)) part(sum.numerator.imag, a.numerator.imag);
}

void ScaleNumerator(LazyFraction& a, const Integer& factor) {
  auto& [real, imag] = a.numerator;
  SetToProduct(real, real, factor);
  if (a.has(kComplex)) SetToProduct(imag, imag, factor);
}

}  // namespace

LazyFraction& LazyFraction::operator=(const LazyFraction& other) {
  mpz_set(Gmp(numerator.real), Gmp(other.numerator.real));
  if (has(kComplex) || other.has(kComplex)) {
    mpz_set(Gmp(numerator.imag), Gmp(other.numerator.imag));
  }
  if (other.has(kDivided)) mpz_set(Gmp(denominator), Gmp(other.denominator));
  reduced_words = other.reduced_words;
  flags = other.flags;
  return *this;
}

void LazyFraction::Set(const Numbers& numbers, size_t i) {
  const mpz_srcptr q = numbers.CommonDenominator(i, denominator);
  numbers.Clear(i, q, numerator);
  flags = (numbers.parts() == 2 && !numerator.imag.is_zero() ? kComplex : 0) |
          (IsOne(q) ? 0 : kDivided);
  if (has(kDivided)) mpz_set(Gmp(denominator), q);
  reduced_words = words_below();
}

void LazyFraction::Negate() {
  mpz_neg(Gmp(numerator.real), Gmp(numerator.real));
  mpz_neg(Gmp(numerator.imag), Gmp(numerator.imag));
}

void LazyArithmetic::StartPoint(const Integer& radical, const Limits& limits) {
  if (fractions_) radical_ = radical;
  radical_factors_ = 0;
  limits_ = limits;
  overflowed_ = false;
}

void LazyArithmetic::Read(const Numbers& numbers, size_t i, Value& result) {
  result.Set(numbers, i);
  seconds_ += kGmpCallSeconds;
  if (result.has(kDivided)) IncludeInRadical(result.denominator);
}

void LazyArithmetic::Write(const Value& a, Results results, size_t i) {
  seconds_ += kStoreSeconds;
  for (size_t part = 0; part < results.view().parts(); ++part) {
    const mpz_ptr top = results.numerator(i, part);
    mpz_set(top, Gmp(part == 0 ? a.numerator.real : a.numerator.imag));
    if (a.has(kMissing)) mpz_set_ui(top, 0);
    if (!fractions_) continue;
    if (!a.has(kDivided) || mpz_sgn(top) == 0) {
      mpz_set_ui(results.denominator(i, part), 1);
    } else if (a.flags == kDivided) {
      mpz_set(results.denominator(i, part), Gmp(a.denominator));
    } else {
      const Integer& radical = RadicalOf(a.denominator);
      seconds_ +=
          LowestTermsSeconds(64.0 * a.words_below(), 64.0 * WordsOf(radical));
      results.Divide(i, part, a.denominator, radical, common_);
    }
  }
}

void LazyArithmetic::Multiply(Value& result, const Value& a, const Value& b) {
  SetProduct(result, a, b);
  if (result.has(kReducible)) ReduceIfDoubled(result);
}

void LazyArithmetic::SetProduct(Value& result, const Value& a, const Value& b) {
  SetZero(result);
  const uint8_t flags = a.flags | b.flags;
  if ((flags & kMissing) != 0 ||
      !Admit(result, std::max(a.words_above() + b.words_above(),
                              a.words_below() + b.words_below()))) {
    result.flags = kMissing;
    return;
  }
  const auto& [x, y] = a.numerator;
  const auto& [u, v] = b.numerator;
  auto& [real, imag] = result.numerator;
  Count(a.words_above(), b.words_above(), (flags & kComplex) != 0 ? 4 : 1);
  SetToProduct(real, x, u);
  if ((flags & kComplex) != 0) {
    Accumulate(real, y, v, /*negated=*/true);
    SetToProduct(imag, x, v);
    Accumulate(imag, y, u, /*negated=*/false);
  }
  if (flags == 0 || result.words_above() == 0) return;
  result.flags = flags;
  if (!result.has(kDivided)) return;
  Count(a.words_below(), b.words_below());
  if (a.has(kDivided) && b.has(kDivided)) {
    SetToProduct(result.denominator, a.denominator, b.denominator);
  } else {
    result.denominator = a.has(kDivided) ? a.denominator : b.denominator;
  }
  result.reduced_words = std::max(a.reduced_words, b.reduced_words);
  if (&a == &b && flags == kDivided) {
    result.reduced_words = result.words_below();
  } else {
    result.flags |= kReducible;
  }
}

void LazyArithmetic::Invert(Value& result, const Value& a) {
  SetZero(result);
  result.flags = kMissing;
  const auto& [x, y] = a.numerator;
  if (a.has(kMissing) || a.words_above() == 0 ||
      (!fractions_ && mpz_cmpabs_ui(Gmp(x), 1) != 0)) {
    return;
  }
  const size_t words = std::max(a.words_above(), a.words_below());
  if (!Admit(result, y.is_zero() ? words : 2 * words + 1)) return;
  result.reduced_words = a.reduced_words;
  if (y.is_zero()) {
    Count(words, 1, 2);
    mpz_set(Gmp(result.numerator.real),
            a.has(kDivided) ? Gmp(a.denominator) : &kGmpOne);
    if (x.sign() < 0) result.Negate();
    mpz_abs(Gmp(result.denominator), Gmp(x));
    result.flags = 0;
    if (IsOne(Gmp(result.denominator))) return;
    result.flags = kDivided | (a.flags & kReducible);
    if (!result.has(kReducible)) result.reduced_words = result.words_below();
  } else {
    Count(words, words, 4);
    result.flags = kComplex | kDivided | kReducible;
    result.numerator.real = x;
    mpz_neg(Gmp(result.numerator.imag), Gmp(y));
    if (a.has(kDivided)) ScaleNumerator(result, a.denominator);
    SetToProduct(result.denominator, x, x);
    Accumulate(result.denominator, y, y, /*negated=*/false);
  }
  IncludeInRadical(result.denominator);
  if (result.has(kComplex)) ReduceIfDoubled(result);
}

void LazyArithmetic::Add(Value& sum, const Value& a, bool negated) {
  const uint8_t flags = sum.flags | a.flags;
  const size_t words = std::max({sum.words_above() + a.words_below(),
                                 a.words_above() + sum.words_below(),
                                 sum.words_below() + a.words_below()});
  if ((flags & kMissing) != 0 || !Admit(sum, words + 1)) {
    sum.flags |= kMissing;
    return;
  }
  if ((flags & kDivided) != 0) return AddFraction(sum, a, negated);
  Count(words, 1);
  Accumulate(sum, a, nullptr, negated);
  sum.flags = flags;
}

void LazyArithmetic::AddFraction(Value& sum, const Value& a, bool negated) {
  // Adding an integer leaves a fraction in lowest terms.
  uint8_t flags = sum.flags | a.flags;
  if (sum.has(kDivided) && a.has(kDivided)) flags |= kReducible;
  if (!a.has(kDivided)) {
    Count(a.words_above(), sum.words_below());
    Accumulate(sum, a, &sum.denominator, negated);
  } else if (!sum.has(kDivided)) {
    Count(sum.words_above(), a.words_below(), 3);
    ScaleNumerator(sum, a.denominator);
    Accumulate(sum, a, nullptr, negated);
    sum.denominator = a.denominator;
  } else if (sum.denominator == a.denominator) {
    Count(a.words_above(), 1, 2);
    Accumulate(sum, a, nullptr, negated);
  } else {
    AddOverCommonMultiple(sum, a, negated);
  }
  sum.flags = flags;
  sum.reduced_words = std::max(sum.reduced_words, a.reduced_words);
  if (sum.has(kReducible)) ReduceIfDoubled(sum);
}

void LazyArithmetic::AddOverCommonMultiple(Value& sum, const Value& a,
                                           bool negated) {
  const Integer* for_sum = &a.denominator;
  const Integer* for_term = &sum.denominator;
  mpz_gcd(Gmp(common_), Gmp(sum.denominator), Gmp(a.denominator));
  if (!IsOne(Gmp(common_))) {
    mpz_divexact(Gmp(for_sum_), Gmp(a.denominator), Gmp(common_));
    mpz_divexact(Gmp(for_term_), Gmp(sum.denominator), Gmp(common_));
    for_sum = &for_sum_;
    for_term = &for_term_;
  }
  const size_t own = std::min(WordsOf(*for_sum), WordsOf(*for_term));
  const size_t words = std::max(sum.words_above(), a.words_above());
  if (own == 1) {
    Count(words, 1, 12);
  } else {
    seconds_ += FractionSumSeconds(64.0 * words, 64.0 * own);
  }
  const bool grows = !IsOne(Gmp(*for_sum));
  if (grows) ScaleNumerator(sum, *for_sum);
  Accumulate(sum, a, for_term, negated);
  if (grows) SetToProduct(sum.denominator, sum.denominator, *for_sum);
}

void LazyArithmetic::AddProduct(Value& sum, const Value& a, const Value& b,
                                bool negated) {
  if ((sum.flags | a.flags | b.flags) != 0) {
    if (sum.flags == 0 && sum.words_above() == 0) {
      Multiply(sum, a, b);
      if (negated) sum.Negate();
      return;
    }
    SetProduct(product_, a, b);
    return Add(sum, product_, negated);
  }
  const size_t left = WordsOf(a.numerator.real);
  const size_t right = WordsOf(b.numerator.real);
  if (!Admit(sum, left + right)) return;
  Count(left, right);
  Accumulate(sum.numerator.real, a.numerator.real, b.numerator.real, negated);
}

bool LazyArithmetic::AdmitLong(Value& result, size_t words) {
  const double bytes = 8.0 * words;
  overflowed_ |= 8 * bytes > limits_.bits;
  if (!overflowed_ && words > result.counted_words) {
    const double growth =
        (fractions_ ? 2 : 1) * (bytes - 8.0 * result.counted_words);
    overflowed_ = bytes_ + growth + kScratchNumbers * bytes > limits_.bytes;
    if (overflowed_) return false;
    bytes_ += growth;
    result.counted_words = words;
  }
  return !overflowed_;
}

void LazyArithmetic::Count(size_t words, size_t other_words, double products) {
  seconds_ +=
      products *
      (std::min(words, other_words) <= kShortWords
           ? kGmpCallSeconds + kGmpWordProductSeconds *
                                   static_cast<double>(words * other_words)
           : ProductSeconds(64.0 * words, 64.0 * other_words));
}

void LazyArithmetic::ReduceIfDoubled(Value& a) {
  if (a.words_below() <= 2 * size_t{a.reduced_words} + kSpareWords) return;
  const Integer& radical = RadicalOf(a.denominator);
  seconds_ +=
      LowestTermsSeconds(64.0 * a.words_below(), 64.0 * WordsOf(radical));
  Cancel(Gmp(a.numerator.real),
         a.has(kComplex) ? Gmp(a.numerator.imag) : nullptr, Gmp(a.denominator),
         Gmp(radical), common_);
  a.flags &= IsOne(Gmp(a.denominator)) ? kComplex : kComplex | kDivided;
  a.reduced_words = a.words_below();
}

void LazyArithmetic::IncludeInRadical(const Integer& n) {
  if (radical_.is_zero() || radical_ == n) return;
  if (++radical_factors_ > kMostRadicalFactors ||
      WordsOf(radical_) + WordsOf(n) > kMostRadicalWords) {
    radical_ = 0;
  } else {
    radical_ *= n;
  }
}

const Integer& LazyArithmetic::RadicalOf(const Integer& denominator) const {
  return radical_.is_zero() || 2 * WordsOf(radical_) > WordsOf(denominator)
             ? denominator
             : radical_;
}

}  // namespace mme::numeric_internal
