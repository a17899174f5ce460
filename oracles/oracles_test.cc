// Checks oracles against exact fractions and against Arb.

#include <acb.h>
#include <arb.h>
#include <flint/fmpq.h>
#include <flint/fmpz.h>

#include <cmath>
#include <cstdint>
#include <limits>
#include <random>
#include <string>
#include <thread>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/number.h"
#include "base/testing/status.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "oracles/functions.h"
#include "oracles/powering.h"
#include "oracles/real.h"

namespace mme {
namespace {

using ::testing::ElementsAre;
using Z = Complex<Real>;

constexpr int kArbBits = 4000;

Rational TimesPowerOfTwo(const Rational& x, int64_t k) {
  return x * ToRational(Dyadic{1, k});
}

// A complex number as Arb computes it.
struct Ball {
  Ball() { acb_init(value); }
  Ball(const Rational& real, const Rational& imag) : Ball() {
    fmpq_t q;
    fmpq_init(q);
    fmpq_set_mpq(q, Gmp(real));
    arb_set_fmpq(acb_realref(value), q, kArbBits);
    fmpq_set_mpq(q, Gmp(imag));
    arb_set_fmpq(acb_imagref(value), q, kArbBits);
    fmpq_clear(q);
  }
  Ball(const Ball& other) : Ball() { acb_set(value, other.value); }
  ~Ball() { acb_clear(value); }

  acb_t value;
};

// Whether Arb proves |truth * 2^k - b| < 1.
bool Approximates(const Integer& b, int64_t k, arb_srcptr truth) {
  Ball error;
  arb_ptr scaled = acb_realref(error.value);
  arb_mul_2exp_si(scaled, truth, k);
  arb_sub(scaled, scaled, acb_realref(Ball(b, 0).value), kArbBits);
  arb_abs(scaled, scaled);
  return arb_lt(scaled, acb_realref(Ball(1, 0).value));
}

void ExpectOracle(const Z& z, const Ball& truth) {
  for (const auto& [x, part] : {std::pair(z.real, acb_realref(truth.value)),
                                std::pair(z.imag, acb_imagref(truth.value))}) {
    for (const int64_t k : {-3, 0, 53, 126, 1000}) {
      const Integer b = Unwrap(x.Approximate(k));
      EXPECT_TRUE(Approximates(b, k, part)) << "k = " << k;
    }
    if (!arb_contains_zero(part)) {
      const double estimate = arf_get_d(arb_midref(part), ARF_RND_DOWN);
      EXPECT_GE(x.Log2Bound(), std::log2(std::abs(estimate)));
    }
  }
}

// A number in any of the exact forms, with its value.
std::pair<Real, Rational> RandomExact(std::mt19937_64& random) {
  Integer digits = random() >> random() % 64;
  if (random() % 4 == 0) digits = digits * random() * 1000;
  if (random() % 16 == 0) digits = 0;
  if (random() % 2 == 0) digits = -digits;
  const int range = random() % 4 == 0 ? 200 : 12;
  const int exponent = static_cast<int>(random() % (2 * range)) - range;
  switch (random() % 4) {
    case 0:
      return {digits, digits};
    case 1:
      return {Dyadic{digits, exponent}, TimesPowerOfTwo(digits, exponent)};
    case 2: {
      const Integer power = pow(Integer(10), std::abs(exponent));
      return {
          Real::FromDecimal(digits, exponent),
          exponent < 0 ? Rational(digits, power) : Rational(digits * power)};
    }
    default:
      const Rational fraction(digits, Integer(1 + random() % 100));
      return {fraction, fraction};
  }
}

void ExpectExactly(const Real& x, const Rational& value, int64_t k) {
  ASSERT_TRUE(x.is_rational());
  EXPECT_EQ(Unwrap(x.ToRational()), value);
  EXPECT_EQ(x.is_integer(), denominator(value) == 1);
  EXPECT_EQ(IsZero(x), value == 0);
  EXPECT_EQ(Unwrap(x.Sign()), value.sign());
  EXPECT_LE(abs(TimesPowerOfTwo(value, k) - Unwrap(x.Approximate(k))),
            Rational(1, 2));
  if (x.is_integer() && abs(value) <= UINT64_MAX) {
    ASSERT_TRUE(x.compact().has_value());
    EXPECT_EQ(x.compact()->exponent, 0);
    EXPECT_EQ(x.compact()->negative, value < 0);
  }
  const double estimate = mpq_get_d(Gmp(value));
  if (!std::isnormal(estimate)) return;
  EXPECT_NEAR(x.ToDouble() / estimate, 1, 0x1p-49);
  EXPECT_GE(x.Log2Bound(), std::log2(std::abs(estimate)));
  EXPECT_LE(x.Log2Bound(), std::log2(std::abs(estimate)) + 1e-9);
}

TEST(RealTest, ArithmeticOnRationalsIsExact) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 2000; ++round) {
    const auto [x, p] = RandomExact(random);
    const auto [y, q] = RandomExact(random);
    const int64_t k = static_cast<int64_t>(random() % 400) - 100;
    ExpectExactly(x, p, k);
    ExpectExactly(x + y, p + q, k);
    ExpectExactly(x - y, p - q, k);
    ExpectExactly(x * y, p * q, k);
    ExpectExactly(Unwrap(Root(Unwrap(Pow(x, 3)), 3)), p, k);
    if (q == 0) continue;
    ExpectExactly(Unwrap(Divide(x, y)), p / q, k);
    ExpectExactly(Unwrap(Pow(y, -2)), 1 / (q * q), k);
  }
}

TEST(RealTest, TakesBuiltInNumbers) {
  static_assert(!std::is_constructible_v<Real, long double>);
  static_assert(!std::is_constructible_v<Real, __int128_t>);
  ExpectExactly(Real(), 0, 5);
  ExpectExactly(-0.0, 0, 5);
  ExpectExactly(INT64_MIN, INT64_MIN, 5);
  ExpectExactly(UINT64_MAX, UINT64_MAX, 5);
  ExpectExactly(Real(UINT64_MAX) + 1, TimesPowerOfTwo(1, 64), 5);
  ExpectExactly(Real::FromDecimal(true, 2500, -2), -25, 5);
  for (const double x : {0.1, -3.0, 1e300, 5e-324}) {
    ExpectExactly(x, Rational(x), 1100);
    EXPECT_EQ(Real(x).ToDouble(), x);
  }
}

TEST(RealTest, InvalidNumbersAreReportedOnUse) {
  const Real nan = std::numeric_limits<double>::quiet_NaN();
  EXPECT_FALSE(nan.is_rational());
  EXPECT_THAT((nan * 0 + Pi()).Approximate(1),
              FailsWith(absl::StatusCode::kInvalidArgument, "NaN"));
  EXPECT_THAT((nan - nan).ToRational(),
              FailsWith(absl::StatusCode::kInvalidArgument, "NaN"));
  EXPECT_THAT(Pow(nan, 0),
              FailsWith(absl::StatusCode::kInvalidArgument, "NaN"));
  EXPECT_THAT(Exp(HUGE_VAL),
              FailsWith(absl::StatusCode::kInvalidArgument, "infinity"));
  EXPECT_THAT(Pi().ToRational(),
              FailsWith(absl::StatusCode::kInvalidArgument, "rational"));
  EXPECT_THAT(Real(0.5).ToInteger(),
              FailsWith(absl::StatusCode::kInvalidArgument, "not an integer"));
}

TEST(RealTest, AbsurdSizesAreRefused) {
  const Real huge = Real::FromDecimal(1, 999999999999);
  const Real tiny = Real::FromDecimal(3, -999999999999);
  EXPECT_TRUE(huge.is_integer());
  EXPECT_EQ(Unwrap((huge * tiny).ToInteger()), 3);
  EXPECT_EQ(Unwrap((tiny + 1).Approximate(300)), Integer(1) << 300);
  EXPECT_EQ(Unwrap(Unwrap(Pow(0.75, 1e15)).Approximate(300)), 0);
  EXPECT_EQ(Unwrap(Unwrap(Pow(-1, Real(1e30) + 1)).ToInteger()), -1);
  for (const absl::Status& status :
       {huge.ToRational().status(), tiny.ToRational().status(),
        huge.Approximate(0).status(), (huge + 1).Approximate(0).status(),
        (tiny + 1).ToRational().status(), Pow(3, 1e15).status(),
        Pow(Z{1, 1}, Z{1e15, 0}).status(), Exp(1e30).status(),
        Sin(huge).status(), Divide(1, tiny).status(),
        Pi().Approximate(INT64_MAX).status()}) {
    EXPECT_THAT(status,
                FailsWith(absl::StatusCode::kResourceExhausted, "too large"));
  }
  EXPECT_THAT(Pow(3, huge), FailsWith(absl::StatusCode::kResourceExhausted,
                                      "exponent passes"));
  EXPECT_THAT(
      Real::FromDecimal(1, INT64_MIN).status(),
      FailsWith(absl::StatusCode::kResourceExhausted, "exponent passes"));
}

TEST(RealTest, TakesACallersOracle) {
  const Real third = Real::FromOracle([](int64_t k) -> absl::StatusOr<Integer> {
    if (k > 2000) return absl::UnavailableError("no more bits");
    return Integer((Integer(1) << k) / 3 + k % 2);
  });
  ExpectOracle({third, third * third}, Ball(Rational(1, 3), Rational(1, 9)));
  EXPECT_THAT((third + 1).Approximate(3000),
              FailsWith(absl::StatusCode::kUnavailable, "no more bits"));

  const Real liar = Real::FromOracle(
      [](int64_t k) { return Integer(Integer(k > 128 ? 2 : 1) << k); });
  EXPECT_THAT((liar + 1).Approximate(500),
              FailsWith(absl::StatusCode::kInvalidArgument, "contradict"));
  EXPECT_THAT(Real::FromOracle(nullptr).status(),
              FailsWith(absl::StatusCode::kInvalidArgument, "has no function"));
}

TEST(RealTest, DeepAndSharedExpressionsStayCheap) {
  constexpr int kDepth = 100000;
  const Real root = Unwrap(Sqrt(2));
  Real sum;
  for (int i = 0; i < kDepth; ++i) sum = i % 2 ? sum + root : root + sum;
  EXPECT_EQ(Unwrap((sum * root).Approximate(200)), Integer(2 * kDepth) << 200);

  Real doubled = root;
  for (int i = 0; i < 1000; ++i) doubled += doubled;
  EXPECT_EQ(Unwrap((doubled * root).Approximate(0)), Integer(1) << 1001);
}

TEST(RealTest, IsSharedBetweenThreads) {
  const Real x = Unwrap(Sin(Pi() * E()));
  std::vector<Integer> answers(4);
  std::vector<std::thread> threads;
  for (Integer& b : answers) {
    threads.emplace_back([&b, x] { b = Unwrap((x * x).Approximate(2000)); });
  }
  for (std::thread& thread : threads) thread.join();
  for (const Integer& b : answers) {
    EXPECT_EQ(b, Unwrap((x * x).Approximate(2000)));
  }
}

TEST(FunctionsTest, RandomExpressionsAgreeWithArb) {
  std::mt19937_64 random(2);
  const auto small = [&] {
    return Rational(static_cast<int>(random() % 60) - 30, 7) + Rational(1, 16);
  };
  for (int round = 0; round < 60; ++round) {
    const Rational imag = round % 2 ? small() : Rational(0);
    const Rational real = small();
    Z z{real, imag};
    Ball truth(real, imag);
    acb_ptr t = truth.value;
    for (int step = 0; step < 4; ++step) {
      const Rational a = small();
      const Rational b = round % 2 ? small() : Rational(0);
      const Z w{a, b};
      const Ball other(a, b);
      absl::StatusOr<Z> next;
      switch (random() % 8) {
        case 0:
          next = Divide(w, z);
          acb_div(t, other.value, t, kArbBits);
          break;
        case 1:
          next = Pow(z, w);
          acb_pow(t, t, other.value, kArbBits);
          break;
        case 2:
          next = Pow(z, Z{-3, 0});
          acb_pow_si(t, t, -3, kArbBits);
          break;
        case 3:
          next = Sqrt(z);
          acb_sqrt(t, t, kArbBits);
          break;
        case 4:
          next = Exp(z);
          acb_exp(t, t, kArbBits);
          break;
        case 5:
          next = Log(z);
          acb_log(t, t, kArbBits);
          break;
        case 6:
          next = Sin(z);
          acb_sin(t, t, kArbBits);
          break;
        default:
          next = Cos(z);
          acb_cos(t, t, kArbBits);
      }
      ExpectOracle(Unwrap(next), truth);
      z = Unwrap(next) * w - w;
      acb_mul(t, t, other.value, kArbBits);
      acb_sub(t, t, other.value, kArbBits);
      if (z.real.Log2Bound() > 8 || z.imag.Log2Bound() > 8) break;
    }
  }
}

TEST(FunctionsTest, SurvivesCancellation) {
  // Ramanujan's near-integer: the difference is about -7.5e-13.
  const Real gap = Unwrap(Exp(Pi() * Unwrap(Sqrt(163)))) - 262537412640768744;
  EXPECT_NEAR(gap.ToDouble(), -7.4992740280181e-13, 1e-18);

  const Real large = Dyadic{1, 900};
  Ball truth;
  arb_const_pi(acb_realref(truth.value), kArbBits);
  arb_inv(acb_realref(truth.value), acb_realref(truth.value), kArbBits);
  arb_const_e(acb_imagref(truth.value), kArbBits);
  const Real blurred_pi = (large + Pi()) - large;
  ExpectOracle({Unwrap(Divide(1, blurred_pi)),
                Unwrap(Exp((large + E()) - large - E() + 1))},
               truth);
  ExpectOracle({Unwrap(Cos(blurred_pi)),
                blurred_pi * -blurred_pi + Unwrap(Pow(Pi(), 2))},
               Ball(-1, 0));
}

TEST(FunctionsTest, RationalResultsStayExact) {
  EXPECT_EQ(Unwrap(Unwrap(Pow(Rational(8, 27), Rational(-2, 3))).ToRational()),
            Rational(9, 4));
  EXPECT_EQ(Unwrap(Unwrap(Pow(0, 0)).ToInteger()), 1);
  EXPECT_TRUE(IsZero(Unwrap(Pow(0, Pi()))));
  EXPECT_TRUE(IsZero(Unwrap(Log(Unwrap(Cos(Unwrap(Sin(0))))))));
  EXPECT_FALSE(Unwrap(Root(2, INT64_MAX)).is_rational());
  const Z root = Unwrap(Pow(Z{-3, -4}, Z{0.5, 0}));
  EXPECT_EQ(Unwrap(root.real.ToInteger()), 1);
  EXPECT_EQ(Unwrap(root.imag.ToInteger()), -2);
  EXPECT_EQ(Unwrap(Unwrap(Pow(Z{0, 1}, Z{Real(1e30) + 3, 0})).imag.ToInteger()),
            -1);
  EXPECT_TRUE(IsZero(Unwrap(Sin(Z{Pi(), 0})).imag));
}

TEST(FunctionsTest, NamesWhatIsOutsideTheDomain) {
  const Real zero = Unwrap(Sqrt(2)) * Unwrap(Sqrt(2)) - 2;
  EXPECT_THAT(
      Divide(1, zero),
      FailsWith(
          absl::StatusCode::kInvalidArgument,
          "a divisor cannot be told from zero with 65536 bits of precision"));
  EXPECT_THAT(Log(zero),
              FailsWith(absl::StatusCode::kInvalidArgument, "told from zero"));
  EXPECT_THAT(Sqrt(zero),
              FailsWith(absl::StatusCode::kInvalidArgument, "told from zero"));
  EXPECT_THAT(Sqrt(Z{-1, zero}),
              FailsWith(absl::StatusCode::kInvalidArgument, "branch cut"));
  EXPECT_THAT(
      Divide(Z{1, 1}, Z{}),
      FailsWith(absl::StatusCode::kInvalidArgument, "division by zero"));
  EXPECT_THAT(Pow(0, -0.5), FailsWith(absl::StatusCode::kInvalidArgument,
                                      "division by zero"));
  EXPECT_THAT(Log(0),
              FailsWith(absl::StatusCode::kInvalidArgument, "no logarithm"));
  EXPECT_THAT(Log(-1),
              FailsWith(absl::StatusCode::kInvalidArgument, "negative"));
  EXPECT_THAT(Root(-Pi(), 4),
              FailsWith(absl::StatusCode::kInvalidArgument, "negative"));
  EXPECT_THAT(Pow(-2, 0.5),
              FailsWith(absl::StatusCode::kInvalidArgument, "negative"));
  EXPECT_THAT(Root(2, 0),
              FailsWith(absl::StatusCode::kInvalidArgument, "index"));
}

// An oracle that errs as far as it may, up or down.
Real Unhelpful(const Rational& x, bool up) {
  return Real::FromOracle([=](int64_t k) {
    const Rational scaled = TimesPowerOfTwo(x, k);
    Integer b;
    (up ? mpz_cdiv_q : mpz_fdiv_q)(Gmp(b), mpq_numref(Gmp(scaled)),
                                   mpq_denref(Gmp(scaled)));
    return b;
  });
}

TEST(PoweringTest, StaysWithinTheBoundOnTheUnitCircle) {
  const std::vector<std::pair<Rational, Rational>> points = {
      {1, 0},
      {-1, 0},
      {0, 0},
      {Rational(-999999, 1000000), 0},
      {Rational(3, 5), Rational(-4, 5)},
      {Rational(119, 169), Rational(120, 169)}};
  for (const auto& [real, imag] : points) {
    for (const uint64_t n : {0, 1, 2, 3, 7, 64, 1023, 1000001}) {
      Ball truth(real, imag);
      acb_pow_ui(truth.value, truth.value, n, kArbBits);
      const Z z{Unhelpful(real, n % 3 == 0), Unhelpful(imag, n % 2 == 0)};
      for (int64_t k = 0; k < 40; ++k) {
        const Complex<Integer> r = Unwrap(ApproximatePower(z, n, k));
        EXPECT_TRUE(Approximates(r.real, k, acb_realref(truth.value)));
        EXPECT_TRUE(Approximates(r.imag, k, acb_imagref(truth.value)));
      }
      ExpectOracle(PowerOracle(Z{real, imag}, n), truth);
    }
  }
}

TEST(PoweringTest, AsksForThePapersPrecisions) {
  std::vector<int64_t> asked;
  const Real half = Real::FromOracle([&](int64_t k) {
    asked.push_back(k);
    return Integer(Integer(1) << (k - 1));
  });
  asked.clear();
  EXPECT_EQ(Unwrap(ApproximatePower(half, 11, 20)), 1 << 9);
  EXPECT_THAT(asked, ElementsAre(24, 28, 31));
}

TEST(PoweringTest, RefusesNumbersOutsideTheDisc) {
  EXPECT_THAT(ApproximatePower(1.01, 100, 10),
              FailsWith(absl::StatusCode::kInvalidArgument, "at most 1"));
  EXPECT_THAT(PowerOracle(Z{0.8, 0.8}, 2).real.status(),
              FailsWith(absl::StatusCode::kInvalidArgument, "at most 1"));
  EXPECT_THAT(
      ApproximatePower(0.5, 2, -1),
      FailsWith(absl::StatusCode::kInvalidArgument, "must not be negative"));
}

}  // namespace
}  // namespace mme
