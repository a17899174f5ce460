// Recovers a sparse polynomial from a black box that gives its exact values
// (Huang and Gao, "Sparse Polynomial Interpolation with Finitely Many Values
// for the Coefficients").
//
//   const auto box = [](absl::Span<const mme::Integer> x) {
//     return mme::Rational((x[0] + x[1]) * (x[0] - x[1]));
//   };
//   auto f = mme::Interpolate(box, {.variables = 2,
//                                   .max_coefficient = 10,
//                                   .max_degree = 5,
//                                   .max_terms = 4});  // x^2 - y^2

#ifndef MME_INTERP_INTERPOLATE_H_
#define MME_INTERP_INTERPOLATE_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/number.h"      // IWYU pragma: export
#include "base/polynomial.h"  // IWYU pragma: export

namespace mme {

// Gives the value at a point, whose coordinates may have millions of bits. It
// runs on the calling thread.
template <typename Number>
using BlackBox =
    std::function<absl::StatusOr<Number>(absl::Span<const Integer> point)>;

// What the caller knows about the polynomial.
struct InterpolationBounds {
  size_t variables = 1;

  // On each coefficient's absolute value, and on its denominator. They hold for
  // each part of a Gaussian rational.
  Rational max_coefficient = 0;
  Integer max_denominator = 1;

  // In place of those two: all the values that a nonzero coefficient may take.
  std::vector<GaussianRational> coefficients = {};

  // On the total degree and the number of terms. One variable needs neither.
  std::optional<uint64_t> max_degree = std::nullopt;
  std::optional<uint64_t> max_terms = std::nullopt;
};

struct InterpolationOptions {
  // For several variables: Algorithm 3.4, which never fails or errs under true
  // bounds, in place of the much faster Algorithm 3.8.
  bool deterministic = false;

  // The same seed asks the same points. The default is a fresh seed, or 0 if
  // `deterministic` is set.
  std::optional<uint64_t> seed = std::nullopt;

  // How many primes of its full size Algorithm 3.8 tries, each of which works
  // with probability at least 1/2, and whether it tries smaller ones before.
  int attempts = 10;
  bool small_primes_first = true;

  // At how many random points the result is checked. 0 means 2, and up to 32
  // where values are short: a box such as floor(x/3) often passes a few.
  int checks = 0;

  // In bytes. 0 means most of what the process may still use.
  uint64_t max_memory = 0;

  // Once it returns true, the call fails as cancelled.
  std::function<bool()> cancelled = nullptr;
};

// The polynomial that `box` computes, checked against the box at fresh
// random points.
//
// Fails as kOutOfRange if the box is no polynomial within the bounds, or if all
// attempts were unlucky; as kResourceExhausted, before the box is asked, if the
// bounds allow a value too large for the memory; as kInvalidArgument if they
// make no sense; and with any failure of the box.
//
// One variable takes one value of about D log(C H^2) bits, for degree D and the
// bounds C and H on the coefficients. T terms in n variables take a few values
// of at most O(n T^2 D log D (D log n + log(C H^2))) bits. The time is nearly
// linear in the size of the values.
absl::StatusOr<Polynomial<Rational>> Interpolate(
    const BlackBox<Rational>& box, const InterpolationBounds& bounds,
    const InterpolationOptions& options = {});

// The same over the Gaussian rationals.
absl::StatusOr<Polynomial<GaussianRational>> InterpolateGaussian(
    const BlackBox<GaussianRational>& box, const InterpolationBounds& bounds,
    const InterpolationOptions& options = {});

}  // namespace mme

#endif  // MME_INTERP_INTERPOLATE_H_
