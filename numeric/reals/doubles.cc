// The calls on arrays of doubles, through the domains of approximate.h.

#include "numeric/doubles.h"

#include <complex>
#include <cstddef>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/guard.h"
#include "base/internal/status_macros.h"
#include "numeric/approximate.h"
#include "oracles/real.h"

namespace mme {
namespace {

// A Real holds a double inline.
Real AsReal(double x) { return x; }
Complex<Real> AsReal(std::complex<double> z) { return {z.real(), z.imag()}; }

template <typename Domain, typename T>
absl::StatusOr<PreparedPolynomial<Domain>> PrepareIn(
    const Polynomial<T>& polynomial, const Options& options) {
  return base_internal::Guarded([&] {
    return Prepare(Domain{}, polynomial.Map([](T c) { return AsReal(c); }),
                   options);
  });
}

template <typename Domain, typename T>
absl::StatusOr<std::vector<T>> EvaluateArray(
    const PreparedPolynomial<Domain>& prepared, absl::Span<const T> points) {
  const size_t variables = prepared.variables();
  if (variables == 0 || points.size() % variables != 0) {
    return absl::InvalidArgumentError(
        absl::StrCat(points.size(), " coordinates do not make whole points in ",
                     variables, " variables"));
  }
  return base_internal::Guarded([&] {
    std::vector<typename Domain::Coordinate> coordinates;
    coordinates.reserve(points.size());
    for (const T x : points) coordinates.push_back(AsReal(x));
    return prepared.Evaluate(*PointsIn<Domain>::List(
        variables, points.size() / variables, std::move(coordinates)));
  });
}

}  // namespace

absl::StatusOr<PreparedPolynomial<Doubles>> PrepareDoubles(
    const Polynomial<double>& polynomial, const Options& options) {
  return PrepareIn<Doubles>(polynomial, options);
}

absl::StatusOr<PreparedPolynomial<ComplexDoubles>> PrepareDoubles(
    const Polynomial<std::complex<double>>& polynomial,
    const Options& options) {
  return PrepareIn<ComplexDoubles>(polynomial, options);
}

absl::StatusOr<std::vector<double>> EvaluateDoubles(
    const PreparedPolynomial<Doubles>& prepared,
    absl::Span<const double> points) {
  return EvaluateArray(prepared, points);
}

absl::StatusOr<std::vector<std::complex<double>>> EvaluateDoubles(
    const PreparedPolynomial<ComplexDoubles>& prepared,
    absl::Span<const std::complex<double>> points) {
  return EvaluateArray(prepared, points);
}

absl::StatusOr<std::vector<double>> EvaluateDoubles(
    const Polynomial<double>& polynomial, absl::Span<const double> points,
    const Options& options) {
  MME_ASSIGN_OR_RETURN(const auto prepared,
                       PrepareDoubles(polynomial, options));
  return EvaluateArray(prepared, points);
}

absl::StatusOr<std::vector<std::complex<double>>> EvaluateDoubles(
    const Polynomial<std::complex<double>>& polynomial,
    absl::Span<const std::complex<double>> points, const Options& options) {
  MME_ASSIGN_OR_RETURN(const auto prepared,
                       PrepareDoubles(polynomial, options));
  return EvaluateArray(prepared, points);
}

}  // namespace mme
