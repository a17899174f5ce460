// Exact evaluation over the integers, the rationals and the Gaussian rationals.
//
//   // x^2 y + 1/3 at (1/2, 3)
//   auto f = mme::Polynomial<mme::Rational>::FromTerms(
//       2, {{1, {2, 1}}, {mme::Rational(1, 3), {0, 0}}});
//   auto at = mme::PointSet<mme::Rational>::FromRows(
//       2, {{mme::Rational(1, 2), 3}});
//   auto values = mme::Evaluate(mme::Rationals{}, *f, *at);  // 13/12
//
// The methods are `horner` on GMP, `ghhks`, and under the name of each method
// of the prime fields, the reduction to that method modulo word primes.
//
// No bound on the values is needed. A caller who knows one may set
// `output_bits` to S, which promises that every numerator and denominator is
// below 2^S in absolute value; that saves work where terms cancel. A false
// promise fails as kOutOfRange, naming the point. 0 promises nothing.

#ifndef MME_NUMERIC_EXACT_H_
#define MME_NUMERIC_EXACT_H_

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/evaluate.h"  // IWYU pragma: export
#include "base/number.h"    // IWYU pragma: export

namespace mme {

// Use it by one of the three names below.
template <typename Number>
struct Exact {
  static_assert(
      std::is_same_v<Number, Integer> || std::is_same_v<Number, Rational> ||
          std::is_same_v<Number, GaussianRational>,
      "the exact domains are Integers, Rationals and GaussianRationals");

  using Coefficient = Number;
  using Coordinate = Number;
  using Value = Number;

  int64_t output_bits = 0;  // The promise above. It cannot be negative.
};

using Integers = Exact<Integer>;
using Rationals = Exact<Rational>;
using GaussianRationals = Exact<GaussianRational>;

// Not for users.
template <typename Number>
struct base_internal::DomainTraits<Exact<Number>> {
  static absl::Status Check(const Exact<Number>& domain);
  static std::vector<Method<Exact<Number>>> Methods(
      const Exact<Number>& domain);
  static absl::StatusOr<std::vector<Number>> Powers(const Exact<Number>& domain,
                                                    const Number& base,
                                                    uint64_t first,
                                                    size_t count,
                                                    const Context& context);
};

}  // namespace mme

#endif  // MME_NUMERIC_EXACT_H_
