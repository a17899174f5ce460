// A value does not split at a digit as an integer does: a coefficient such as
// 1/3 spills into all the digits below it. But the high half of the terms shows
// in the high half of the bits. So that half is read from a truncated copy, its
// exact value is subtracted, and what remains is the low half.
//
// Each piece is a fixed-point number. Seen from any digit, the terms below add
// up to less than size / (base - 1) <= gap / 4. Each split and each peeled term
// rounds by less than one unit, and kGuardBits keeps their sum below gap / 8.
// So a digit shows its coefficient to within 3/8 of the gap: it is below gap /
// 2 only for zero, and a window of that radius holds the coefficient alone.

#include "interp/internal/digits.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>

#include "absl/status/status.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/number.h"

namespace mme::interp_internal {
namespace {

using base_internal::Context;

// A number has fewer than 2^34 digits, so fewer roundings than 2^35.
constexpr int64_t kGuardBits = 40;

// What a term takes on its way into a Polynomial, apart from its limbs.
constexpr double kBytesPerTerm = 600;
constexpr size_t kTermsPerCheck = 1024;

// A fraction over the least common multiple of its terms' denominators.
struct Sum {
  Integer numerator = 0;
  Integer denominator = 1;

  void Add(Integer other_numerator, const Integer& other_denominator) {
    if (denominator != other_denominator) {
      const Integer common = gcd(denominator, other_denominator);
      const Integer missing = other_denominator / common;
      other_numerator *= denominator / common;
      numerator *= missing;
      denominator *= missing;
    }
    numerator += other_numerator;
  }
};

class Decoder {
 public:
  Decoder(const Radix& radix, DigitReader reader, const Context& context,
          uint64_t peeled_digits)
      : digit_bits_(radix.bits),
        point_(BitLength(denominator(radix.gap)) + kGuardBits),
        radius_((numerator(radix.gap) << (point_ - 1)) /
                denominator(radix.gap)),
        window_{0, 0, Integer(1) << point_},
        reader_(reader),
        context_(context),
        peeled_digits_(peeled_digits) {}

  Attempt<Digits> Run(const Rational& value) && {
    MME_ASSIGN_OR_RETURN(const std::optional<Sum> sum,
                         Read((numerator(value) << point_) / denominator(value),
                              0, std::numeric_limits<uint64_t>::max()));
    if (!sum || sum->numerator * denominator(value) !=
                    sum->denominator * numerator(value)) {
      return std::nullopt;
    }
    return std::move(digits_);
  }

 private:
  // piece / base^digits, rounded toward zero in time linear in the result.
  Integer Above(const Integer& piece, uint64_t digits) const {
    Integer high;
    mpz_tdiv_q_2exp(Gmp(high), Gmp(piece), digits * digit_bits_);
    return high;
  }

  // The degree plus one, by Lemma 2.2, and 0 for no terms.
  uint64_t Length(const Integer& piece) const {
    const int64_t excess = BitLength(piece) - BitLength(radius_);
    if (excess < 0) return 0;
    const uint64_t guess = excess / digit_bits_;
    return abs(Above(piece, guess)) >= radius_ ? guess + 1 : guess;
  }

  // Moves the terms worth base^degree * top / bottom from `piece` to `sum`.
  void Transfer(Integer top, const Integer& bottom, uint64_t degree,
                Integer& piece, Sum& sum) const {
    top <<= degree * digit_bits_;
    piece -= (top << point_) / bottom;
    sum.Add(std::move(top), bottom);
  }

  // Appends the terms of a piece of at most `limit` digits, whose lowest has
  // the degree `offset`. Returns their value, divided by base^offset.
  Attempt<Sum> Read(Integer piece, uint64_t offset, uint64_t limit) {
    Sum sum;
    while (const uint64_t length = Length(piece)) {
      if (length > limit) return std::nullopt;
      if (length > peeled_digits_) {
        MME_RETURN_IF_ERROR(context_.Poll());
        limit = length / 2;
        MME_ASSIGN_OR_RETURN(
            std::optional<Sum> high,
            Read(Above(piece, limit), offset + limit, length - limit));
        if (!high) return std::nullopt;
        Transfer(std::move(high->numerator), high->denominator, limit, piece,
                 sum);
      } else {
        limit = length - 1;
        const Integer digit = Above(piece, limit);
        window_.low = digit - radius_;
        window_.high = digit + radius_;
        std::optional<Rational> found = reader_(offset + limit, window_);
        if (!found) return std::nullopt;
        Transfer(numerator(*found), denominator(*found), limit, piece, sum);
        MME_RETURN_IF_ERROR(Append({offset + limit, *std::move(found)}));
      }
    }
    return sum;
  }

  absl::Status Append(Digit digit) {
    digits_.push_back(std::move(digit));
    if (digits_.size() % kTermsPerCheck != 0) return absl::OkStatus();
    return context_.CheckMemory(
        kBytesPerTerm * static_cast<double>(digits_.size()), "the terms");
  }

  const int64_t digit_bits_;
  const int64_t point_;   // The bits after the point of a piece.
  const Integer radius_;  // Half the gap, in that fixed point.
  Window window_;
  const DigitReader reader_;
  const Context& context_;
  const uint64_t peeled_digits_;
  Digits digits_;
};

}  // namespace

Radix RadixFor(const Rational& size, const Rational& gap) {
  const Rational ratio = 4 * size / gap;
  Integer least;
  mpz_cdiv_q(Gmp(least), mpq_numref(Gmp(ratio)), mpq_denref(Gmp(ratio)));
  return {std::max<int64_t>(BitLength(least), 1), gap};
}

std::optional<Rational> MultipleIn(const Window& window,
                                   const Integer& denominator) {
  Integer count = window.low * denominator;
  mpz_fdiv_q(Gmp(count), Gmp(count), Gmp(window.scale));
  ++count;
  if (count * window.scale >= window.high * denominator) return std::nullopt;
  return Rational(count, denominator);
}

Attempt<Digits> ReadDigits(const Rational& value, const Radix& radix,
                           DigitReader reader, const Context& context,
                           uint64_t peeled_digits) {
  return Decoder(radix, reader, context, peeled_digits).Run(value);
}

Rational ValueAt(const Digits& digits, const Integer& x) {
  Sum sum;
  Integer power;
  for (size_t i = 0; i < digits.size(); ++i) {
    const auto& [degree, coefficient] = digits[i];
    const uint64_t next = i + 1 < digits.size() ? digits[i + 1].degree : 0;
    sum.Add(numerator(coefficient), denominator(coefficient));
    mpz_pow_ui(Gmp(power), Gmp(x), degree - next);
    sum.numerator *= power;
  }
  return Rational(sum.numerator, sum.denominator);
}

}  // namespace mme::interp_internal
