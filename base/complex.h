// Complex numbers over any ring, where std::complex only takes floating point.
//
//   mme::Complex<mme::Rational> z{mme::Rational(1, 2), -3};  // 1/2 - 3i

#ifndef MME_BASE_COMPLEX_H_
#define MME_BASE_COMPLEX_H_

#include <bit>
#include <cstdint>
#include <type_traits>

namespace mme {

// Whether `value` is known to be zero. Types without `==` overload this.
template <typename T>
bool IsZero(const T& value) {
  // A processor that flushes subnormals also compares them equal to zero.
  if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<uint64_t>(value) << 1 == 0;
  } else if constexpr (std::is_same_v<T, float>) {
    return std::bit_cast<uint32_t>(value) << 1 == 0;
  } else {
    return value == 0;
  }
}

template <typename T>
struct Complex {
  T real{};
  T imag{};

  friend bool operator==(const Complex&, const Complex&) = default;

  friend Complex operator-(const Complex& z) { return {-z.real, -z.imag}; }
  friend Complex operator+(const Complex& a, const Complex& b) {
    return {a.real + b.real, a.imag + b.imag};
  }
  friend Complex operator-(const Complex& a, const Complex& b) {
    return {a.real - b.real, a.imag - b.imag};
  }
  friend Complex operator*(const Complex& a, const Complex& b) {
    return {a.real * b.real - a.imag * b.imag,
            a.real * b.imag + a.imag * b.real};
  }
};

template <typename T>
bool IsZero(const Complex<T>& z) {
  return IsZero(z.real) && IsZero(z.imag);
}

}  // namespace mme

#endif  // MME_BASE_COMPLEX_H_
