// What the evaluator is given: polynomials, points, and the kind of answer.
//
//   mme::Request exact = mme::Exactly{};
//   mme::Request residues = mme::Modulo{1000003};
//   mme::Request close = mme::WithinBits{100};

#ifndef MME_EVALUATOR_REQUEST_H_
#define MME_EVALUATOR_REQUEST_H_

#include <cstdint>
#include <variant>
#include <vector>

#include "base/complex.h"
#include "base/number.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "ffmme/ffmme.h"
#include "formula/formula.h"
#include "oracles/real.h"

namespace mme {

// Exact values over Z, Q or Q(i). Every input must be known to be rational.
struct Exactly {
  // Unless 0, promises that each value's numerator and denominator are below
  // 2^output_bits in size. A false promise fails as kOutOfRange.
  int64_t output_bits = 0;
};

// Values from 0 to modulus - 1, for any modulus of at least 2. Every input must
// be a fraction whose denominator has an inverse.
struct Modulo {
  Integer modulus;
};

// Real or complex values within 2^-bits of the true ones.
struct WithinBits {
  int64_t bits;
};

// Real or complex values with a relative error below 10^(1-digits) / 4, so
// that it stays below 10^(1-digits) when they are rounded to that many digits.
struct ToDigits {
  int64_t digits;
};

// The doubles nearest to the true real or complex values, with ties to even.
struct NearestDoubles {};

// With an Extension, inputs and values are the integers that code its elements.
using Request = std::variant<Exactly, Modulo, Extension, WithinBits, ToDigits,
                             NearestDoubles>;

// One or more polynomials in the same variables.
using Polynomials = std::variant<std::vector<Polynomial<Real>>,
                                 std::vector<Polynomial<Complex<Real>>>>;

// One or more formulas. Under Exactly, a quotient's values are fractions.
using Formulas = std::variant<std::vector<Formula<Real>>,
                              std::vector<Formula<Complex<Real>>>>;

// A list, a grid or powers.
using Points = std::variant<PointSet<Real>, PointSet<Complex<Real>>>;

inline const PointLayout& LayoutOf(const Points& points) {
  return points.index() == 0 ? std::get<0>(points).layout()
                             : std::get<1>(points).layout();
}

}  // namespace mme

#endif  // MME_EVALUATOR_REQUEST_H_
