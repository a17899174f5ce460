#include "crt/primes.h"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <random>
#include <vector>

#include "base/number.h"
#include "crt/word_modulus.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme {
namespace {

// GMP's test has no false positive below 2^64.
bool GmpSaysPrime(uint64_t n) {
  return mpz_probab_prime_p(Gmp(Integer(n)), 25) != 0;
}

void ExpectJustPasses(const std::vector<uint64_t>& primes, int bits) {
  Integer product = 1;
  for (uint64_t prime : primes) product *= prime;
  EXPECT_GT(product, Integer(1) << bits);
  EXPECT_LE(product / primes.back(), Integer(1) << bits);
}

TEST(WordModulusTest, AgreesWithWideDivisionAtEverySize) {
  using Wide = WordModulus::Wide;
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 20000; ++trial) {
    const uint64_t bits = trial < 128 ? ~uint64_t{0} : random() | 1ULL << 63;
    const uint64_t n = bits >> trial % 64;
    const WordModulus modulus(n);
    const uint64_t word = trial % 3 == 0 ? ~uint64_t{0} : random();
    const uint64_t a = trial % 5 == 0 ? n - 1 : random() % n;
    const uint64_t b = word % n;
    ASSERT_EQ(modulus.Reduce(word), b);
    ASSERT_EQ(modulus.ReduceWide(Wide{word} * word), Wide{word} * word % n);
    ASSERT_EQ(modulus.Reduce(a, word), (Wide{a} << 64 | word) % n);
    ASSERT_EQ(modulus.Add(a, b), (Wide{a} + b) % n);
    ASSERT_EQ(modulus.Subtract(a, b), (Wide{a} + n - b) % n);
    ASSERT_EQ(modulus.Negate(a), (n - a) % n);
    ASSERT_EQ(modulus.Multiply(a, word), Wide{a} * word % n);
    ASSERT_EQ(modulus.Power(a, 3), Wide{a} * a % n * a % n);
    ASSERT_EQ(modulus.Power(a, 0), 1 % n);
    const auto inverse = modulus.Inverse(a);
    ASSERT_EQ(inverse.has_value(), std::gcd(a, n) == 1);
    ASSERT_TRUE(!inverse || Wide{a} * *inverse % n == 1 % n);
  }
}

TEST(PrimesTest, SieveAndTestAgree) {
  EXPECT_THAT(PrimesBelow(0), testing::IsEmpty());
  EXPECT_THAT(PrimesBelow(11), testing::ElementsAre(2, 3, 5, 7));
  std::vector<uint64_t> tested;
  for (uint64_t n = 0; n < 500000; ++n) {
    if (IsPrime(n)) tested.push_back(n);
  }
  EXPECT_EQ(tested.size(), 41538);
  EXPECT_EQ(PrimesBelow(500000), tested);
}

TEST(PrimesTest, LargeWordsAgreeWithGmp) {
  // Strong pseudoprimes to the first prime bases, and divisors of our bases.
  for (uint64_t n : {3215031751ULL, 341550071728321ULL, 3825123056546413051ULL,
                     299210837ULL, 73ULL * 193, ~0ULL, ~0ULL - 58}) {
    EXPECT_EQ(IsPrime(n), GmpSaysPrime(n)) << n;
  }
  std::mt19937_64 random(2);
  for (int trial = 0; trial < 20000; ++trial) {
    const uint64_t n = random() >> trial % 40 | 1;
    ASSERT_EQ(IsPrime(n), GmpSaysPrime(n)) << n;
  }
}

TEST(PrimesTest, RunsAreJustLongEnough) {
  for (int bits = 0; bits < 3000; bits += 1 + bits / 8) {
    ExpectJustPasses(crt_internal::SmallPrimesFor(bits), bits);
    ExpectJustPasses(WordPrimesFor(bits), bits);
  }
}

TEST(PrimesTest, WordPrimesContinuePastTheFirstPowerOfTwo) {
  std::vector<uint64_t> primes = WordPrimes(33000);
  for (size_t i = 0; i < primes.size(); ++i) {
    ASSERT_EQ(std::bit_width(primes[i]), kWordPrimeBits);
    ASSERT_GE(std::countr_zero(primes[i] - 1), i < 30000 ? 30 : 29);
    ASSERT_TRUE(i % 50 != 0 || GmpSaysPrime(primes[i]));
  }
  EXPECT_EQ(std::countr_zero(primes.back() - 1), 29);
  std::ranges::sort(primes);
  EXPECT_EQ(std::ranges::adjacent_find(primes), primes.end());
}

TEST(PrimesTest, RootsOfUnityHaveTheirOrder) {
  for (uint64_t prime : WordPrimes(5)) {
    for (int log_order : {1, 2, 30}) {
      EXPECT_EQ(WordModulus(prime).Power(*RootOfUnity(prime, log_order),
                                         uint64_t{1} << (log_order - 1)),
                prime - 1);
    }
  }
  EXPECT_EQ(RootOfUnity(2, 0), 1);
  EXPECT_FALSE(RootOfUnity(7, 2));
  EXPECT_FALSE(RootOfUnity(9, 1));
}

}  // namespace
}  // namespace mme
