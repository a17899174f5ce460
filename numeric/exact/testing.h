// Seeded problems over the exact domains, and their values term by term.

#ifndef MME_NUMERIC_EXACT_TESTING_H_
#define MME_NUMERIC_EXACT_TESTING_H_

#include <cstddef>
#include <cstdint>
#include <random>
#include <type_traits>
#include <utility>
#include <vector>

#include "base/number.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "base/testing/status.h"

namespace mme::numeric_internal {

template <typename Number>
Number FromInteger(const Integer& n) {
  if constexpr (std::is_same_v<Number, GaussianRational>) {
    return {Rational(n), 0};
  } else {
    return Number(n);
  }
}

template <typename Number>
Number PlainPower(Number base, uint64_t exponent) {
  Number power = FromInteger<Number>(1);
  for (; exponent > 0; exponent /= 2) {
    if (exponent % 2 == 1) power = power * base;
    if (exponent > 1) base = base * base;
  }
  return power;
}

template <typename Number>
Number CoordinateOf(const PointSet<Number>& points, size_t point,
                    size_t variable) {
  if (points.kind() == PointKind::kList) return points[point][variable];
  if (points.kind() == PointKind::kPowers) {
    return PlainPower(points.coordinates()[variable],
                      points.layout().first_power() + point);
  }
  for (size_t v = points.variables() - 1; v > variable; --v) {
    point /= points.axis(v).size();
  }
  return points.axis(variable)[point % points.axis(variable).size()];
}

template <typename Number>
std::vector<Number> PlainValues(const std::vector<Polynomial<Number>>& system,
                                const PointSet<Number>& points) {
  std::vector<Number> values;
  for (size_t i = 0; i < points.size(); ++i) {
    for (const Polynomial<Number>& f : system) {
      Number sum = FromInteger<Number>(0);
      f.support().ForEachTerm([&](size_t term, Monomial monomial) {
        Number product = f.coefficients()[term];
        for (const auto [variable, exponent] : monomial) {
          product =
              product * PlainPower(CoordinateOf(points, i, variable), exponent);
        }
        sum = sum + product;
      });
      values.push_back(std::move(sum));
    }
  }
  return values;
}

template <typename Number>
class ExactMaker {
 public:
  explicit ExactMaker(uint64_t seed) : random_(seed) {}

  size_t Below(size_t bound) { return random_() % bound; }

  // Often 0, a power of two or all ones; otherwise random.
  Integer AnyInteger(size_t bits) {
    Integer n = 0;
    const size_t kind = Below(12);
    if (kind == 1) n = Integer(1) << (bits - 1);
    if (kind == 2) n = (Integer(1) << bits) - 1;
    if (kind > 2) {
      for (size_t k = 0; k < bits; k += 64) n = n << 64 | random_();
      n %= Integer(1) << bits;
    }
    return Below(2) == 0 ? n : -n;
  }

  Rational AnyRational(size_t bits) {
    const Integer numerator = AnyInteger(bits);
    if (Below(4) == 0) return Rational(numerator, Integer(Below(2) * 9 + 1));
    const Integer denominator = abs(AnyInteger(bits));
    return Rational(numerator, denominator.is_zero() ? 1 : denominator);
  }

  std::vector<Number> AnyNumbers(size_t count, size_t bits) {
    std::vector<Number> numbers(count);
    for (Number& n : numbers) {
      if constexpr (std::is_same_v<Number, Integer>) {
        n = AnyInteger(bits);
      } else if constexpr (std::is_same_v<Number, Rational>) {
        n = AnyRational(bits);
      } else {
        n = {AnyRational(bits), AnyRational(bits)};
      }
    }
    return numbers;
  }

  Polynomial<Number> Dense(const std::vector<uint64_t>& lengths, size_t bits) {
    const Support support = Unwrap(Support::Dense(lengths));
    return Unwrap(
        Polynomial<Number>::Create(support, AnyNumbers(support.terms(), bits)));
  }

  // At most `terms` terms, of total degree at most `degree`.
  Polynomial<Number> Sparse(size_t variables, size_t terms, size_t degree,
                            size_t bits) {
    PolynomialBuilder<Number> builder(variables);
    for (Number& c : AnyNumbers(terms, bits)) {
      std::vector<uint64_t> exponents(variables);
      size_t left = degree;
      for (size_t k = 0; k < variables; ++k) {
        const size_t exponent = Below(left + 1);
        exponents[Below(variables)] += exponent;
        left -= exponent;
      }
      builder.AddExponents(std::move(c), exponents);
    }
    return *std::move(builder).Build();
  }

  PointSet<Number> Points(size_t variables, size_t count, size_t bits) {
    return Unwrap(PointSet<Number>::List(variables, count,
                                         AnyNumbers(variables * count, bits)));
  }

 private:
  std::mt19937_64 random_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_TESTING_H_
