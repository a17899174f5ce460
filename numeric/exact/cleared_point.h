// A point with its denominators cleared, and the bound on values that follows.
//
// Write each coordinate as P_v / q_v with a Gaussian integer P_v, and let F
// have integer coefficients, degree d_v in variable v and total degree n. Each
// of two choices of D makes D F(a) a sum of coefficients times products of the
// P_v and q_v, and so an integer:
//
//   separate   D = prod q_v^d_v   |D F(a)| <= |F|_1 prod max(|P_v|, q_v)^d_v
//   common     D = q^n            |D F(a)| <= |F|_1 max(|P_v|, q)^n
//
// where in the second all q_v are raised to their least common multiple q. The
// form with the smaller bound is taken. That factor of |F|_1 bounds D too.

#ifndef MME_NUMERIC_EXACT_CLEARED_POINT_H_
#define MME_NUMERIC_EXACT_CLEARED_POINT_H_

#include <gmp.h>

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "base/internal/system.h"
#include "base/number.h"
#include "numeric/exact/numbers.h"

namespace mme::numeric_internal {

// log2 max(|P|, q) for number i as P / q, where q is its common denominator.
double Height(const Numbers& numbers, size_t i, mpz_srcptr denominator);

// Holds one point at a time, and keeps its memory for the next.
class ClearedPoint {
 public:
  ClearedPoint(const base_internal::Shape& shape, const ExactPoints& points);

  void Set(size_t point);

  // The variables that occur in the system. The others are ignored.
  absl::Span<const size_t> used() const { return used_; }

  // At least log2 of the factor of |F|_1.
  double bits() const { return bits_; }

  // For estimates: whether D > 1, and the length of the coordinates.
  bool has_denominators() const { return has_denominators_; }
  double coordinate_bits() const { return coordinate_bits_; }

  // Sets D, and a short number that every prime of D divides.
  void Denominator(Integer& power, Integer& radical);

  // These are for a point of a list: the form, q_v and P_v.
  bool common() const { return common_; }
  mpz_srcptr denominator(size_t variable) const {
    return common_ ? Gmp(multiple_) : denominators_[variable];
  }
  void Numerator(size_t variable, GaussianInteger& numerator) const {
    points_.coordinates.Clear(indices_[variable], denominator(variable),
                              numerator);
  }

 private:
  // Takes the common form if it is better, for max |P_v| / q_v <= 2^excess.
  void TryCommon(double excess);

  const base_internal::Shape& shape_;
  const ExactPoints& points_;
  std::vector<size_t> used_;
  bool may_be_common_ = false;

  std::vector<size_t> indices_;
  std::vector<mpz_srcptr> denominators_;
  std::vector<Integer> scratch_;
  Integer multiple_;
  Integer factor_;
  uint64_t power_ = 1;  // Of the stored coordinates.
  bool common_ = false;
  bool has_denominators_ = false;
  double bits_ = 0;
  double coordinate_bits_ = 0;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_CLEARED_POINT_H_
