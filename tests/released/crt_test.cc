// @mme//crt as released in 1.0.0.

#include <cstdint>
#include <vector>

#include "crt/basis.h"
#include "crt/primes.h"
#include "crt/word_modulus.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace {

using ::testing::ElementsAre;

TEST(ReleasedCrt, WordModulus) {
  const mme::WordModulus p(101);
  EXPECT_EQ(p.value(), 101);
  EXPECT_EQ(p.Reduce(205), 3);
  EXPECT_EQ(p.Reduce(1, 0), 79);
  EXPECT_EQ(p.ReduceWide(mme::WordModulus::Wide{1} << 64), 79);
  EXPECT_EQ(p.Add(p.Negate(1), p.Subtract(1, 3)), 98);
  EXPECT_EQ(p.Multiply(p.Power(2, 10), 8), 11);
  EXPECT_EQ(p.Inverse(3), 34);
}

TEST(ReleasedCrt, Primes) {
  EXPECT_TRUE(mme::IsPrime((uint64_t{1} << 61) - 1));
  EXPECT_THAT(mme::PrimesBelow(12), ElementsAre(2, 3, 5, 7, 11));
  const uint64_t first = mme::WordPrimeSequence().Next();
  EXPECT_EQ(first >> (mme::kWordPrimeBits - 1), 1);
  EXPECT_THAT(mme::WordPrimes(1), ElementsAre(first));
  EXPECT_EQ(mme::WordPrimesFor(120), mme::WordPrimes(3));
  EXPECT_EQ(mme::RootOfUnity(101, 1), 100);
}

TEST(ReleasedCrt, Basis) {
  const mme::CrtBasis basis = mme::CrtBasis::Create({7, 11}).value();
  EXPECT_EQ(basis.size(), 2);
  EXPECT_EQ(basis.modulus(1).value(), 11);
  EXPECT_EQ(basis.product(), 77);
  EXPECT_THAT(basis.Reduce(-1), ElementsAre(6, 10));
  EXPECT_EQ(basis.Reconstruct({6, 10}, mme::CrtRange::kSigned).value(), -1);
  EXPECT_GT(mme::CrtBasis::Bytes(2), 0);
}

TEST(ReleasedCrt, Batches) {
  const auto basis =
      mme::CrtBasis::Create({7, 11}, mme::SimdPath::kPortable).value();
  const auto range = mme::CrtRange::kNonnegative;
  std::vector<mme::Integer> n = {-1, 15};
  std::vector<uint64_t> residues(4);
  EXPECT_TRUE(basis.ReduceBatch(n, absl::MakeSpan(residues), 2).ok());
  EXPECT_THAT(residues, ElementsAre(6, 1, 10, 4));
  EXPECT_TRUE(
      basis.ReconstructBatch(residues, 2, range, absl::MakeSpan(n)).ok());
  EXPECT_THAT(n, ElementsAre(76, 15));

  const std::vector<mpz_srcptr> from = {mme::Gmp(n[1]), mme::Gmp(n[0])};
  const std::vector<mpz_ptr> to = {mme::Gmp(n[0]), mme::Gmp(n[1])};
  EXPECT_TRUE(basis.ReduceBatch(from, absl::MakeSpan(residues), 2).ok());
  EXPECT_TRUE(basis.ReconstructBatch(residues, 2, range, to).ok());
  EXPECT_THAT(n, ElementsAre(15, 76));
}

}  // namespace
