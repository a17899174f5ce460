// For tests: two references for formulas, and the check of what each domain
// promises.

#ifndef MME_NUMERIC_REALS_PROGRAM_CHECKS_H_
#define MME_NUMERIC_REALS_PROGRAM_CHECKS_H_

#include <acb.h>
#include <arb.h>
#include <arf.h>
#include <flint/fmpq.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <type_traits>
#include <typeinfo>
#include <vector>

#include "absl/status/status.h"
#include "base/errors.h"
#include "base/testing/status.h"
#include "formula/evaluate.h"
#include "numeric/approximate.h"

namespace mme::numeric_internal::program_checks {

using Q = GaussianRational;
using Z = Complex<Real>;
using Truths = std::vector<std::optional<Q>>;  // Nothing at a pole.

inline constexpr auto kExhausted = absl::StatusCode::kResourceExhausted;
inline constexpr double kInf = std::numeric_limits<double>::infinity();

inline Rational Norm(const Q& z) { return z.real * z.real + z.imag * z.imag; }
inline Rational TwoTo(int64_t exponent) { return ToRational({1, exponent}); }

struct Fractions {
  using Value = Q;

  static Q Read(const Z& z) {
    return {Unwrap(z.real.ToRational()), Unwrap(z.imag.ToRational())};
  }
  static Q Write(const Q& z) { return z; }

  static Q FromInteger(int n) { return {n}; }
  static Q Add(const Q& a, const Q& b) { return a + b; }
  static Q Multiply(const Q& a, const Q& b) { return a * b; }
  static std::optional<Q> Invert(const Q& a) {
    if (IsZero(a)) return std::nullopt;
    return Q{a.real / Norm(a), -a.imag / Norm(a)};
  }
};

// With so many bits that a ball that holds zero is taken for zero.
struct ArbBalls {
  using Value = std::shared_ptr<acb_struct>;

  static constexpr int64_t kBits = 3000;

  static Value Read(const Z& z) {
    Value ball = FromInteger(0);
    for (const bool real : {true, false}) {
      const Real& x = real ? z.real : z.imag;
      if (IsZero(x)) continue;
      arb_ptr part = real ? acb_realref(ball) : acb_imagref(ball);
      arf_set_mpz(arb_midref(part), Gmp(Unwrap(x.Approximate(kBits))));
      arb_add_error_2exp_si(part, 0);
      arb_mul_2exp_si(part, part, -kBits);
    }
    return ball;
  }
  static Q Write(const Value& ball) {
    const auto middle = [](arb_srcptr x) {
      EXPECT_LT(mag_cmp_2exp_si(arb_radref(x), -kBits / 2), 0);
      Rational result;
      if (arb_contains_zero(x) != 0) return result;
      fmpq_t fraction;
      fmpq_init(fraction);
      arf_get_fmpq(fraction, arb_midref(x));
      fmpq_get_mpq(Gmp(result), fraction);
      fmpq_clear(fraction);
      return result;
    };
    return {middle(acb_realref(ball)), middle(acb_imagref(ball))};
  }

  static Value FromInteger(int n) {
    Value ball(_acb_vec_init(1), [](acb_ptr x) { _acb_vec_clear(x, 1); });
    acb_set_si(ball.get(), n);
    return ball;
  }
  static Value Add(const Value& a, const Value& b) {
    Value sum = FromInteger(0);
    acb_add(sum.get(), a.get(), b.get(), kBits);
    return sum;
  }
  static Value Multiply(const Value& a, const Value& b) {
    Value product = FromInteger(0);
    acb_mul(product.get(), a.get(), b.get(), kBits);
    return product;
  }
  static std::optional<Value> Invert(const Value& a) {
    if (acb_contains_zero(a.get()) != 0) return std::nullopt;
    Value inverse = FromInteger(0);
    acb_inv(inverse.get(), a.get(), kBits);
    return inverse;
  }
};

inline Q AsFraction(const Dyadic& x) { return {ToRational(x)}; }
inline Q AsFraction(const Complex<Dyadic>& z) {
  return {ToRational(z.real), ToRational(z.imag)};
}

inline bool IsNearest(double x, const Rational& truth) {
  const auto exact = [](double y) {
    return std::isinf(y) ? Rational(TwoTo(1024) * (y < 0 ? -1 : 1))
                         : Rational(y);
  };
  if (x == 0 && std::signbit(x)) return false;
  const bool even = std::bit_cast<uint64_t>(x) % 2 == 0;
  for (const double side : {-kInf, kInf}) {
    const double other = std::nextafter(x, side);
    const Rational excess = abs(exact(x) - truth) - abs(exact(other) - truth);
    if (excess > 0 || (excess == 0 && !even)) return false;
  }
  return true;
}

template <typename Domain>
bool KeepsPromise(const Domain& domain, const typename Domain::Value& value,
                  const Q& truth) {
  if constexpr (requires { domain.bits; }) {
    return Norm(AsFraction(value) - truth) < TwoTo(-2 * domain.bits);
  } else if constexpr (requires { domain.digits; }) {
    const Integer factor = 4 * pow(Integer(10), domain.digits - 1);
    return IsZero(truth) ? IsZero(AsFraction(value))
                         : Norm(AsFraction(value) - truth) * factor * factor <
                               Norm(truth);
  } else {
    return IsNearest(std::real(value), truth.real) &&
           IsNearest(std::imag(value), truth.imag);
  }
}

// With `may_give_up`, zeros and poles may be refused.
template <typename Domain, typename T>
void Check(const Domain& domain, const std::vector<Formula<T>>& system,
           const PointSet<T>& points, const Truths& truths,
           const Options& options, bool may_give_up) {
  const auto result =
      Unwrap(Prepare(domain, system, options)).EvaluateWhereDefined(points);
  if (!result.ok() && may_give_up) {
    ASSERT_THAT(result, FailsWith(kExhausted, "cannot be decided exactly"));
    const size_t point = GetPointFault(result.status())->point;
    bool hard = false;
    for (size_t j = 0; j < system.size(); ++j) {
      const std::optional<Q>& truth = truths[point * system.size() + j];
      hard |= !truth || IsZero(*truth);
    }
    EXPECT_TRUE(hard) << result.status();
    return;
  }
  Unwrap(result.status());
  ASSERT_EQ(result->values.size(), truths.size());
  std::vector<size_t> missing;
  for (size_t i = 0; i < truths.size(); ++i) {
    if (!truths[i]) {
      missing.push_back(i);
    } else {
      EXPECT_TRUE(KeepsPromise(domain, result->values[i], *truths[i]))
          << "value " << i << " in " << typeid(Domain).name();
    }
  }
  EXPECT_EQ(result->missing, missing);
}

template <typename T>
void CheckAll(const std::vector<Formula<T>>& system, const PointSet<T>& points,
              const Truths& truths, const Options& options = {},
              int64_t accuracy = 40, bool may_give_up = false) {
  const auto check = [&](const auto& domain) {
    Check(domain, system, points, truths, options, may_give_up);
  };
  const int64_t digits = 1 + std::abs(accuracy) / 3;
  if constexpr (std::is_same_v<T, Real>) {
    check(Reals{accuracy});
    check(RealDigits{digits});
    check(Doubles{});
  } else {
    check(Complexes{accuracy});
    check(ComplexDigits{digits});
    check(ComplexDoubles{});
  }
}

}  // namespace mme::numeric_internal::program_checks

#endif  // MME_NUMERIC_REALS_PROGRAM_CHECKS_H_
