// Problems over R and C, beside Arb.

#include "numeric/approximate.h"

#include <acb.h>
#include <acb_poly.h>
#include <arb.h>
#include <arb_poly.h>
#include <mpfr.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numbers>
#include <random>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/number.h"
#include "bench/harness/typed_problem.h"
#include "bench/harness/workload.h"
#include "bench/workloads/big_numbers.h"
#include "oracles/functions.h"
#include "oracles/real.h"

namespace mme::bench {
namespace {

constexpr int64_t kDoubleBits = 53;

// Exact for the inputs made here, but for the last bits of a tiny double.
Dyadic ToDyadic(const Real& x, int64_t bits) {
  return {x.Approximate(bits + 64).value(), -(bits + 64)};
}
Complex<Dyadic> ToDyadic(const Complex<Real>& z, int64_t bits) {
  return {ToDyadic(z.real, bits), ToDyadic(z.imag, bits)};
}

// With as many digits as tell numbers of `bits` bits apart: 17 for a double.
std::string Decimal(const Dyadic& x, int64_t bits) {
  const int digits = static_cast<int>(mpfr_get_str_ndigits(10, bits));
  mpfr_t number;
  mpfr_init2(number, bits);
  mpfr_set_z_2exp(number, Gmp(x.mantissa), x.exponent, MPFR_RNDN);
  std::string text(digits + 32, '\0');
  text.resize(mpfr_snprintf(text.data(), text.size(), "%.*Rg", digits, number));
  mpfr_clear(number);
  return text;
}
std::string Decimal(const Complex<Dyadic>& z, int64_t bits) {
  return absl::StrCat(Decimal(z.real, bits), z.imag.mantissa < 0 ? "" : "+",
                      Decimal(z.imag, bits), "*I");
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

template <typename Domain>
class ApproximateProblem final : public TypedProblem<Domain> {
 public:
  using TypedProblem<Domain>::TypedProblem;

  std::unique_ptr<Peer> Call(size_t sample) const override {
    return std::make_unique<ArbCall<Domain>>(this->instance(), sample);
  }

  std::vector<std::string> DomainFlags() const override {
    return {"--bits", absl::StrCat(this->instance().domain.bits)};
  }

 private:
  std::string Text(const typename Domain::Coefficient& x) const override {
    const int64_t bits = this->instance().domain.bits;
    return Decimal(ToDyadic(x, bits), bits);
  }
};

// Uniform in (-1, 1), with `bits` bits.
Real RandomFraction(int64_t bits, std::mt19937_64& random) {
  const Dyadic fraction = {RandomSignedBits(bits, random), -bits};
  return bits <= kDoubleBits ? Real(ToDouble(fraction)) : Real(fraction);
}

// The point of the unit circle at a uniform angle, with `bits` bits.
Complex<Real> RandomOnCircle(int64_t bits, std::mt19937_64& random) {
  const double angle = std::uniform_real_distribution(-std::numbers::pi,
                                                      std::numbers::pi)(random);
  if (bits <= kDoubleBits) return {std::cos(angle), std::sin(angle)};
  const auto rounded = [&](const Real& x) {
    return Real(Dyadic{x.Approximate(bits).value(), -bits});
  };
  return {rounded(Cos(Real(angle)).value()), rounded(Sin(Real(angle)).value())};
}

auto RealsWith(int64_t bits) {
  return [bits](const Shape& shape) {
    std::mt19937_64 random;
    return std::make_unique<ApproximateProblem<Reals>>(RandomInstance(
        Reals{bits}, shape, [&] { return RandomFraction(bits, random); },
        [&] { return RandomOnCircle(bits, random).real; }));
  };
}

auto ComplexesWith(int64_t bits) {
  return [bits](const Shape& shape) {
    std::mt19937_64 random;
    const auto coefficient = [&] {
      return Complex<Real>{RandomFraction(bits, random),
                           RandomFraction(bits, random)};
    };
    return std::make_unique<ApproximateProblem<Complexes>>(
        RandomInstance(Complexes{bits}, shape, coefficient,
                       [&] { return RandomOnCircle(bits, random); }));
  };
}

std::vector<Workload> ApproximateWorkloads() {
  return {
      {"real-53", RealsWith(53), {3, 32, 1 << 15}, 32, 120},
      {"real-256", RealsWith(256), {2, 128, 1 << 14}, 32, 30},
      {"real-4096", RealsWith(4096), {2, 64, 1 << 10}, 8, 10},
      {"complex-53", ComplexesWith(53), {2, 128, 1 << 14}, 32, 110},
      {"real-large", RealsWith(53), {2, 1024, 1 << 20}, 8, 10'000},
      {"complex-univariate",
       ComplexesWith(53),
       {1, 1 << 18, 1 << 18},
       4,
       5'000},
  };
}

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) {
  return mme::bench::WorkloadMain(argc, argv,
                                  mme::bench::ApproximateWorkloads());
}
