#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/testing/status.h"
#include "crt/primes.h"
#include "ffmme/poly/ntl_reference.h"
#include "ffmme/poly/polynomial_ring.h"
#include "ffmme/poly/series.h"
#include "ffmme/poly/transformer.h"
#include "gtest/gtest.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;

constexpr uint64_t kP50 = (uint64_t{1} << 50) - 27;
constexpr uint64_t kLargest = ~uint64_t{0};

// Direct and not, prime and not. 2^32 + 1 only looks like a transform prime.
Words Moduli() {
  return {2,
          3,
          12289,
          998244353,
          4294967297,
          kP50,
          2147483647,
          WordPrimes(1)[0],
          uint64_t{1} << 63,
          kLargest - 58,
          kLargest};
}

Words Slice(Words words, size_t first, size_t count) {
  words.resize(std::max(words.size(), first + count));
  return {words.data() + first, words.data() + first + count};
}

TEST(Transformer, TakesAsFewPrimesAsTheSizeNeeds) {
  const auto primes = [](uint64_t modulus, size_t size) {
    return Unwrap(
               Transformer::Create({modulus, size}, ContextsOnEveryPath()[0]))
        .primes();
  };
  EXPECT_EQ(primes(WordPrimes(9)[8], 1024), 1);
  EXPECT_EQ(primes(101, 1024), 1);
  EXPECT_EQ(primes(2147483647, 1024), 2);
  EXPECT_EQ(primes(4294967297, 1024), 2);
  EXPECT_EQ(primes(kP50, 1024), 3);
  EXPECT_EQ(primes(kLargest, 1024), 3);
  EXPECT_EQ((TransformNeeds{kLargest, size_t{1} << 21}.Primes()), 4);
  // The kernels rely on this.
  EXPECT_GT(WordPrimes(kMaxTransformPrimes).back(),
            (uint64_t{1} << 50) - (uint64_t{1} << 37));
}

TEST(Transformer, MultipliesBundlesOfEveryWidth) {
  std::mt19937_64 random(1);
  for (const Context& context : ContextsOnEveryPath()) {
    for (const uint64_t modulus : {uint64_t{12289}, kLargest - 58}) {
      const Transformer transformer =
          Unwrap(Transformer::Create({modulus, 512}, context));
      for (const size_t width : {1, 2, 4, 8, 24, 64}) {
        for (const size_t length : {1, 3, 16, 200}) {
          const Words a = RandomResidues(random, modulus, length * width);
          const Words b = RandomResidues(random, modulus, length * width);
          Workspace space;
          transformer.Forward(a, ShapeFor(2 * length - 1, width), space.a);
          transformer.Forward(b, space.a.shape(), space.b);
          transformer.Multiply(space.a, space.b, space.a);
          Words product((2 * length - 1) * width);
          transformer.Inverse(space.a, 0, absl::MakeSpan(product));
          for (const size_t j : {size_t{0}, width / 2, width - 1}) {
            ASSERT_EQ(
                Member(product, width, j),
                NtlProduct(modulus, Member(a, width, j), Member(b, width, j)));
          }
        }
      }
    }
  }
}

// Each coefficient is the largest that the needs allow: size * summands times
// (modulus - 1)^2. The summands step over the points where a prime is added.
TEST(Transformer, HoldsTheLargestSums) {
  constexpr size_t kSize = 64;
  for (const Context& context : ContextsOnEveryPath()) {
    for (const uint64_t modulus :
         {uint64_t{1} << 20, uint64_t{1} << 45, kLargest - 58, kLargest}) {
      for (const size_t summands : {1, 13, 14, 16, 1 << 17}) {
        const Transformer transformer =
            Unwrap(Transformer::Create({modulus, kSize, summands}, context));
        const size_t taken = std::min<size_t>(summands, 16);
        Workspace space;
        transformer.Forward(Words(kSize, modulus - 1), {kSize}, space.a);
        transformer.Multiply(space.a, space.a, space.b);
        for (size_t i = 1; i < taken; ++i) {
          transformer.MultiplyAdd(space.a, space.a, space.b);
        }
        Words sums(kSize);
        transformer.Inverse(space.b, 0, absl::MakeSpan(sums));
        ASSERT_EQ(sums, Words(kSize, kSize * taken));
      }
    }
  }
}

TEST(PolynomialRing, MultipliesAsNtlDoes) {
  std::mt19937_64 random(2);
  for (const uint64_t modulus : Moduli()) {
    for (const size_t length : {1, 2, 9, 64, 65, 700, 2500}) {
      const Words a = RandomResidues(random, modulus, length);
      const Words b = RandomResidues(random, modulus, 1 + random() % length);
      const Words product = NtlProduct(modulus, a, b);
      const size_t first = random() % (2 * length);
      for (const Context& context : ContextsOnEveryPath()) {
        const PolynomialRing ring =
            Unwrap(PolynomialRing::Create(modulus, length, context));
        ASSERT_EQ(ring.Multiply(a, b), product) << modulus << " " << length;
        ASSERT_EQ(ring.ProductTerms(a, b, first, length),
                  Slice(product, first, length));
        ASSERT_TRUE(ring.Multiply(a, {}).empty());
      }
    }
  }
}

TEST(PolynomialRing, SpreadsLargeProductsOverThreads) {
  std::mt19937_64 random(3);
  const Words a = RandomResidues(random, kP50, 70000);
  const Words b = RandomResidues(random, kP50, 900);
  const Words product = NtlProduct(kP50, a, b);
  for (const int threads : {2, 5}) {
    const Context context = Unwrap(Context::Create({.threads = threads}));
    EXPECT_TRUE(Unwrap(PolynomialRing::Create(kP50, a.size(), context))
                    .Multiply(a, b) == product);
  }
}

TEST(PolynomialRing, RefusesWhatDoesNotFit) {
  const Context small = Unwrap(Context::Create({.max_memory = 1 << 20}));
  Unwrap(PolynomialRing::Create(6, 10, small));
  EXPECT_THAT(PolynomialRing::Create(6, 1 << 20, small),
              FailsWith(absl::StatusCode::kResourceExhausted,
                        "multiplying polynomials would need"));
}

TEST(SeriesDivisor, DividesBlockByBlock) {
  std::mt19937_64 random(5);
  constexpr BundleShape kShape{8, 2};
  for (const Context& context : ContextsOnEveryPath()) {
    const Transformer transformer =
        Unwrap(Transformer::Create({kP50, 16}, context));
    const Words tail = RandomResidues(random, kP50, kShape.words());
    const Words dividend = RandomResidues(random, kP50, kShape.words());
    Workspace space;
    const SeriesDivisor divisor(transformer, tail, kShape, space);
    Words block = dividend;
    Words series;
    for (int step = 0; step < 3; ++step) {
      Words quotient(kShape.words());
      divisor.Divide(transformer, block, absl::MakeSpan(quotient), space);
      series.insert(series.end(), quotient.begin(), quotient.end());
      divisor.Carry(transformer, absl::MakeSpan(quotient),
                    absl::MakeSpan(block), space);
    }
    Words q = Member(tail, 2, 1);
    q.insert(q.begin(), 1);
    EXPECT_EQ(Slice(NtlProduct(kP50, q, Member(series, 2, 1)), 0, 24),
              Slice(Member(dividend, 2, 1), 0, 24));
  }
}

}  // namespace
}  // namespace mme::ffmme_internal
