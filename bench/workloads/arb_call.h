// What a user of Arb would call to evaluate over R and C.

#ifndef MME_BENCH_WORKLOADS_ARB_CALL_H_
#define MME_BENCH_WORKLOADS_ARB_CALL_H_

#include <acb.h>
#include <acb_poly.h>
#include <arb.h>
#include <arb_poly.h>

#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "base/number.h"
#include "bench/harness/problem.h"
#include "bench/harness/typed_problem.h"
#include "bench/workloads/big_numbers.h"
#include "numeric/approximate.h"
#include "oracles/real.h"

namespace mme::bench {

inline constexpr int64_t kDoubleBits = 53;

// Exact for the inputs made here, but for the last bits of a tiny double.
inline Dyadic ToDyadic(const Real& x, int64_t bits) {
  return {x.Approximate(bits + 64).value(), -(bits + 64)};
}
inline Complex<Dyadic> ToDyadic(const Complex<Real>& z, int64_t bits) {
  return {ToDyadic(z.real, bits), ToDyadic(z.imag, bits)};
}

// Arb's real and complex functions under the same names.
template <typename Domain>
struct Balls;

template <>
struct Balls<Reals> {
  using Ball = arb_struct;
  static constexpr char kNestedName[] = "nested arb_dot";
  static constexpr char kUnivariateName[] = "arb_poly_evaluate_rectangular";
  static constexpr auto kInit = arb_init, kClear = arb_clear;
  static constexpr auto kPowers = _arb_vec_set_powers;
  static constexpr auto kDot = arb_dot;
  static constexpr auto kRectangular = _arb_poly_evaluate_rectangular;

  static void Set(arb_t ball, const Dyadic& x) {
    arb_set_fmpz(ball, Fmpz(x.mantissa).get());
    arb_mul_2exp_si(ball, ball, x.exponent);
  }

  // The distance from the ball's midpoint to x, in units of 2^-bits.
  static double Distance(const arb_t ball, const Dyadic& x, int64_t bits) {
    arb_t difference;
    arb_init(difference);
    Set(difference, x);
    arb_sub(difference, difference, ball, kDoubleBits);
    arb_mul_2exp_si(difference, difference, bits);
    const double distance = arf_get_d(arb_midref(difference), ARF_RND_NEAR);
    arb_clear(difference);
    return std::abs(distance);
  }
};

template <>
struct Balls<Complexes> {
  using Ball = acb_struct;
  static constexpr char kNestedName[] = "nested acb_dot";
  static constexpr char kUnivariateName[] = "acb_poly_evaluate_rectangular";
  static constexpr auto kInit = acb_init, kClear = acb_clear;
  static constexpr auto kPowers = _acb_vec_set_powers;
  static constexpr auto kDot = acb_dot;
  static constexpr auto kRectangular = _acb_poly_evaluate_rectangular;

  static void Set(acb_t ball, const Complex<Dyadic>& z) {
    Balls<Reals>::Set(acb_realref(ball), z.real);
    Balls<Reals>::Set(acb_imagref(ball), z.imag);
  }

  static double Distance(const acb_t ball, const Complex<Dyadic>& z,
                         int64_t bits) {
    return std::hypot(Balls<Reals>::Distance(acb_realref(ball), z.real, bits),
                      Balls<Reals>::Distance(acb_imagref(ball), z.imag, bits));
  }
};

// Evaluates a dense polynomial with the same length in every variable.
template <typename Domain>
class ArbCall final : public Peer {
 public:
  using Arb = Balls<Domain>;

  ArbCall(const Instance<Domain>& instance, size_t sample)
      : Peer(instance.points.variables() == 1 ? Arb::kUnivariateName
                                              : Arb::kNestedName,
             sample),
        instance_(instance),
        variables_(instance.points.variables()),
        length_(instance.polynomial.support().degrees()[0] + 1),
        // Enough that the midpoint's error is far below the bound on ours.
        precision_(instance.domain.bits + 16 +
                   std::bit_width(instance.polynomial.terms())),
        coefficients_(Import(instance.polynomial.coefficients())),
        coordinates_(Import(SampledCoordinates(instance, sample))),
        powers_(Zeros(variables_ * length_)),
        sums_(Zeros(variables_ * length_)),
        values_(Zeros(sample)) {}
  ~ArbCall() override {
    for (Vector* balls :
         {&coefficients_, &coordinates_, &powers_, &sums_, &values_}) {
      for (Ball& ball : *balls) Arb::kClear(&ball);
    }
  }

  void Run() override {
    for (size_t i = 0; i < points(); ++i) {
      const Ball* point = &coordinates_[i * variables_];
      if (variables_ == 1) {
        Arb::kRectangular(&values_[i], coefficients_.data(), length_, point,
                          precision_);
        continue;
      }
      for (size_t j = 0; j < variables_; ++j) {
        Arb::kPowers(&powers_[j * length_], point + j, length_, precision_);
      }
      Sum(0, absl::MakeConstSpan(coefficients_), &values_[i]);
    }
  }

  bool Agrees(size_t point) const override {
    constexpr double kMidpointError = 1.0 / 64;
    return Arb::Distance(&values_[point], instance_.values[point],
                         instance_.domain.bits) < 1 + kMidpointError;
  }

 private:
  using Ball = typename Arb::Ball;
  using Vector = std::vector<Ball>;

  static Vector Zeros(size_t count) {
    Vector balls(count);
    for (Ball& ball : balls) Arb::kInit(&ball);
    return balls;
  }

  Vector Import(absl::Span<const typename Domain::Coefficient> numbers) const {
    Vector balls = Zeros(numbers.size());
    for (size_t i = 0; i < numbers.size(); ++i) {
      Arb::Set(&balls[i], ToDyadic(numbers[i], instance_.domain.bits));
    }
    return balls;
  }

  // The value of a block of coefficients in the variables from `variable` on.
  void Sum(size_t variable, absl::Span<const Ball> block, Ball* sum) {
    const Ball* terms = block.data();
    if (const size_t step = block.size() / length_; step > 1) {
      Ball* inner = &sums_[variable * length_];
      for (size_t i = 0; i < length_; ++i) {
        Sum(variable + 1, block.subspan(i * step, step), inner + i);
      }
      terms = inner;
    }
    Arb::kDot(sum, nullptr, 0, terms, 1, &powers_[variable * length_], 1,
              length_, precision_);
  }

  const Instance<Domain>& instance_;
  size_t variables_, length_;
  int64_t precision_;
  Vector coefficients_, coordinates_, powers_, sums_, values_;
};

}  // namespace mme::bench

#endif  // MME_BENCH_WORKLOADS_ARB_CALL_H_
