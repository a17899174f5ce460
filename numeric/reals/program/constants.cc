#include "numeric/reals/program/constants.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <type_traits>

#include "absl/status/statusor.h"
#include "base/number.h"
#include "formula/internal/arithmetic.h"
#include "numeric/reals/scaling.h"
#include "oracles/functions.h"
#include "oracles/internal/height.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using formula_internal::NumberSize;

template <typename T>
class OracleArithmetic final : public formula_internal::Arithmetic<T> {
 public:
  T FromInteger(const Integer& n) const override { return T{Real(n)}; }
  T Add(const T& a, const T& b) const override { return a + b; }
  T Multiply(const T& a, const T& b) const override { return a * b; }
  T Negate(const T& a) const override { return -a; }

  absl::StatusOr<T> Invert(const T& a) const override {
    return Divide(T{Real(1)}, a);
  }
  absl::StatusOr<T> Raise(const T& base, uint64_t exponent) const override {
    return Pow(base, T{Real(exponent)});
  }

  NumberSize SizeOf(const T& a) const override {
    if constexpr (std::is_same_v<T, Real>) {
      return SizeOfReal(a);
    } else {
      const NumberSize real = SizeOfReal(a.real);
      const NumberSize imag = SizeOfReal(a.imag);
      // Over the product of the denominators; 1 + i has half a bit.
      return {std::max(real.numerator + imag.denominator,
                       imag.numerator + real.denominator) +
                  (IsZero(a.real) || IsZero(a.imag) ? 0 : 0.5),
              real.denominator + imag.denominator,
              real.irrational || imag.irrational};
    }
  }
};

}  // namespace

NumberSize SizeOfReal(const Real& x) {
  if (x.is_rational()) {
    const oracles_internal::Height height = oracles_internal::HeightOf(x);
    return {height.numerator, height.denominator};
  }
  const double top = std::clamp(x.Log2Bound(), -kMaxLog2Size, kMaxLog2Size);
  return {std::max(top, 0.0), std::max(-top, 0.0), /*irrational=*/true};
}

template <typename T>
std::unique_ptr<const formula_internal::Arithmetic<T>> MakeOracleArithmetic() {
  return std::make_unique<OracleArithmetic<T>>();
}

template std::unique_ptr<const formula_internal::Arithmetic<Real>>
MakeOracleArithmetic();
template std::unique_ptr<const formula_internal::Arithmetic<Complex<Real>>>
MakeOracleArithmetic();

}  // namespace mme::numeric_internal
