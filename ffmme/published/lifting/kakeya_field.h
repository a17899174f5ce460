// Kakeya sets of higher degree in F_p^m, for p - 1 = b v.
//
// The set S_y = {x^v - y^v} has b + 1 elements. For any point a, the curve with
// coordinates g_i(y) = (a_i / v + y)^v - y^v has degree v - 1 and leading
// coefficient a, and g(y) lies in the grid S_y^m. So the p grids together hold
// a curve in every direction.

#ifndef MME_FFMME_PUBLISHED_LIFTING_KAKEYA_FIELD_H_
#define MME_FFMME_PUBLISHED_LIFTING_KAKEYA_FIELD_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "crt/word_modulus.h"

namespace mme::ffmme_internal {

// The least divisor of p - 1 from d to 2 d - 1, which makes the prime suitable.
std::optional<uint64_t> KakeyaDivisor(uint64_t p, uint64_t d);

// A series is its first coefficients in z, the lowest first.
class KakeyaField {
 public:
  // For homogeneous parts up to `max_degree`. Takes O(p) time and memory for
  // each order of derivative.
  KakeyaField(uint64_t p, uint64_t b, uint64_t max_degree);

  const WordModulus& field() const { return field_; }

  // The orders s that determine a part of that degree D along a curve: its
  // degree there, (v - 1) D, is below s p.
  size_t Orders(uint64_t degree) const {
    return (v_ - 1) * degree / field_.value() + 1;
  }

  std::vector<uint64_t> Set(uint64_t y) const;

  // What stands for a coordinate a in the next two calls: a / v.
  uint64_t Shift(uint64_t a) const { return field_.Multiply(a, inverse_v_); }

  // The index of g_i(y) in Set(y).
  size_t IndexOnCurve(uint64_t shift, uint64_t y) const {
    return index_[field_.Add(shift, y)];
  }

  // Sets the series g_i(y + z) - g_i(y), of Orders(max_degree) coefficients.
  void CurveIncrement(uint64_t shift, uint64_t y, uint64_t* series) const;

  // Hermite interpolation of one coefficient. For any h of degree at most
  // n = (v - 1) D, that of y^n is the sum over y of the dot products of these
  // weights with the series h(y + z), of Orders(D) coefficients.
  std::vector<uint64_t> HermiteWeights(uint64_t degree, uint64_t y) const;

 private:
  WordModulus field_;
  uint64_t v_;
  uint64_t inverse_v_;
  size_t orders_;
  std::vector<uint64_t> powers_;      // The b + 1 values of x^v.
  std::vector<uint32_t> index_;       // That of x^v among them.
  std::vector<uint64_t> expansions_;  // The series (x + z)^v, for each x.
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PUBLISHED_LIFTING_KAKEYA_FIELD_H_
