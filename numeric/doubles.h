// From arrays of doubles to correctly rounded doubles.
//
//   // x^2 - 2 x y + y^2 at (1.000001, 1) and (5, 2)
//   auto f = mme::Polynomial<double>::FromTerms(
//       2, {{1, {2, 0}}, {-2, {1, 1}}, {1, {0, 2}}});
//   auto values = mme::EvaluateDoubles(*f, {1.000001, 1, 5, 2});
//
// Each double stands for its exact value, and each result is the double nearest
// to the exact answer, with ties to even. So it is the same for every method
// and processor. A point needs no big number unless its terms cancel or are
// very large. Sum repeated monomials as Reals: PolynomialBuilder<double>
// rounds.

#ifndef MME_NUMERIC_DOUBLES_H_
#define MME_NUMERIC_DOUBLES_H_

#include <complex>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "numeric/approximate.h"  // IWYU pragma: export

namespace mme {

// Lets polynomials have complex doubles as coefficients.
template <>
inline bool IsZero(const std::complex<double>& value) {
  return IsZero(value.real()) && IsZero(value.imag());
}

// The values at the points, whose coordinates come one point after another.
// Fails on a NaN or an infinity, if the coordinates do not make whole points,
// and for a polynomial in no variables. Costs about what Reals{.bits = 64}
// does.
absl::StatusOr<std::vector<double>> EvaluateDoubles(
    const Polynomial<double>& polynomial, absl::Span<const double> points,
    const Options& options = {});
absl::StatusOr<std::vector<std::complex<double>>> EvaluateDoubles(
    const Polynomial<std::complex<double>>& polynomial,
    absl::Span<const std::complex<double>> points, const Options& options = {});

// For many batches of points. Fails on a wrong option; takes linear time.
absl::StatusOr<PreparedPolynomial<Doubles>> PrepareDoubles(
    const Polynomial<double>& polynomial, const Options& options = {});
absl::StatusOr<PreparedPolynomial<ComplexDoubles>> PrepareDoubles(
    const Polynomial<std::complex<double>>& polynomial,
    const Options& options = {});

// As above, for a prepared polynomial or system.
absl::StatusOr<std::vector<double>> EvaluateDoubles(
    const PreparedPolynomial<Doubles>& prepared,
    absl::Span<const double> points);
absl::StatusOr<std::vector<std::complex<double>>> EvaluateDoubles(
    const PreparedPolynomial<ComplexDoubles>& prepared,
    absl::Span<const std::complex<double>> points);

}  // namespace mme

#endif  // MME_NUMERIC_DOUBLES_H_
