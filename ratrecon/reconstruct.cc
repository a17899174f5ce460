#include "ratrecon/reconstruct.h"

#include <gmp.h>

#include <algorithm>
#include <cstdint>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "ratrecon/continued_fraction.h"
#include "ratrecon/internal/euclid.h"

namespace mme {
namespace {

using ratrecon_internal::Convergents;
using ratrecon_internal::CoprimeFraction;
using ratrecon_internal::Euclid;

// The simplest fraction closer to center/scale than radius/scale, for
// center >= radius > 0.
//
// It lies on the center's path down the Stern-Brocot tree. Let p/q be the first
// convergent inside the interval and p'/q' the one before, with the remainders
// r and r'. The path reaches p/q through the fractions (p - i p')/(q - i q'),
// all on one side of the center, at the distances (r + i r')/(scale (q - i
// q')). The answer has the largest i that keeps this below the radius.
Rational SimplestNear(Integer center, const Integer& radius, Integer scale) {
  // At this margin, r >= 2^margin >= radius * q: no convergent is inside yet.
  const int64_t margin = (BitLength(radius) + BitLength(scale)) / 2;
  Convergents last;
  Euclid pair{std::move(center), std::move(scale), &last};
  pair.Step();
  pair.Leap(margin);
  while (pair.b >= radius * last.denominator) pair.Step();
  const Integer back = (radius * last.denominator - pair.b - 1) /
                       (radius * last.previous_denominator + pair.a);
  return CoprimeFraction(last.numerator - back * last.previous_numerator,
                         last.denominator - back * last.previous_denominator);
}

}  // namespace

absl::StatusOr<Rational> ReconstructFromApproximation(const Integer& a,
                                                      const Integer& b,
                                                      int64_t bits) {
  if (bits < 1) {
    return absl::InvalidArgumentError(
        absl::StrCat("a denominator needs at least 1 bit, not ", bits));
  }
  // The paper finds this convergent by bisecting the whole quotient sequence.
  // The half-GCD can stop right at it. No convergent is longer than b.
  const int64_t length = std::clamp<int64_t>(BitLength(b), 1, bits);
  MME_ASSIGN_OR_RETURN(Rational fraction,
                       LastConvergent(a, b, (Integer(1) << length) - 1));
  const Integer error = a * denominator(fraction) - b * numerator(fraction);
  if (error != 0 &&
      abs(error) << (2 * length + 1) >= abs(b) * denominator(fraction)) {
    return absl::OutOfRangeError(
        absl::StrCat("no fraction with a denominator below 2^", bits,
                     " is within 2^-", 2 * bits + 1, " of the approximation"));
  }
  return fraction;
}

absl::StatusOr<Rational> ReconstructFromResidue(
    const Integer& residue, const Integer& modulus,
    const Integer& max_numerator, const Integer& max_denominator) {
  if (max_numerator < 0 || max_denominator < 1) {
    return absl::InvalidArgumentError(
        "the numerator's bound must be at least 0, and the denominator's 1");
  }
  if (modulus <= 2 * max_numerator * max_denominator) {
    return absl::InvalidArgumentError(
        "the modulus must be above twice the product of the bounds");
  }
  Convergents last;
  Euclid pair{modulus, 0, &last};
  mpz_mod(Gmp(pair.b), Gmp(residue), Gmp(modulus));
  pair.Leap(BitLength(max_numerator));
  while (pair.b > max_numerator) pair.Step();
  // Up to the determinant, pair.b is last.numerator * residue. A factor that
  // the two share divides the modulus, so it cannot be cancelled.
  if (last.numerator > max_denominator || gcd(pair.b, last.numerator) != 1) {
    return absl::OutOfRangeError(
        "no fraction within the bounds has this residue");
  }
  if (last.odd) pair.b = -pair.b;
  return CoprimeFraction(std::move(pair.b), std::move(last.numerator));
}

absl::StatusOr<Rational> ReconstructFromResidue(const Integer& residue,
                                                const Integer& modulus) {
  if (modulus < 3) return absl::InvalidArgumentError("the modulus is below 3");
  const Integer bound = sqrt(Integer((modulus - 1) / 2));
  return ReconstructFromResidue(residue, modulus, bound, bound);
}

absl::StatusOr<Rational> SimplestBetween(const Rational& low,
                                         const Rational& high) {
  return SimplestBetween(numerator(low) * denominator(high),
                         numerator(high) * denominator(low),
                         denominator(low) * denominator(high));
}

absl::StatusOr<Rational> SimplestBetween(const Integer& low,
                                         const Integer& high,
                                         const Integer& denominator) {
  if (denominator <= 0) {
    return absl::InvalidArgumentError("the denominator is not positive");
  }
  if (low >= high) return absl::InvalidArgumentError("the interval is empty");
  if (low < 0 && high > 0) return Rational(0);
  Rational size = SimplestNear(abs(low + high), high - low, 2 * denominator);
  if (low < 0) size.backend().negate();
  return size;
}

}  // namespace mme
