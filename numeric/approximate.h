// Evaluation over the reals and the complex numbers, with a proven error.
//
//   auto f = mme::Polynomial<mme::Real>::FromTerms(1, {{1, {2}}, {-2, {0}}});
//   auto points = mme::PointSet<mme::Real>::FromRows(1, {{1.5}, {mme::Pi()}});
//   auto near = mme::Evaluate(mme::Reals{.bits = 100}, *f, *points);
//   auto leading = mme::Evaluate(mme::RealDigits{.digits = 30}, *f, *points);
//
// Coefficients and points may have any size. A call fails as kResourceExhausted
// if the precision that they need does not fit. The last bits of a value may
// depend on the method, on the other points of its batch and on a prepared
// polynomial's earlier batches, but never on the threads. The methods are
// `horner`, `bilinear`, `program`, `patches`, `grid` and `ghhks`;
// docs/internals/error-bounds.md has the proofs.

#ifndef MME_NUMERIC_APPROXIMATE_H_
#define MME_NUMERIC_APPROXIMATE_H_

#include <complex>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/evaluate.h"  // IWYU pragma: export
#include "base/number.h"    // IWYU pragma: export
#include "oracles/real.h"   // IWYU pragma: export

namespace mme {

// Each value is within 2^-bits of the truth, for `bits` from -2^27 to 2^27.
struct Reals {
  using Coefficient = Real;
  using Coordinate = Real;
  using Value = Dyadic;

  int64_t bits = 53;
};

// The same, with the error measured by its modulus.
struct Complexes {
  using Coefficient = Complex<Real>;
  using Coordinate = Complex<Real>;
  using Value = Complex<Dyadic>;

  int64_t bits = 53;
};

// Each value has a relative error below 10^(1 - digits) / 4, so that it stays
// below 10^(1 - digits) when rounded to `digits` significant digits. A true
// zero is exactly zero. Only the points that need more precision get it.
//
// Rational input is decided exactly, if its denominators at the polynomial's
// degree have under kMaxRealBits bits. Otherwise a zero may be impossible to
// tell from a tiny value. Once kSeparationBits more bits do not show it, the
// call fails at that point as kResourceExhausted, and gives the bound on the
// value that it reached.
struct RealDigits {
  using Coefficient = Real;
  using Coordinate = Real;
  using Value = Dyadic;

  int64_t digits = 15;  // From 1 to 2^25.
};

// The same, relative to the value's modulus. A part that is smaller than the
// error may come out as zero.
struct ComplexDigits {
  using Coefficient = Complex<Real>;
  using Coordinate = Complex<Real>;
  using Value = Complex<Dyadic>;

  int64_t digits = 15;  // From 1 to 2^25.
};

// Each value is the double nearest to the truth, with ties to even; one that is
// too large is infinite. Zeros and ties are decided as RealDigits decides
// zeros. numeric/doubles.h has calls on plain arrays.
struct Doubles {
  using Coefficient = Real;
  using Coordinate = Real;
  using Value = double;
};

// The same for the real and the imaginary part, each on its own.
struct ComplexDoubles {
  using Coefficient = Complex<Real>;
  using Coordinate = Complex<Real>;
  using Value = std::complex<double>;
};

namespace numeric_internal {

// The DomainTraits of the six domains above.
template <typename Domain>
struct ApproximateTraits {
  using Coordinate = typename Domain::Coordinate;

  static absl::Status Check(const Domain& domain);
  static std::vector<base_internal::Method<Domain>> Methods(
      const Domain& domain);
  static absl::StatusOr<std::vector<Coordinate>> Powers(
      const Domain& domain, const Coordinate& base, uint64_t first,
      size_t count, const base_internal::Context& context);
};

}  // namespace numeric_internal

template <>
struct base_internal::DomainTraits<Reals>
    : numeric_internal::ApproximateTraits<Reals> {};
template <>
struct base_internal::DomainTraits<Complexes>
    : numeric_internal::ApproximateTraits<Complexes> {};
template <>
struct base_internal::DomainTraits<RealDigits>
    : numeric_internal::ApproximateTraits<RealDigits> {};
template <>
struct base_internal::DomainTraits<ComplexDigits>
    : numeric_internal::ApproximateTraits<ComplexDigits> {};
template <>
struct base_internal::DomainTraits<Doubles>
    : numeric_internal::ApproximateTraits<Doubles> {};
template <>
struct base_internal::DomainTraits<ComplexDoubles>
    : numeric_internal::ApproximateTraits<ComplexDoubles> {};

}  // namespace mme

#endif  // MME_NUMERIC_APPROXIMATE_H_
