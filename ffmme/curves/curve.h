// Points and polynomials over F_q = F_p[Y] / (v), taken apart over F_p.
//
// The point a_0 + a_1 Y + ... lies on the curve g(t) = a_0 + a_1 t + ..., at
// t = Y. A polynomial is f_0 + f_1 Y + ..., with each component f_k over F_p.
// On a field F_Q of the same characteristic, both g and the f_k stay in F_Q, so
// no field that holds both F_q and F_Q is needed.

#ifndef MME_FFMME_CURVES_CURVE_H_
#define MME_FFMME_CURVES_CURVE_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "ffmme/curves/small_field.h"
#include "ffmme/extension.h"

namespace mme::ffmme_internal {

// Elements of the prime field, or of a SmallField.
using Digit = SmallField::Element;

// Fails unless the characteristic is a prime that fits a word.
absl::Status CheckCharacteristic(const Integer& characteristic);

// The coefficients of v.
std::vector<Digit> ModulusDigits(const Extension& ring);

// The coefficients of each coordinate's g, one coordinate after another.
std::vector<Digit> CurveThrough(const Extension& ring,
                                absl::Span<const Integer> point);

// Sets `series` to the first coefficients of g(gamma + Z), for one coordinate.
void ExpandCurve(const SmallField& field, absl::Span<const Digit> g,
                 Digit gamma, absl::Span<Digit> series);

// The cell of g(gamma) in the field's grid, for a curve whose coordinates have
// `degree` coefficients.
uint64_t CellOnCurve(const SmallField& field, absl::Span<const Digit> curve,
                     size_t degree, Digit gamma);

// The f_k.
std::vector<Polynomial<uint64_t>> Components(const Extension& ring,
                                             const Polynomial<Integer>& f);

// The value of f, from the digits of each f_k's, one after another.
Integer JoinComponents(const Extension& ring, absl::Span<const Digit> values);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_CURVES_CURVE_H_
