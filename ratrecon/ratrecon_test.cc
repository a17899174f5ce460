// Checks each call against plain Euclid, or against a search.

#include <gmp.h>

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <numeric>
#include <optional>
#include <random>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/number.h"
#include "base/testing/status.h"
#include "gtest/gtest.h"
#include "ratrecon/continued_fraction.h"
#include "ratrecon/internal/euclid.h"
#include "ratrecon/reconstruct.h"

namespace mme {
namespace {

// Nothing if no fraction meets the bounds.
std::optional<Rational> Found(const absl::StatusOr<Rational>& result) {
  if (result.ok()) return *result;
  EXPECT_THAT(result, FailsWith(absl::StatusCode::kOutOfRange, "no fraction"));
  return std::nullopt;
}

Rational Fraction(const Integer& a, const Integer& b) {
  return Rational(a) / Rational(b);
}

std::vector<Integer> PlainQuotients(Integer a, Integer b) {
  std::vector<Integer> quotients;
  while (b != 0) {
    mpz_fdiv_qr(Gmp(quotients.emplace_back()), Gmp(a), Gmp(a), Gmp(b));
    a.swap(b);
  }
  return quotients;
}

class RatreconTest : public testing::Test {
 protected:
  RatreconTest() { gmp_randinit_default(state_); }
  ~RatreconTest() override { gmp_randclear(state_); }

  // A positive number, half of the time with long runs of equal bits.
  Integer Draw(int64_t bits) {
    Integer n;
    (random_() % 2 == 0 ? mpz_urandomb : mpz_rrandomb)(Gmp(n), state_, bits);
    return n == 0 ? Integer(1) : n;
  }

  int64_t DrawLength() { return 1 + random_() % (2 << random_() % 14); }

  std::mt19937_64 random_{1};
  gmp_randstate_t state_;
};

TEST_F(RatreconTest, QuotientsMatchPlainEuclid) {
  for (int trial = 0; trial < 600; ++trial) {
    const int64_t bits = DrawLength();
    const Integer common = trial % 5 == 0 ? Draw(DrawLength()) : Integer(1);
    const Integer a = Draw(bits) * common * (trial % 3 - 1);
    const Integer b = Draw(trial % 4 == 0 ? DrawLength() : bits) * common *
                      (trial % 7 == 0 ? -1 : 1);
    const std::vector<Integer> quotients = Unwrap(QuotientSequence(a, b));
    ASSERT_EQ(quotients, PlainQuotients(a, b)) << trial;
    ASSERT_EQ(Unwrap(Convergent(quotients, quotients.size() - 1)),
              Fraction(a, b));
  }
}

TEST_F(RatreconTest, RecoversRunsOfOnesAndHugeQuotients) {
  for (const int rarity : {1000000, 3000, 50}) {
    std::vector<Integer> quotients(40000, 1);
    for (Integer& q : quotients) {
      if (random_() % rarity == 0) q = Draw(DrawLength());
    }
    quotients.back() = 2;
    const Rational x = Unwrap(Convergent(quotients, quotients.size() - 1));
    EXPECT_EQ(Unwrap(QuotientSequence(numerator(x), denominator(x))),
              quotients);
  }
}

TEST_F(RatreconTest, LeapStopsAtTheLastPairWithItsMargin) {
  for (int trial = 0; trial < 300; ++trial) {
    const int64_t bits = DrawLength();
    const int64_t margin = random_() % bits;
    Integer a = Draw(bits);
    Integer b = Draw(bits);
    if (a < b) a.swap(b);
    ratrecon_internal::Convergents run;
    ratrecon_internal::Euclid pair{a, b, &run};
    pair.Leap(margin);
    ASSERT_EQ(run.numerator * pair.a + run.previous_numerator * pair.b, a);
    ASSERT_EQ(run.denominator * pair.a + run.previous_denominator * pair.b, b);
    while (true) {
      Integer rest = a % b;
      if (BitLength(rest) <= margin || BitLength(b - rest) <= margin) break;
      a = std::exchange(b, rest);
    }
    ASSERT_EQ(pair.a, a);
    ASSERT_EQ(pair.b, b);
  }
}

TEST_F(RatreconTest, LastConvergentChangesAtEachDenominator) {
  EXPECT_EQ(Unwrap(LastConvergent(314159, 100000, 1000)), Rational(355, 113));
  for (int trial = 0; trial < 200; ++trial) {
    const int64_t bits = 20 + DrawLength();
    const Integer a = -Draw(bits);
    const Integer b = Draw(bits);
    ASSERT_EQ(Unwrap(LastConvergent(a, b, b)), Fraction(a, b));
    const std::vector<Integer> quotients = PlainQuotients(a, b);
    if (quotients.size() < 3) continue;
    const size_t index = 2 + random_() % (quotients.size() - 2);
    const Rational x = Unwrap(Convergent(quotients, index));
    ASSERT_EQ(Unwrap(LastConvergent(a, b, denominator(x))), x);
    ASSERT_EQ(Unwrap(LastConvergent(a, b, denominator(x) - 1)),
              Unwrap(Convergent(quotients, index - 1)));
  }
}

TEST_F(RatreconTest, SmallApproximationsMatchASearch) {
  for (int bits = 1; bits <= 3; ++bits) {
    for (const int b : {2 << 2 * bits, 1, -7, 301}) {
      for (int a = -310; a <= 310; ++a) {
        std::optional<Rational> expected;
        for (int d = 1; d < 1 << bits; ++d) {
          for (int n = a * d / b - 1; n <= a * d / b + 1; ++n) {
            if (abs(a * d - n * b) << (2 * bits + 1) < abs(b * d)) {
              expected = Fraction(n, d);
            }
          }
        }
        ASSERT_EQ(Found(ReconstructFromApproximation(a, b, bits)), expected);
      }
    }
  }
}

TEST_F(RatreconTest, SmallResiduesMatchASearch) {
  for (int modulus = 1; modulus <= 60; ++modulus) {
    for (int max_n = 0; 2 * max_n < modulus; max_n += 1 + max_n / 2) {
      const int max_d = max_n == 0 ? 3 : (modulus - 1) / (2 * max_n);
      for (int residue = -1; residue <= modulus; ++residue) {
        std::optional<Rational> expected;
        for (int d = 1; d <= max_d; ++d) {
          for (int n = -max_n; n <= max_n; ++n) {
            if ((residue * d - n) % modulus == 0 && std::gcd(n, d) == 1) {
              expected = Fraction(n, d);
            }
          }
        }
        ASSERT_EQ(Found(ReconstructFromResidue(residue, modulus, max_n, max_d)),
                  expected);
      }
    }
  }
}

TEST_F(RatreconTest, SmallIntervalsMatchASearch) {
  for (const int scale : {1, 2, 12, 35}) {
    for (int low = -40; low < 40; ++low) {
      for (int high = low + 1; high <= 40; ++high) {
        std::optional<Rational> expected;
        for (int d = 1; !expected; ++d) {
          for (int i = 0; i <= 80 * d / scale + 2 && !expected; ++i) {
            const int n = i % 2 == 0 ? i / 2 : -(i + 1) / 2;
            if (low * d < n * scale && n * scale < high * d) {
              expected = Fraction(n, d);
            }
          }
        }
        ASSERT_EQ(Found(SimplestBetween(low, high, scale)), expected);
      }
    }
  }
}

TEST_F(RatreconTest, RecoversLargeFractionsEachWay) {
  for (int trial = 0; trial < 150; ++trial) {
    const int64_t bits = DrawLength();
    const Rational x = Fraction(Draw(bits) * (trial % 3 - 1), Draw(bits));
    const Integer scale = Integer(2) << 2 * bits;
    ASSERT_EQ(Found(ReconstructFromApproximation(
                  numerator(x) * scale / denominator(x), scale, bits)),
              x);

    const Rational radius = Fraction(1, scale);
    ASSERT_EQ(Found(SimplestBetween(x - radius, x + radius / 3)), x);
    const Rational above = Unwrap(SimplestBetween(x, x + radius));
    ASSERT_TRUE(x < above && above < x + radius);
    ASSERT_EQ(numerator(above) * denominator(x),
              numerator(x) * denominator(above) + 1);

    const Integer modulus = scale * denominator(x) + 1;
    ASSERT_EQ(Found(ReconstructFromResidue(-scale * numerator(x), modulus)), x);
  }
}

TEST_F(RatreconTest, AHugeBoundAllocatesNothing) {
  EXPECT_EQ(Unwrap(ReconstructFromApproximation(
                10, -14, std::numeric_limits<int64_t>::max())),
            Fraction(-5, 7));
}

TEST_F(RatreconTest, RejectsSenselessInput) {
  EXPECT_THAT(
      QuotientSequence(1, 0),
      FailsWith(absl::StatusCode::kInvalidArgument, "denominator is zero"));
  const std::vector<Integer> quotients = {1, 0};
  const std::pair<absl::StatusOr<Rational>, const char*> refusals[] = {
      {Convergent(quotients, 1), "quotient 1 is not positive"},
      {Convergent(quotients, 2), "past the last of 2 quotients"},
      {LastConvergent(1, 0, 5), "denominator is zero"},
      {LastConvergent(1, 2, 0), "bound is below 1"},
      {ReconstructFromApproximation(1, 0, 4), "denominator is zero"},
      {ReconstructFromApproximation(1, 2, 0), "at least 1 bit"},
      {ReconstructFromResidue(1, 2), "modulus is below 3"},
      {ReconstructFromResidue(1, 18, 3, 3), "above twice the product"},
      {ReconstructFromResidue(1, 9, 1, 0), "the denominator's 1"},
      {SimplestBetween(1, 1), "interval is empty"},
      {SimplestBetween(1, 2, 0), "denominator is not positive"}};
  for (const auto& [result, cause] : refusals) {
    EXPECT_THAT(result, FailsWith(absl::StatusCode::kInvalidArgument, cause));
  }
}

}  // namespace
}  // namespace mme
