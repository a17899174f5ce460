// The growth of sparse interpolation in each of the terms T, the degree D and
// the bounds C and H, as in section 4 of Huang and Gao. The black box is the
// evaluator, whose time is left out, and measured by the last study.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <limits>
#include <numeric>
#include <random>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "bench/growth/growth.h"
#include "bench/timing.h"
#include "interp/internal/alphabet.h"
#include "interp/interpolate.h"
#include "numeric/numeric.h"

namespace mme::bench {
namespace {

struct SparseShape {
  size_t variables = 1;
  int64_t terms = 1000;
  int64_t degree = 100000;
  int64_t size = 100;
  int64_t max_denominator = 100;
};

// Has exactly the shape's terms and total degree.
Polynomial<Rational> DrawPolynomial(const SparseShape& shape, uint64_t seed) {
  std::mt19937_64 random(seed);
  std::set<std::vector<uint64_t>> monomials;
  while (std::ssize(monomials) < shape.terms) {
    std::vector<uint64_t> exponents(shape.variables);
    for (uint64_t& cut : exponents) cut = random() % (shape.degree + 1);
    std::ranges::sort(exponents);
    if (monomials.empty()) exponents.back() = shape.degree;
    std::adjacent_difference(exponents.begin(), exponents.end(),
                             exponents.begin());
    monomials.insert(exponents);
  }
  PolynomialBuilder<Rational> sum(shape.variables);
  for (const std::vector<uint64_t>& exponents : monomials) {
    const Integer bottom = 1 + random() % shape.max_denominator;
    Integer top = 1 + random() % shape.size * bottom + random() % bottom;
    if (random() % 2 == 0) top = -top;
    sum.AddExponents(Rational(top, bottom), exponents);
  }
  return *std::move(sum).Build();
}

// The evaluator, on one thread.
absl::StatusOr<Rational> ValueAt(const Polynomial<Rational>& f,
                                 absl::Span<const Integer> point) {
  MME_ASSIGN_OR_RETURN(
      const auto at,
      PointSet<Rational>::List(point.size(), 1, {point.begin(), point.end()}));
  MME_ASSIGN_OR_RETURN(auto values,
                       Evaluate(Rationals{}, f, at, {.threads = 1}));
  return std::move(values[0]);
}

absl::StatusOr<Rational> SumTermByTerm(const Polynomial<Rational>& f,
                                       absl::Span<const Integer> point) {
  Rational sum = 0;
  f.support().ForEachTerm([&](size_t term, Monomial monomial) {
    Integer product = 1;
    for (const auto [i, exponent] : monomial)
      product *= pow(point[i], exponent);
    sum += f.coefficients()[term] * product;
  });
  return sum;
}

// The mean over three random polynomials.
absl::StatusOr<double> TimeInterpolation(const SparseShape& shape,
                                         InterpolationOptions options) {
  constexpr int kPolynomials = 3;
  double seconds = 0;
  for (int seed = 0; seed < kPolynomials; ++seed) {
    const Polynomial<Rational> f = DrawPolynomial(shape, seed);
    const auto box = [&](absl::Span<const Integer> point) {
      absl::StatusOr<Rational> value;
      seconds -= Seconds([&] { value = ValueAt(f, point); });
      return value;
    };
    options.seed = seed;
    absl::StatusOr<Polynomial<Rational>> found;
    const double whole = Seconds([&] {
      found = Interpolate(box,
                          {.variables = shape.variables,
                           .max_coefficient = shape.size,
                           .max_denominator = shape.max_denominator,
                           .max_degree = shape.degree,
                           .max_terms = shape.terms},
                          options);
    });
    seconds += whole;
    MME_RETURN_IF_ERROR(found.status());
    if (*found != f) return absl::InternalError("the polynomial is wrong");
  }
  return seconds / kPolynomials;
}

// Interpolation as one field of `shape` varies.
Series Varying(std::string name, SparseShape shape,
               int64_t SparseShape::* field, std::vector<int64_t> values,
               const InterpolationOptions& options = {}) {
  return {std::move(name), std::move(values),
          [=](int64_t value) mutable -> absl::StatusOr<Sample> {
            shape.*field = value;
            MME_ASSIGN_OR_RETURN(const double seconds,
                                 TimeInterpolation(shape, options));
            return Sample{static_cast<double>(value), seconds};
          }};
}

// Reading alone, for a dense polynomial.
Series Reading(std::string name, uint64_t peeled_digits, int64_t most_terms) {
  return {std::move(name), Doublings(1 << 10, most_terms),
          [=](int64_t terms) -> absl::StatusOr<Sample> {
            const SparseShape shape{.terms = terms, .degree = terms - 1};
            const auto alphabet = interp_internal::Alphabet::Bounded(
                shape.size, shape.max_denominator);
            const Integer base = Integer(1) << alphabet.radix().bits;
            MME_ASSIGN_OR_RETURN(const Rational value,
                                 ValueAt(DrawPolynomial(shape, 0), {base}));
            MME_ASSIGN_OR_RETURN(const auto context,
                                 base_internal::Context::Create({}));
            bool found = false;
            const double seconds = Seconds([&] {
              const auto digits = alphabet.Read(value, context, peeled_digits);
              found = digits.ok() && *digits && std::ssize(**digits) == terms;
            });
            if (!found) return absl::InternalError("the polynomial is wrong");
            return Sample{static_cast<double>(terms), seconds};
          }};
}

// One value, at coordinates like those of a substitution, or at odd ones.
Series Evaluating(std::string name, const SparseShape& shape, bool odd,
                  decltype(ValueAt)* evaluate) {
  return {std::move(name),
          {1 << 14, 1 << 16, 1 << 18, 1 << 20},
          [=](int64_t bits) -> absl::StatusOr<Sample> {
            const Polynomial<Rational> f = DrawPolynomial(shape, 0);
            std::vector<Integer> point;
            for (const int marker : {2, 3, 5}) {
              const Integer x = Integer(marker) << bits;
              point.push_back(odd ? Integer(x / 7 | 1) : x);
            }
            absl::Status status;
            const double seconds =
                Seconds([&] { status = evaluate(f, point).status(); });
            MME_RETURN_IF_ERROR(status);
            return Sample{static_cast<double>(bits), seconds};
          }};
}

std::vector<Study> InterpolationStudies() {
  const std::vector<int64_t> bounds = {100, 10000, 1000000, 100000000};
  const SparseShape shorter{.degree = 20000};
  const SparseShape three{.variables = 3, .terms = 30, .degree = 20};
  const SparseShape ten{.variables = 10, .terms = 30, .degree = 20};
  const auto several = [&](int64_t SparseShape::* field,
                           const std::vector<int64_t>& values) {
    return std::vector<Series>{Varying("3 variables", three, field, values),
                               Varying("3, full-size primes", three, field,
                                       values, {.small_primes_first = false}),
                               Varying("3, deterministic", three, field, values,
                                       {.deterministic = true}),
                               Varying("10 variables", ten, field, values)};
  };
  return {
      {"interp-terms",
       "One variable: D = 100,000, C = H = 100",
       "T",
       {Varying("mme", {}, &SparseShape::terms, {250, 1000, 4000, 16000})}},
      {"interp-degree",
       "One variable: T = 1,000, C = H = 100",
       "D",
       {Varying("mme", {}, &SparseShape::degree,
                {6250, 25000, 100000, 400000})}},
      {"interp-coefficients",
       "One variable: T = 1,000, D = 20,000",
       "C or H, the other 100",
       {Varying("C", shorter, &SparseShape::size, bounds),
        Varying("H", shorter, &SparseShape::max_denominator, bounds)}},
      {"interp-dense",
       "Reading a dense polynomial: C = H = 100",
       "T",
       {Reading("splitting", interp_internal::kPeeledDigits, 1 << 18),
        Reading("peeling", std::numeric_limits<uint64_t>::max(), 1 << 15)}},
      {"interp-several-terms", "Several variables: D = 20, C = H = 100", "T",
       several(&SparseShape::terms, {15, 30, 60, 120})},
      {"interp-several-degree", "Several variables: T = 30, C = H = 100", "D",
       several(&SparseShape::degree, {5, 10, 20, 40})},
      {"interp-box",
       "One value: 3 variables, T = 30, D = 20",
       "coordinate bits",
       {Evaluating("mme, substitution", three, false, ValueAt),
        Evaluating("GMP, substitution", three, false, SumTermByTerm),
        Evaluating("mme, odd", three, true, ValueAt),
        Evaluating("GMP, odd", three, true, SumTermByTerm)}},
  };
}

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) {
  return mme::bench::GrowthMain(argc, argv, mme::bench::InterpolationStudies());
}
