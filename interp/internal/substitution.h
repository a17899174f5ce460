// The modified Kronecker substitution x_i = x^((D+1)^i mod p) of Huang and Gao,
// section 3, and the steps that their two algorithms share.

#ifndef MME_INTERP_INTERNAL_SUBSTITUTION_H_
#define MME_INTERP_INTERNAL_SUBSTITUTION_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "base/complex.h"
#include "base/number.h"
#include "interp/internal/alphabet.h"
#include "interp/internal/box.h"
#include "interp/internal/digits.h"

namespace mme::interp_internal {

// What a substitution makes of the polynomial.
using Image = Complex<Digits>;

// The image with `value` at the alphabet's base, if it has one.
Attempt<Image> ReadImage(const GaussianRational& value,
                         const Alphabet& alphabet, const Box& box);

// For a box with bounds on its degree and terms.
class Substitution {
 public:
  Substitution(const Box& box, uint64_t prime);

  // Whether the prime is so large that this is the plain Kronecker map, under
  // which no terms collide.
  bool is_injective() const { return is_injective_; }

  // The image, from one value, if its coefficients are in `alphabet`. Colliding
  // terms may leave it, and then the result can be wrong. Fails before it asks
  // the box if lifting the image would not fit the memory.
  Attempt<Image> FindImage(const Alphabet& alphabet) const;

  // Whether `image` is the true one. Takes at most 2T small values.
  absl::StatusOr<bool> Confirm(const Image& image) const;

  // The polynomial, from its image and one more value, unless terms collided.
  // Collisions can also give a wrong one.
  Attempt<Result> Lift(const Image& image) const;

 private:
  // The point for x = 2^bits.
  std::vector<Integer> PointAt(int64_t bits) const;

  const Box& box_;
  std::vector<uint64_t> weights_;  // The power of x for each variable.
  std::vector<uint64_t> markers_;  // The paper's q_i: a prime for each.
  bool is_injective_ = true;
};

}  // namespace mme::interp_internal

#endif  // MME_INTERP_INTERNAL_SUBSTITUTION_H_
