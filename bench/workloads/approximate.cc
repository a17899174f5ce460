// Problems over R and C, beside Arb.

#include "numeric/approximate.h"

#include <mpfr.h>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numbers>
#include <random>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "base/number.h"
#include "bench/harness/typed_problem.h"
#include "bench/harness/workload.h"
#include "bench/workloads/arb_call.h"
#include "bench/workloads/big_numbers.h"
#include "oracles/functions.h"
#include "oracles/real.h"

namespace mme::bench {
namespace {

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
