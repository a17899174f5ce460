#include "crt/basis.h"

#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/number.h"
#include "base/simd_path.h"
#include "base/testing/status.h"
#include "crt/primes.h"
#include "gtest/gtest.h"

namespace mme {
namespace {

// The ends of both ranges, all-ones words, and random numbers of every length.
std::vector<Integer> Samples(const Integer& product, size_t count) {
  const Integer ones = (Integer(1) << (BitLength(product) + 63) / 64 * 64) - 1;
  std::vector<Integer> numbers = {product / 2, -1,  product / 2 + 1, 0, product,
                                  -ones,       ones};
  std::mt19937_64 random(count);
  while (numbers.size() < count) {
    Integer n = 0;
    for (size_t k = random() % (BitLength(product) / 40 + 3); k-- > 0;) {
      n = n << 64 | random();
    }
    numbers.push_back(random() % 2 == 0 ? n : -n);
  }
  numbers.resize(count);
  return numbers;
}

Integer InRange(const Integer& n, const Integer& product, CrtRange range) {
  const Integer rest = (n % product + product) % product;
  return range == CrtRange::kSigned && 2 * rest > product ? rest - product
                                                          : rest;
}

void ExpectRoundTrips(const std::vector<uint64_t>& moduli, SimdPath path,
                      size_t count) {
  SCOPED_TRACE(testing::Message() << moduli.size() << " moduli, " << count
                                  << " numbers, " << SimdPathName(path));
  const CrtBasis basis = Unwrap(CrtBasis::Create(moduli, path));
  const std::vector<Integer> numbers = Samples(basis.product(), count);
  const size_t stride = count + 3;
  std::vector<uint64_t> expected(moduli.size() * stride, 7);
  std::vector<uint64_t> residues = expected;
  for (size_t i = 0; i < moduli.size(); ++i) {
    for (size_t j = 0; j < count; ++j) {
      expected[i * stride + j] = mpz_fdiv_ui(Gmp(numbers[j]), moduli[i]);
    }
  }
  Unwrap(basis.ReduceBatch(numbers, absl::MakeSpan(residues), stride));
  ASSERT_EQ(residues, expected);
  for (CrtRange range : {CrtRange::kNonnegative, CrtRange::kSigned}) {
    std::vector<Integer> back(count, 5);
    Unwrap(
        basis.ReconstructBatch(residues, stride, range, absl::MakeSpan(back)));
    for (size_t j = 0; j < count; ++j) {
      ASSERT_EQ(back[j], InRange(numbers[j], basis.product(), range));
    }
  }
}

TEST(CrtBasisTest, BatchesRoundTripOnEveryPath) {
  std::vector<std::vector<uint64_t>> bases = {
      {2},
      {4, 9, 35, (uint64_t{1} << 50) - 27},
      {~uint64_t{0}, uint64_t{1} << 63, 7},
      crt_internal::SmallPrimesFor(6000)};
  for (size_t size : {1, 2, 5, 17, 163, 512, 1100}) {
    bases.push_back(WordPrimes(size));
  }
  for (const std::vector<uint64_t>& moduli : bases) {
    for (size_t count : {0, 1, 3}) {
      ExpectRoundTrips(moduli, BestSimdPath(), count);
    }
    for (SimdPath path : SupportedSimdPaths()) {
      ExpectRoundTrips(moduli, path, 21);
    }
  }
}

TEST(CrtBasisTest, OneNumberOfAMillionBits) {
  const Integer n = -pow(Integer(3), 630000);
  const CrtBasis basis = Unwrap(CrtBasis::Create(WordPrimesFor(Log2(n) + 1)));
  const std::vector<uint64_t> residues = basis.Reduce(n);
  const WordModulus& last = basis.modulus(basis.size() - 1);
  EXPECT_EQ(residues.back(), last.Negate(last.Power(3, 630000)));
  EXPECT_TRUE(Unwrap(basis.Reconstruct(residues, CrtRange::kSigned)) == n);
}

TEST(CrtBasisTest, RefusesBadInput) {
  EXPECT_THAT(
      CrtBasis::Create({}),
      FailsWith(absl::StatusCode::kInvalidArgument, "one or more moduli"));
  EXPECT_THAT(CrtBasis::Create({3, 1}),
              FailsWith(absl::StatusCode::kInvalidArgument, "each at least 2"));
  std::vector<uint64_t> repeated = WordPrimes(40);
  repeated.push_back(repeated[0]);
  EXPECT_THAT(CrtBasis::Create(repeated),
              FailsWith(absl::StatusCode::kInvalidArgument, "shares a factor"));

  const CrtBasis basis = Unwrap(CrtBasis::Create({3, 5}));
  EXPECT_THAT(
      basis.Reconstruct({1}, CrtRange::kSigned),
      FailsWith(absl::StatusCode::kInvalidArgument, "1 residues for 2 moduli"));
  const std::vector<Integer> numbers = {1, 2};
  std::vector<uint64_t> residues(4);
  EXPECT_THAT(basis.ReduceBatch(numbers, absl::MakeSpan(residues), 1),
              FailsWith(absl::StatusCode::kInvalidArgument, "at the stride 1"));
  EXPECT_THAT(basis.ReduceBatch(numbers, absl::MakeSpan(residues), 3),
              FailsWith(absl::StatusCode::kInvalidArgument, "at the stride 3"));
}

}  // namespace
}  // namespace mme
