// The error bound. Let a and b approximate u = x^floor(n/2) and x within 2^-t
// in each part, so within d = sqrt(2) / 2^t in modulus. As |u|, |x| <= 1,
//
//   n even, t = k + 3:  |a^2 - u^2|     < (1 + d)^2 - 1 < 4 / 2^t = 2^-k / 2,
//   n odd,  t = k + 4:  |a^2 b - u^2 x| < (1 + d)^3 - 1 < 8 / 2^t = 2^-k / 2.
//
// Rounding each part to the nearest multiple of 2^-k adds at most 2^-k / 2. The
// paper's floor brackets must be read as that rounding.

#include "oracles/powering.h"

#include <gmp.h>

#include <cstdint>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/complex.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "oracles/internal/exact.h"
#include "oracles/real.h"

namespace mme {
namespace {

using GaussianInteger = Complex<Integer>;

// Asks the oracle, and fails if the answer proves that |z| > 1.
absl::StatusOr<GaussianInteger> AskInDisc(const Complex<Real>& z, int64_t k) {
  GaussianInteger b;
  MME_RETURN_IF_ERROR(z.real.Approximate(k, b.real));
  MME_RETURN_IF_ERROR(z.imag.Approximate(k, b.imag));
  // A nonzero part of b is less than 1 from that of z * 2^k.
  Integer least_norm = 0;
  for (const Integer* part : {&b.real, &b.imag}) {
    if (*part == 0) continue;
    const Integer least = abs(*part) - 1;
    least_norm += least * least;
  }
  if (BitLength(least_norm) > 2 * k) {
    return absl::InvalidArgumentError(
        "powering by oracle needs a number of size at most 1");
  }
  return b;
}

// The nearest Gaussian integer to z / 2^shift, for shift > 0.
GaussianInteger RoundedShift(GaussianInteger z, int64_t shift) {
  for (mpz_ptr part : {Gmp(z.real), Gmp(z.imag)}) {
    mpz_fdiv_q_2exp(part, part, shift - 1);
    mpz_cdiv_q_2exp(part, part, 1);
  }
  return z;
}

absl::StatusOr<GaussianInteger> PositivePower(const Complex<Real>& z,
                                              uint64_t n, int64_t k) {
  if (n == 1) return AskInDisc(z, k);
  if (n % 2 == 0) {
    const int64_t t = k + 3;
    MME_ASSIGN_OR_RETURN(const GaussianInteger a, PositivePower(z, n / 2, t));
    return RoundedShift(a * a, 2 * t - k);
  }
  const int64_t t = k + 4;
  MME_ASSIGN_OR_RETURN(const GaussianInteger b, AskInDisc(z, t));
  MME_ASSIGN_OR_RETURN(const GaussianInteger a, PositivePower(z, n / 2, t));
  return RoundedShift(a * a * b, 3 * t - k);
}

Real PartOracle(const Complex<Real>& z, uint64_t exponent,
                Integer GaussianInteger::* part) {
  return Real::FromOracle([=](int64_t k) -> absl::StatusOr<Integer> {
    MME_ASSIGN_OR_RETURN(GaussianInteger r, ApproximatePower(z, exponent, k));
    return std::move(r.*part);
  });
}

}  // namespace

absl::StatusOr<Complex<Integer>> ApproximatePower(const Complex<Real>& z,
                                                  uint64_t exponent,
                                                  int64_t k) {
  if (k < 0) {
    return absl::InvalidArgumentError(
        absl::StrCat("the precision must not be negative, but is ", k));
  }
  if (k > kMaxRealBits) return oracles_internal::TooManyBits();
  if (exponent > 0) return PositivePower(z, exponent, k);
  MME_RETURN_IF_ERROR(AskInDisc(z, 0).status());
  return GaussianInteger{Integer(1) << k, 0};
}

// The zero imaginary parts cost nothing to multiply.
absl::StatusOr<Integer> ApproximatePower(const Real& x, uint64_t exponent,
                                         int64_t k) {
  MME_ASSIGN_OR_RETURN(GaussianInteger r,
                       ApproximatePower(Complex<Real>{x, 0}, exponent, k));
  return std::move(r.real);
}

Real PowerOracle(const Real& x, uint64_t exponent) {
  return PartOracle({x, 0}, exponent, &GaussianInteger::real);
}

Complex<Real> PowerOracle(const Complex<Real>& z, uint64_t exponent) {
  if (IsZero(z.imag)) return {PowerOracle(z.real, exponent), 0};
  return {PartOracle(z, exponent, &GaussianInteger::real),
          PartOracle(z, exponent, &GaussianInteger::imag)};
}

}  // namespace mme
