// Montgomery's multiplication on lanes, for kernel files alone.

#ifndef MME_FFMME_POLY_MONTGOMERY_LANES_H_
#define MME_FFMME_POLY_MONTGOMERY_LANES_H_

#include "base/simd/lanes.h"
#include "ffmme/poly/transform_kernels.h"

namespace mme::MME_LANES {

// Arithmetic modulo an odd q < 2^50, with R = 2^52. Four residues fit a factor,
// so values may stay below 2q or 4q between steps.
class Montgomery {
 public:
  // A residue that is ready to multiply by.
  struct Multiplier {
    Factor value;
    Factor over_prime;  // value / q modulo R.
  };

  explicit Montgomery(const ffmme_internal::TransformPrime& prime)
      : prime_(Splat(prime.value)),
        twice_(Splat(2 * prime.value)),
        factor_(CleanFactor(prime_)),
        inverse_(CleanFactor(Splat(prime.inverse))) {}

  Word twice() const { return twice_; }

  // From below 4q to below 2q, and from below 2q to below q.
  Word BelowTwice(Word a) const { return Lower(a, twice_); }
  Word BelowOnce(Word a) const { return Lower(a, prime_); }

  // For b < q.
  Multiplier Prepare(Word b) const {
    const Factor value = CleanFactor(b);
    return {value, CleanFactor(MulLow(Word{}, value, inverse_))};
  }

  // a b / R, below 2q, for a < R. With m = a b / q modulo R, the products a b
  // and m q have the same low half, and both high halves are below q.
  Word Multiply(Word a, const Multiplier& b) const {
    const Factor factor = CleanFactor(a);
    const Factor m = CleanFactor(MulLow(Word{}, factor, b.over_prime));
    return MulHigh(prime_, factor, b.value) - MulHigh(Word{}, m, factor_);
  }

  // a / R modulo q, at most q + a / R, for any word.
  Word Shrink(Word a) const {
    const Factor m = CleanFactor(MulLow(Word{}, ToFactor(a), inverse_));
    return (a >> kLimbBits) + prime_ - MulHigh(Word{}, m, factor_);
  }

 private:
  Word prime_;
  Word twice_;
  Factor factor_;
  Factor inverse_;
};

}  // namespace mme::MME_LANES

#endif  // MME_FFMME_POLY_MONTGOMERY_LANES_H_
