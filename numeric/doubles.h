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
// huge or tiny. Sum repeated monomials as Reals: PolynomialBuilder<double>
// rounds. PreparedDoubles is the fastest way, and also takes formulas.

#ifndef MME_NUMERIC_DOUBLES_H_
#define MME_NUMERIC_DOUBLES_H_

#include <complex>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "numeric/approximate.h"  // IWYU pragma: export

namespace mme {

// Lets polynomials have complex doubles as coefficients.
template <>
inline bool IsZero(const std::complex<double>& value) {
  return IsZero(value.real()) && IsZero(value.imag());
}

struct DoublesOptions {
  // Plain double arithmetic in place of correct rounding.
  // docs/internals/doubles.md has its error bound. The last bits may depend on
  // the vector path.
  bool fast = false;
  Options options = {};
};

// Polynomials or formulas for many calls on arrays of T, which is double or
// std::complex<double>. A call allocates nothing for each number. Copies share
// their work, and any number of threads may use one at once.
//
//   auto x = mme::Formula<mme::Real>::Variable(0);
//   auto f = mme::PreparedDoubles<double>::Create({x * x / 3, 1 / (x - 1)});
//   double values[4];
//   absl::Status status = f->Evaluate({0.5, 1}, absl::MakeSpan(values));
template <typename T>
class PreparedDoubles {
 public:
  using Coefficient =
      std::conditional_t<std::is_same_v<T, double>, Real, Complex<Real>>;

  // One variable's coordinates: that of point i is data[i * stride].
  struct Column {
    const T* data;
    ptrdiff_t stride = 1;
  };

  // Each fails on a wrong option or an empty system, and takes linear time.
  // `fast` takes no other method than `program`.
  static absl::StatusOr<PreparedDoubles> Create(
      const std::vector<Formula<Coefficient>>& system,
      const DoublesOptions& options = {});
  static absl::StatusOr<PreparedDoubles> FromPolynomials(
      const std::vector<Polynomial<T>>& system,
      const DoublesOptions& options = {});

  size_t variables() const;
  size_t formulas() const;

  // Sets values[i * n + j] to formula j of n at point i, whose coordinates are
  // row i. A value is NaN at its poles, and where any coordinate of the point
  // is NaN or infinite. Fails if the sizes do not match or the arrays overlap,
  // and as the domain Doubles does; the values are then unspecified.
  absl::Status Evaluate(absl::Span<const T> rows, absl::Span<T> values) const;

  // The same with a column for each variable, of values.size() / n points.
  absl::Status EvaluateColumns(absl::Span<const Column> columns,
                               absl::Span<T> values) const;

 private:
  class State;

  explicit PreparedDoubles(std::shared_ptr<const State> state)
      : state_(std::move(state)) {}

  std::shared_ptr<const State> state_;
};

// The values at the points, whose coordinates come one point after another.
// Fails on a NaN or an infinity, if the coordinates do not make whole points,
// and for a polynomial in no variables. Costs what PreparedDoubles does.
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
