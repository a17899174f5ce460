#include "ffmme/rings/inverse.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "base/number.h"
#include "ffmme/extension.h"

namespace mme::ffmme_internal {
namespace {

// From degree 0 up.
using Coefficients = std::vector<Integer>;

void ReduceAndTrim(Coefficients& a, const Integer& modulus) {
  for (Integer& c : a) mpz_mod(Gmp(c), Gmp(c), Gmp(modulus));
  while (!a.empty() && a.back() == 0) a.pop_back();
}

// Subtracts c t^shift b.
void SubtractMultiple(Coefficients& a, const Integer& c, size_t shift,
                      const Coefficients& b) {
  a.resize(std::max(a.size(), shift + b.size()));
  for (size_t i = 0; i < b.size(); ++i) {
    mpz_submul(Gmp(a[shift + i]), Gmp(c), Gmp(b[i]));
  }
}

// Euclid's algorithm modulo a divisor of r. Where a leading coefficient is no
// unit, it goes on modulo their common factor, and leaves that in `divisor`.
// Nothing if `a` is no unit modulo the divisor, and hence none in the ring.
std::optional<Coefficients> InverseModulo(const Extension& ring, Coefficients a,
                                          Integer& divisor) {
  Coefficients previous(ring.modulus().begin(), ring.modulus().end());
  Coefficients previous_cofactor;
  Coefficients cofactor = {1};
  Integer unit;
  Integer quotient;
  for (ReduceAndTrim(a, divisor); !a.empty(); ReduceAndTrim(a, divisor)) {
    if (mpz_invert(Gmp(unit), Gmp(a.back()), Gmp(divisor)) == 0) {
      divisor = gcd(divisor, a.back());
      continue;
    }
    if (a.size() == 1) {
      for (Integer& c : cofactor) c *= unit;
      return cofactor;
    }
    for (; previous.size() >= a.size(); previous.pop_back()) {
      quotient = previous.back() * unit % divisor;
      const size_t shift = previous.size() - a.size();
      SubtractMultiple(previous, quotient, shift, a);
      SubtractMultiple(previous_cofactor, quotient, shift, cofactor);
    }
    ReduceAndTrim(previous_cofactor, divisor);
    std::swap(previous, a);
    std::swap(previous_cofactor, cofactor);
  }
  return std::nullopt;
}

// a - b c in the ring.
Coefficients LessProduct(const Extension& ring, Coefficients a,
                         const Coefficients& b, const Coefficients& c) {
  for (size_t i = 0; i < b.size(); ++i) SubtractMultiple(a, b[i], i, c);
  a = ring.Decode(ring.Encode(a));
  ReduceAndTrim(a, ring.characteristic());
  return a;
}

}  // namespace

// An approximate inverse u has the error e = a u - 1. For any w, u - e w has
// the error e (1 - a w). So inverses w modulo divisors of r that cover all its
// primes make e nilpotent, and then each step with w = u squares it.
std::optional<Integer> InverseIn(const Extension& ring, const Integer& code) {
  const Coefficients a = ring.Decode(code);
  Coefficients inverse;
  Coefficients error = {-1};
  const auto refine = [&](const Coefficients& w) {
    inverse = LessProduct(ring, inverse, error, w);
    error = LessProduct(ring, {1}, a, inverse);
    for (Integer& c : error) c = -c;
  };
  for (Integer rest = ring.characteristic(); rest > 1;) {
    Integer divisor = rest;
    const std::optional<Coefficients> w = InverseModulo(ring, a, divisor);
    if (!w) return std::nullopt;
    if (divisor == ring.characteristic()) return ring.Encode(*w);
    refine(*w);
    for (; divisor > 1; divisor = gcd(divisor, rest)) {
      mpz_remove(Gmp(rest), Gmp(rest), Gmp(divisor));
    }
  }
  while (!error.empty()) refine(inverse);
  return ring.Encode(inverse);
}

}  // namespace mme::ffmme_internal
