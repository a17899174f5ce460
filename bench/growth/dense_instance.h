// Random real and complex input that is quick to make at any size.

#ifndef MME_BENCH_GROWTH_DENSE_INSTANCE_H_
#define MME_BENCH_GROWTH_DENSE_INSTANCE_H_

#include <cmath>
#include <cstdint>
#include <limits>
#include <numbers>
#include <random>
#include <type_traits>
#include <utility>

#include "base/number.h"
#include "bench/harness/shape.h"
#include "bench/harness/typed_problem.h"
#include "numeric/approximate.h"
#include "oracles/real.h"

namespace mme::bench {

// Coefficients in (-1, 1); points on a circle, or their real parts.
template <typename Domain>
Instance<Domain> DenseInstance(const Domain& domain, const Shape& shape,
                               double radius = 1) {
  std::mt19937_64 random;
  std::uniform_real_distribution<double> uniform(-1, 1);
  // Past a double's bits, random ones follow.
  const auto widened = [&](double x) {
    if (domain.bits <= std::numeric_limits<double>::digits) return Real(x);
    Dyadic wide{static_cast<int64_t>(x * 0x1p52), -52};
    for (; -wide.exponent < domain.bits; wide.exponent -= 51) {
      wide.mantissa = (wide.mantissa << 51) + (random() >> 13);
    }
    return Real(std::move(wide));
  };
  const auto number = [&](double real, double imag) {
    if constexpr (std::is_same_v<Domain, Reals>) {
      return widened(real);
    } else {
      return Complex<Real>{widened(real), widened(imag)};
    }
  };
  return RandomInstance(
      domain, shape,
      [&] {
        const double real = uniform(random);
        return number(real, uniform(random));
      },
      [&] {
        const double angle = std::numbers::pi * uniform(random);
        return number(radius * std::cos(angle), radius * std::sin(angle));
      });
}

}  // namespace mme::bench

#endif  // MME_BENCH_GROWTH_DENSE_INSTANCE_H_
