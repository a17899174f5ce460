// Euclid's algorithm, which can leap over many steps by a half-GCD. Every call
// of this package leaps close to its answer and takes the last steps singly.

#ifndef MME_RATRECON_INTERNAL_EUCLID_H_
#define MME_RATRECON_INTERNAL_EUCLID_H_

#include <cstdint>
#include <vector>

#include "base/number.h"

namespace mme::ratrecon_internal {

// The product of the matrices (q 1; 1 0) over a run of quotients q. Its columns
// are their last two convergents.
struct Convergents {
  Integer numerator = 1;
  Integer denominator = 0;
  Integer previous_numerator = 0;
  Integer previous_denominator = 1;
  bool odd = false;  // The run's length, so the determinant is -1 if set.

  // Extends the run by one quotient, or by another run.
  void Append(const Integer& quotient);
  void Append(const Convergents& run);
};

// Two consecutive remainders. The starting pair is `convergents` times the
// column (a, b). After the first step, a > b >= 0.
struct Euclid {
  Integer a;
  Integer b;
  // Extended by each step, unless null.
  Convergents* convergents = nullptr;
  std::vector<Integer>* quotients = nullptr;

  // Takes (a, b) to (b, a mod b), for b > 0.
  void Step();

  // Takes every step that leaves both b and a - b at least 2^margin, for
  // a >= b >= 0 and margin >= 0. Three more steps at most bring b below
  // 2^margin. Costs O(M(n) log n) for n bits.
  void Leap(int64_t margin);
};

// The fraction of a coprime pair with a positive denominator, without a gcd.
Rational CoprimeFraction(Integer numerator, Integer denominator);

}  // namespace mme::ratrecon_internal

#endif  // MME_RATRECON_INTERNAL_EUCLID_H_
