// The table of requests. Each alternative of Request has one entry, which is
// all that the evaluator knows of it:
//
//   InfoOf(request)               its RequestInfo
//   InDomain(request, kind, use)  use(domain), for the smallest domain that
//                                 answers it for numbers of that kind
//
// A domain whose input is not Real or Complex<Real> also needs a Convert.

#ifndef MME_EVALUATOR_INTERNAL_REQUESTS_H_
#define MME_EVALUATOR_INTERNAL_REQUESTS_H_

#include <cstdint>
#include <numbers>

#include "base/number.h"
#include "evaluator/internal/convert.h"
#include "evaluator/request.h"
#include "ffmme/ffmme.h"
#include "numeric/numeric.h"

namespace mme::evaluator_internal {

inline constexpr double kBitsPerDigit = std::numbers::ln10 / std::numbers::ln2;

// How a value's size depends on the numbers that it is made from.
enum class Growth : uint8_t { kNone, kMagnitude, kHeight };

struct RequestInfo {
  // Kinds of number outside this range get the domain of the nearest in it.
  NumberKind least_kind = NumberKind::kReal;
  NumberKind greatest_kind = NumberKind::kComplex;

  // The bits of a value, before its growth.
  double value_bits = 0;
  Growth growth = Growth::kNone;
};

inline RequestInfo InfoOf(Exactly) {
  return {.least_kind = NumberKind::kInteger, .growth = Growth::kHeight};
}
auto InDomain(Exactly request, NumberKind kind, auto use) {
  const int64_t bits = request.output_bits;
  if (kind == NumberKind::kInteger) return use(Integers{bits});
  return kind == NumberKind::kReal ? use(Rationals{bits})
                                   : use(GaussianRationals{bits});
}

inline RequestInfo InfoOf(const Modulo& ring) {
  return {.greatest_kind = NumberKind::kReal,
          .value_bits = static_cast<double>(BitLength(ring.modulus))};
}
auto InDomain(const Modulo& ring, NumberKind, auto use) {
  const bool word = ring.modulus >= 0 && BitLength(ring.modulus) <= 64;
  return word ? use(Modular{static_cast<uint64_t>(ring.modulus)})
              : use(BigModular{ring.modulus});
}

inline RequestInfo InfoOf(const Extension& field) {
  return InfoOf(Modulo{field.size()});
}
auto InDomain(const Extension& field, NumberKind, auto use) {
  return use(field);
}

inline RequestInfo InfoOf(WithinBits request) {
  return {.value_bits = static_cast<double>(request.bits),
          .growth = Growth::kMagnitude};
}
auto InDomain(WithinBits request, NumberKind kind, auto use) {
  return kind == NumberKind::kReal ? use(Reals{request.bits})
                                   : use(Complexes{request.bits});
}

inline RequestInfo InfoOf(ToDigits request) {
  return {.value_bits = static_cast<double>(request.digits) * kBitsPerDigit,
          .growth = Growth::kMagnitude};
}
auto InDomain(ToDigits request, NumberKind kind, auto use) {
  return kind == NumberKind::kReal ? use(RealDigits{request.digits})
                                   : use(ComplexDigits{request.digits});
}

inline RequestInfo InfoOf(NearestDoubles) { return {}; }
auto InDomain(NearestDoubles, NumberKind kind, auto use) {
  return kind == NumberKind::kReal ? use(Doubles{}) : use(ComplexDoubles{});
}

}  // namespace mme::evaluator_internal

#endif  // MME_EVALUATOR_INTERNAL_REQUESTS_H_
