#include "formula/series.h"

#include <gmock/gmock.h>
#include <gmp.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <random>
#include <vector>

#include "absl/status/status.h"
#include "base/number.h"
#include "base/testing/status.h"
#include "formula/internal/circuit.h"
#include "formula/internal/graph.h"
#include "formula/internal/horner.h"

namespace mme::formula_internal {
namespace {

using enum PolynomialBasis;
using F = Formula<Rational>;
using Terms = Polynomial<Rational>;

constexpr PolynomialBasis kBases[] = {kMonomial, kChebyshev, kLegendre,
                                      kHermite,  kHermiteE,  kLaguerre};
constexpr auto kInvalid = absl::StatusCode::kInvalidArgument;
constexpr auto kTooLarge = absl::StatusCode::kResourceExhausted;

// p_0(x) to p_degree(x), by the three-term recurrences of the textbooks.
std::vector<Rational> ByRecurrence(PolynomialBasis basis, int degree,
                                   const Rational& x) {
  std::vector<Rational> p = {0, 1};
  for (int n = 0; n < degree; ++n) {
    const Rational& a = p[n + 1];
    const Rational& b = p[n];
    const Rational next[] = {x * a,
                             (n == 0 ? 1 : 2) * x * a - b,
                             ((2 * n + 1) * x * a - n * b) / (n + 1),
                             2 * x * a - 2 * n * b,
                             x * a - n * b,
                             ((2 * n + 1 - x) * a - n * b) / (n + 1)};
    p.push_back(next[static_cast<size_t>(basis)]);
  }
  return {p.begin() + 1, p.end()};
}

// The fraction modulo m, unless that is 0.
Rational Reduced(const Rational& x, const Integer& m) {
  if (m == 0) return x;
  Integer r = denominator(x);
  EXPECT_TRUE(mpz_invert(Gmp(r), Gmp(r), Gmp(m))) << "1/" << denominator(x);
  r *= numerator(x);
  mpz_mod(Gmp(r), Gmp(r), Gmp(m));
  return r;
}

// Takes the needed nodes one by one.
template <typename Value, typename Apply>
Value Interpret(const F& f, Apply apply) {
  const auto circuit = Unwrap(Access::CircuitOf(std::vector{f}));
  const Graph graph = Unwrap(InlineTerms(circuit.graph(), Scheme::kNested));
  std::vector<Value> values;
  for (const Node node : graph.nodes) {
    const Value a = node.has_left() ? values[node.left] : Value();
    const Value b = node.has_right() ? values[node.right] : Value();
    const Rational* number = node.is_number() ? circuit.Find(node) : nullptr;
    values.push_back(
        apply(node, a, b, number == nullptr ? Rational(node.right) : *number));
  }
  return values[graph.outputs[0]];
}

Rational ValueAt(const F& f, const std::vector<Rational>& point,
                 const Integer& modulus = 0) {
  const auto exact = [&](Node node, const Rational& a, const Rational& b,
                         const Rational& number) -> Rational {
    switch (node.op) {
      case Op::kVariable:
        return point[node.right];
      case Op::kNegate:
        return -a;
      case Op::kInvert:
        return 1 / a;
      case Op::kPower:
        return ByRecurrence(kMonomial, static_cast<int>(node.right), a).back();
      case Op::kAdd:
        return a + b;
      case Op::kSubtract:
        return a - b;
      case Op::kMultiply:
        return a * b;
      default:
        return number;
    }
  };
  return Interpret<Rational>(f, [&](const auto&... arguments) {
    return Reduced(exact(arguments...), modulus);
  });
}

F Lone(PolynomialBasis basis, uint64_t degree, const Integer& modulus = 0) {
  return Unwrap(Series(Unwrap(Terms::FromTerms(1, {{1, {degree}}})), {basis},
                       {}, modulus));
}

TEST(SeriesTest, EachPolynomialFollowsItsRecurrence) {
  for (const PolynomialBasis basis : kBases) {
    for (const Rational& x : {Rational(-5, 7), Rational(1), Rational(0)}) {
      const std::vector<Rational> expected = ByRecurrence(basis, 70, x);
      for (size_t n = 0; n < expected.size(); ++n) {
        ASSERT_EQ(ValueAt(Lone(basis, n), {x}), expected[n])
            << static_cast<int>(basis) << " of degree " << n << " at " << x;
      }
    }
  }
}

TEST(SeriesTest, ExistsInEveryCharacteristicThatItCan) {
  for (const PolynomialBasis basis : kBases) {
    const std::vector<Rational> expected = ByRecurrence(basis, 30, 11);
    for (const int modulus : {2, 3, 7, 12, 29, 31, 45, 1000003}) {
      for (int n = 0; n <= 30; ++n) {
        const auto terms = Unwrap(Terms::FromTerms(1, {{1, {0U + n}}}));
        const auto f = Series(terms, {basis}, {}, modulus);
        bool exists = basis != kLegendre || n < 2 || modulus % 2 == 1;
        for (int k = 2; k <= n; ++k) {
          exists &= basis != kLaguerre || modulus % k != 0;
        }
        if (exists) {
          ASSERT_EQ(ValueAt(Unwrap(f), {11}, modulus),
                    Reduced(expected[n], modulus));
        } else {
          ASSERT_THAT(f, FailsWith(kInvalid, "has no inverse in this ring"));
        }
      }
    }
  }
}

TEST(SeriesTest, RandomSeriesAreTheSumsOfTheirTerms) {
  std::mt19937_64 random(1);
  const auto fraction = [&] {
    const int above = static_cast<int>(random() % 19) - 9;
    return Rational(above, static_cast<int>(1 + random() % 5));
  };
  for (int trial = 0; trial < 300; ++trial) {
    const size_t variables = random() % 5;
    const int degree = static_cast<int>(random() % 20);
    std::vector<PolynomialBasis> bases;
    std::vector<SeriesInterval<Rational>> intervals;
    std::vector<Rational> point;
    std::vector<std::vector<Rational>> values;
    for (size_t v = 0; v < variables; ++v) {
      bases.push_back(kBases[random() % std::size(kBases)]);
      Rational x = point.emplace_back(fraction());
      const SeriesInterval<Rational> interval = {v, fraction(), fraction()};
      if (interval.from != interval.to && random() % 2 == 0) {
        intervals.push_back(interval);
        x = 2 * (x - interval.from) / (interval.to - interval.from) - 1;
      }
      values.push_back(ByRecurrence(bases[v], degree, x));
    }
    std::vector<Term<Rational>> terms(random() % 60);
    Rational sum = 0;
    for (Term<Rational>& term : terms) {
      Rational product = term.coefficient = fraction();
      for (size_t v = 0; v < variables; ++v) {
        term.exponents.push_back(random() % (degree + 1));
        product *= values[v][term.exponents[v]];
      }
      sum += product;
    }
    const Terms coefficients = Unwrap(Terms::FromTerms(variables, terms));
    ASSERT_EQ(ValueAt(Unwrap(Series(coefficients, bases, intervals)), point),
              sum)
        << trial;
  }
}

TEST(SeriesTest, HugeChebyshevDegreesCompose) {
  const Integer p = 1'000'000'007;
  const Rational inner = ValueAt(Lone(kChebyshev, 999'983), {3}, p);
  EXPECT_EQ(ValueAt(Lone(kChebyshev, 999'983ULL * 1'000'003), {3}, p),
            ValueAt(Lone(kChebyshev, 1'000'003), {inner}, p));
}

TEST(SeriesTest, TakesFewOperations) {
  const auto count = [](const std::vector<uint64_t>& lengths, size_t terms,
                        PolynomialBasis basis) {
    const auto ones =
        Unwrap(Terms::Dense(lengths, std::vector<Rational>(terms, 1)));
    return Unwrap(CountOperations(std::vector{Unwrap(Series(ones, {basis}))}));
  };
  EXPECT_LT(count({32, 32, 32}, 32768, kChebyshev), 37'000);
  for (const PolynomialBasis basis : kBases) {
    EXPECT_LT(count({1000}, 1000, basis), 18'000) << static_cast<int>(basis);
  }
  EXPECT_LT(Unwrap(CountOperations(std::vector{Lone(kChebyshev, 999'999'999)})),
            250);
}

// A number as a fraction times 2^scale, and its radius to first order, in units
// of the rounding error and on the same scale.
struct Ball {
  double middle = 0;
  double radius = 0;
  int scale = 0;

  Ball Normal() const {
    int shift = 0;
    std::frexp(std::abs(middle) + radius, &shift);
    return {std::ldexp(middle, -shift),
            std::ldexp(radius + std::abs(middle), -shift), scale + shift};
  }
};

Ball Sum(const Ball& a, const Ball& b, double sign) {
  const int scale = std::max(a.scale, b.scale);
  const double s = std::ldexp(1, a.scale - scale);
  const double t = std::ldexp(1, b.scale - scale);
  return {s * a.middle + sign * t * b.middle, s * a.radius + t * b.radius,
          scale};
}

double BitsLost(const F& f, double x) {
  const auto apply = [&](Node node, const Ball& a, const Ball& b,
                         const Rational& number) -> Ball {
    switch (node.op) {
      case Op::kVariable:
        return {x};
      case Op::kNegate:
        return {-a.middle, a.radius, a.scale};
      case Op::kInvert:
        return {1 / a.middle, a.radius / a.middle / a.middle, -a.scale};
      case Op::kAdd:
      case Op::kSubtract:
        return Sum(a, b, node.op == Op::kAdd ? 1 : -1);
      case Op::kMultiply:
        return {a.middle * b.middle,
                std::abs(a.middle) * b.radius + std::abs(b.middle) * a.radius,
                a.scale + b.scale};
      default:
        return {number.convert_to<double>()};
    }
  };
  const Ball ball = Interpret<Ball>(f, [&](const auto&... arguments) {
    return apply(arguments...).Normal();
  });
  return std::log2(ball.radius / std::abs(ball.middle));
}

// A three-term recurrence would lose thousands.
TEST(SeriesTest, RadiiLoseFewBitsAtDegreeTenThousand) {
  struct Case {
    PolynomialBasis basis;
    double last_zero;
    double most_bits;
  };
  for (const auto [basis, last_zero, most_bits] :
       {Case{kChebyshev, 1, 30}, Case{kLegendre, 1, 30},
        Case{kHermite, 141, 60}, Case{kHermiteE, 200, 60},
        Case{kLaguerre, 40'000, 75}}) {
    const F f = Lone(basis, 9'999);
    for (const double share : {1e-6, 0.3, 0.707, 0.9999, 1.0, 1.5}) {
      EXPECT_LT(BitsLost(f, share * last_zero), most_bits)
          << static_cast<int>(basis) << " at " << share * last_zero;
    }
  }
}

TEST(SeriesTest, HasAGradient) {
  const Rational x(2, 3);
  const auto rows = Unwrap(WithGradient(std::vector{Lone(kHermite, 40)}));
  EXPECT_EQ(ValueAt(rows[1], {x}), 80 * ByRecurrence(kHermite, 39, x).back());
}

TEST(SeriesTest, RefusesWhatCannotApply) {
  const Terms f = Unwrap(Terms::FromTerms(2, {{1, {2'000, 1'000'000'000}}}));
  EXPECT_THAT(Series(f, {}), FailsWith(kInvalid, "0 bases for 2 variables"));
  EXPECT_THAT(Series(f, {kMonomial, kMonomial, kMonomial}),
              FailsWith(kInvalid, "3 bases for 2 variables"));
  EXPECT_THAT(Series(f, {kChebyshev}, {{1, 3, 3}}),
              FailsWith(kInvalid, "variable 1 has equal ends"));
  EXPECT_THAT(Series(f, {kChebyshev}, {{2, 0, 1}}),
              FailsWith(kInvalid, "does not exist"));
  EXPECT_THAT(Series(f, {kChebyshev}, {{0, 0, 1}, {0, 0, 2}}),
              FailsWith(kInvalid, "two intervals"));
  EXPECT_THAT(Series(f, {kHermite}), FailsWith(kTooLarge, "limit is 2^28"));
  EXPECT_THAT(Series(f, {kLegendre, kMonomial}, {}, 101),
              FailsWith(kTooLarge, "where 101 has no inverse"));
  EXPECT_THAT(ParsePolynomialBasis("bessel"), FailsWith(kInvalid, "hermite-e"));
  EXPECT_EQ(Unwrap(ParsePolynomialBasis("laguerre")), kLaguerre);
}

}  // namespace
}  // namespace mme::formula_internal
