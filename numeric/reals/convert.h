// From scaled input to integers and limbs, and from limbs to values.
//
// An integer in L limbs is the sum of limb[k * stride] 2^(52 k) for k < L. The
// top limb is signed, as an int64_t, and the others lie in [0, 2^52). Where a
// call takes `bits`, that may replace 52.

#ifndef MME_NUMERIC_REALS_CONVERT_H_
#define MME_NUMERIC_REALS_CONVERT_H_

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/number.h"
#include "base/simd/dispatch.h"
#include "base/support.h"
#include "numeric/reals/floating.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

// The time for one part of an input: inline, or through its oracle.
inline constexpr double kConvertSeconds = 7e-9;
inline constexpr double kOracleSeconds = 45e-9;

// Where the limbs of one integer go.
struct LimbSpan {
  uint64_t* data;
  size_t count;
  size_t stride = 1;
  int bits = simd::kLimbBits;
};

// Writes n in limbs. Needs |n| < 2^(52 L + 10).
void IntegerToLimbs(mpz_srcptr n, LimbSpan limbs);

// The way back. Allocates nothing once `n` has grown.
void LimbsToInteger(const uint64_t* limbs, size_t count, size_t stride,
                    Integer& n, int bits = simd::kLimbBits);

// Set `out` to x / s * 2^shift with an error below 2. `scratch` saves
// allocations.
absl::Status ScaleCoordinate(const Real& x, const Scale& scale, int64_t shift,
                             Integer& out);
absl::Status ScaleCoordinate(const Real& x, const Scale& scale, int64_t shift,
                             LimbSpan out, Integer& scratch);

// Sets `out` to x with an error below 2^-bits, and a short mantissa where x has
// one. Oracles stop at kMaxRealBits, so the error may be 2^-kMaxRealBits if
// that is more; then `capped` is set.
absl::Status ToFloating(const Real& x, int64_t bits, Dyadic& out, bool& capped);

// The same for a Dyadic or a Complex<Dyadic>, with an error of modulus below
// 2^(log2_size - accuracy).
template <typename Number>
absl::Status ToFloating(const RealArray& array, size_t index, double log2_size,
                        int64_t accuracy, Number& out, bool& capped) {
  const auto size =
      static_cast<int64_t>(std::floor(std::max(log2_size, -kMaxLog2Size)));
  absl::Status status;
  for (size_t part = 0; part < array.parts(); ++part) {
    status.Update(ToFloating(array.at(index, part), accuracy + 1 - size,
                             PartOf(out, part), capped));
  }
  return status;
}

// Gives c s^e 2^shift with an error below 2 in each part, for the terms of one
// polynomial. Rising order is fastest. One thread uses one scaler.
class CoefficientScaler {
 public:
  // All results must be at most 2^result_bits in size. The system and the
  // scales must outlive the scaler.
  CoefficientScaler(const RealSystem& system, size_t polynomial,
                    absl::Span<const Scale> scales, int64_t shift,
                    int64_t result_bits);

  absl::Status Get(size_t term, size_t part, Integer& out);
  absl::Status Get(size_t term, size_t part, LimbSpan out);

 private:
  // s^e for the monomial of `term`.
  const Dyadic& FactorOf(size_t term);
  void MultiplyByPower(Dyadic& product, size_t variable, uint64_t exponent);

  const Support& support_;
  const RealArray& coefficients_;
  int64_t shift_;
  bool unscaled_;
  Floating floating_;
  std::vector<Dyadic> scales_;
  // The last monomial, and the products of its first 0, 1, ... powers.
  std::vector<Power> monomial_;
  std::vector<Dyadic> prefixes_;
  std::vector<Power> next_monomial_;
  Dyadic power_;
  Integer scratch_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_CONVERT_H_
