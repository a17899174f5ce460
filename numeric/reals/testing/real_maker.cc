#include "numeric/reals/testing/real_maker.h"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "base/number.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "base/testing/status.h"
#include "oracles/functions.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

std::vector<Complex<Real>> OnRealLine(const std::vector<Real>& reals) {
  std::vector<Complex<Real>> numbers;
  for (const Real& x : reals) numbers.push_back({x, 0});
  return numbers;
}

double RealMaker::Uniform() {
  return static_cast<double>(static_cast<int64_t>(random_()) >> 10) * 0x1p-53;
}

Real RealMaker::Part(Kind kind) {
  const auto small = [&] { return static_cast<int>(Below(41)) - 20; };
  switch (kind) {
    case Kind::kLong: {
      Integer mantissa = small() % 2;
      for (int i = 0; i < 5; ++i)
        mantissa = (mantissa << 60) + (random_() >> 4);
      return Dyadic{mantissa, -301};
    }
    case Kind::kDecimal: {
      const bool negative = Below(2) == 0;
      return Real::FromDecimal(negative, Below(100'000'000'000'000'000), -17);
    }
    case Kind::kFraction: {
      const int numerator = small();
      return Rational(numerator, Below(20) + 1);
    }
    case Kind::kOracle:
      return Unwrap(Sin(Uniform() * 4));
    case Kind::kAnySize: {
      const int exponent = 10 * small();
      return exponent == 0 ? 0 : std::ldexp(Uniform(), exponent);
    }
    default:
      return Uniform();
  }
}

std::vector<Complex<Real>> RealMaker::Numbers(size_t count, Kind kind) {
  std::vector<Complex<Real>> numbers(count);
  for (Complex<Real>& z : numbers) {
    if (kind != Kind::kNearOne) {
      z = {Part(kind), complex_ ? Part(kind) : Real()};
      continue;
    }
    const double size = 1 - std::ldexp(1, -10 - static_cast<int>(Below(60)));
    const double angle = complex_ && Below(2) == 0 ? Uniform() * 4 : 0;
    const double radius = Below(2) == 0 ? size : -size;
    z = {radius * std::cos(angle), radius * std::sin(angle)};
  }
  return numbers;
}

Polynomial<Complex<Real>> RealMaker::Dense(absl::Span<const uint64_t> lengths,
                                           Kind kind) {
  const Support support = Unwrap(Support::Dense(lengths));
  return Unwrap(Polynomial<Complex<Real>>::Create(
      support, Numbers(support.terms(), kind)));
}

Polynomial<Complex<Real>> RealMaker::Sparse(size_t variables, uint64_t degree,
                                            size_t terms, Kind kind) {
  PolynomialBuilder<Complex<Real>> builder(variables);
  std::vector<uint64_t> exponents(variables);
  for (Complex<Real>& c : Numbers(terms, kind)) {
    for (uint64_t& e : exponents) e = Below(degree + 1);
    builder.AddExponents(std::move(c), exponents);
  }
  return *std::move(builder).Build();
}

PointSet<Complex<Real>> RealMaker::Points(size_t variables, size_t count,
                                          Kind kind) {
  return Unwrap(PointSet<Complex<Real>>::List(
      variables, count, Numbers(variables * count, kind)));
}

}  // namespace mme::numeric_internal
