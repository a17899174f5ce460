#include "evaluator/values.h"

#include <cmath>
#include <complex>
#include <cstddef>

#include "base/complex.h"
#include "base/internal/float_mode.h"
#include "base/number.h"

namespace mme {
namespace {

template <typename T>
Rational RealPart(const T& value) {
  return Rational(value);
}

Rational RealPart(const Dyadic& value) { return ToRational(value); }

Rational RealPart(double value) {
  return base_internal::InDefaultFloatMode([&] {
    if (std::isfinite(value)) return Rational(value);
    return ToRational({.mantissa = value < 0 ? -1 : 1, .exponent = 1024});
  });
}

Rational RealPart(std::complex<double> value) { return RealPart(value.real()); }

template <typename T>
Rational RealPart(const Complex<T>& value) {
  return RealPart(value.real);
}

template <typename T>
Rational ImaginaryPart(const T&) {
  return 0;
}

Rational ImaginaryPart(std::complex<double> value) {
  return RealPart(value.imag());
}

template <typename T>
Rational ImaginaryPart(const Complex<T>& value) {
  return RealPart(value.imag);
}

}  // namespace

size_t Values::size() const {
  return Visit([](const auto& values) { return values.size(); });
}

Rational Values::real(size_t i) const {
  return Visit([i](const auto& values) { return RealPart(values[i]); });
}

Rational Values::imag(size_t i) const {
  return Visit([i](const auto& values) { return ImaginaryPart(values[i]); });
}

}  // namespace mme
