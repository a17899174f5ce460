// The methods that every finite ring has, against NTL on every vector path.

#include "ffmme/ffmme.h"

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "base/errors.h"
#include "base/internal/context.h"
#include "base/testing/status.h"
#include "ffmme/testing/problem.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme {
namespace {

using ffmme_testing::Check;
using ffmme_testing::Problem;
using ffmme_testing::ProblemMaker;
using ::testing::ElementsAre;

Integer TwoTo(int exponent) { return Integer(1) << exponent; }

// Every kind of support and of points. `scale` sets their sizes.
std::vector<Problem> Problems(const Integer& size, uint64_t scale) {
  ProblemMaker maker(size, /*seed=*/BitLength(size));
  const auto some = [&](uint64_t most) { return 1 + maker.Below(most); };
  std::vector<Problem> problems = {
      {{maker.Dense({})}, maker.List(0, 3)},
      {{Polynomial<Integer>(2)}, maker.List(2, 1)},
      {{maker.Dense({3, 2})}, maker.List(2, 0)},
      {{maker.Dense({some(scale * scale)})}, maker.List(1, 17)},
      {{maker.Dense({scale, 1, some(scale)})}, maker.List(3, 1)},
      {{maker.Simplex(3, scale / 2)}, maker.List(3, 9)},
      {{maker.Sparse(4, 4 * scale, 7)}, maker.List(4, some(20))},
      {{maker.Sparse(40, scale, 3)}, maker.List(40, 2)},
      {{maker.Sparse(2, 3, kMaxExponent)}, maker.List(2, 2)},
      {{maker.Dense({4, 5}), Polynomial<Integer>(2), maker.Sparse(2, 6, 30)},
       maker.List(2, 5)},
      {{maker.Simplex(2, 4)}, maker.Grid({some(4), some(5)})},
      {{maker.Dense({2, 3})}, maker.Powers(2, 6, /*first=*/maker.Below(3))},
  };
  maker.UseLargest();
  problems.push_back({{maker.Dense({scale, scale})}, maker.List(2, 2)});
  return problems;
}

template <typename Domain>
void ExpectRight(const Domain& ring, const Integer& size, uint64_t scale) {
  size_t index = 0;
  for (const Problem& problem : Problems(size, scale)) {
    for (const char* method : {"horner", "bilinear"}) {
      EXPECT_EQ(Check(ring, problem, {.method = method}), absl::OkStatus())
          << "problem " << index;
    }
    ++index;
  }
  ProblemMaker maker(size, /*seed=*/scale);
  for (size_t count : {1, 3, 21}) {
    const Problem problem{{maker.Sparse(3, 7, 1000), Polynomial<Integer>(3)},
                          maker.Powers(3, count, /*first=*/count - 1)};
    EXPECT_EQ(Check(ring, problem, {.method = "powers"}), absl::OkStatus());
  }
}

TEST(ModularTest, AgreesWithNtlAtEveryWidth) {
  std::vector<uint64_t> moduli = {2, 3, 4, 101, 1000000, UINT64_MAX};
  for (int bits : {26, 31, 45, 46, 47, 49, 50, 51, 52, 53, 54, 62, 63}) {
    moduli.push_back((uint64_t{1} << bits) - 1);
    moduli.push_back(uint64_t{1} << bits);
  }
  for (uint64_t modulus : moduli) ExpectRight(Modular{modulus}, modulus, 16);
}

TEST(ModularTest, LongRowsOfTheLargestResiduesDoNotOverflow) {
  for (uint64_t modulus : {(uint64_t{1} << 50) - 1, UINT64_MAX}) {
    ProblemMaker maker(modulus, /*seed=*/1);
    const PointSet<Integer> points = maker.List(2, 3);
    maker.UseLargest();
    for (const auto& f :
         {maker.Dense({530, 530}), maker.Sparse(2, 9000, 900)}) {
      EXPECT_EQ(Check(Modular{modulus}, {{f}, points}, {.method = "bilinear"}),
                absl::OkStatus());
    }
  }
}

// Odd moduli of two limbs take plain words here, with and without a shift.
TEST(ModularTest, SparseTermsAreRightOnPlainWords) {
  for (uint64_t modulus : {(uint64_t{1} << 51) - 129, UINT64_MAX - 58}) {
    ProblemMaker maker(modulus, /*seed=*/3);
    const Problem problem{{maker.Sparse(8, 500, 15)}, maker.List(8, 70)};
    EXPECT_EQ(Check(Modular{modulus}, problem, {.method = "bilinear"}),
              absl::OkStatus());
  }
}

TEST(ModularTest, ThreadsShareManyPoints) {
  ProblemMaker maker(1000003, /*seed=*/2);
  const Problem problem{{maker.Dense({3, 3})}, maker.List(2, 40001)};
  EXPECT_EQ(
      Check(Modular{1000003}, problem, {.method = "bilinear", .threads = 3}),
      absl::OkStatus());
}

TEST(ModularTest, ReducesItsInputAndRefusesAModulusOfOne) {
  const auto f = Unwrap(Polynomial<uint64_t>::Dense({2}, {108, UINT64_MAX}));
  const auto points = Unwrap(PointSet<uint64_t>::FromRows(1, {{0}, {102}}));
  EXPECT_THAT(Unwrap(Evaluate(Modular{101}, f, points)),
              ElementsAre(7, (7 + UINT64_MAX % 101) % 101));
  EXPECT_THAT(Evaluate(Modular{1}, f, points),
              FailsWith(absl::StatusCode::kInvalidArgument, "at least 2"));
}

TEST(BigModularTest, AgreesWithNtlAtEveryWidth) {
  for (int bits : {2, 50, 64, 77, 78, 98, 99, 102, 103, 104, 105, 154, 206, 254,
                   256, 258, 259, 381, 1000}) {
    for (const Integer& modulus :
         std::vector<Integer>{TwoTo(bits) - 1, TwoTo(bits - 1)}) {
      ExpectRight(BigModular{modulus}, modulus, 10);
    }
  }
}

TEST(BigModularTest, TheLongestElementsDoNotOverflowTheKernel) {
  const BigModular ring{TwoTo(51998) - 1};
  ProblemMaker maker(ring.modulus, /*seed=*/3);
  const Problem problem{{maker.Dense({2, 3})}, maker.List(2, 1)};
  EXPECT_EQ(Check(ring, problem, {.method = "bilinear"}), absl::OkStatus());
  const BigModular longer{TwoTo(60000) - 1};
  EXPECT_THAT(
      Check(longer, problem, {.method = "bilinear"}),
      FailsWith(absl::StatusCode::kFailedPrecondition, "the kernel's limit"));
  EXPECT_EQ(Check(longer, problem, {}), absl::OkStatus());
}

// The coefficients are short, but 256 powers of 10 kB each are not.
TEST(BigModularTest, HornerCountsItsTableOfPowers) {
  PolynomialBuilder<Integer> builder(1);
  for (uint64_t i = 0; i < 2048; ++i) builder.AddExponents(1, {2 * i});
  const auto values =
      Evaluate(BigModular{TwoTo(80000) - 1}, Unwrap(std::move(builder).Build()),
               Unwrap(PointSet<Integer>::FromRows(1, {{-3}})),
               {.method = "horner", .max_memory = 1 << 20});
  EXPECT_THAT(values,
              FailsWith(absl::StatusCode::kResourceExhausted, "would need"));
}

TEST(BigModularTest, ListingPowersCanBeCancelled) {
  int polls = 0;
  const auto context = Unwrap(base_internal::Context::Create(
      {.cancelled = [&] { return ++polls > 1; }}));
  const auto powers = base_internal::DomainTraits<BigModular>::Powers(
      {TwoTo(1000) - 1}, 3, /*first=*/0, /*count=*/50000, context);
  EXPECT_THAT(powers, FailsWith(absl::StatusCode::kCancelled, "cancelled"));
}

TEST(BigModularTest, ReducesNegativeInput) {
  const auto f = Unwrap(Polynomial<Integer>::Dense({2}, {-1, 1}));
  EXPECT_THAT(Unwrap(Evaluate(BigModular{TwoTo(100)}, f,
                              Unwrap(PointSet<Integer>::FromRows(1, {{-2}})))),
              ElementsAre(TwoTo(100) - 3));
}

TEST(BigModularTest, PreparedPointsServeManyPolynomials) {
  const BigModular ring{TwoTo(255) - 19};
  ProblemMaker maker(ring.modulus, /*seed=*/4);
  const PointSet<Integer> points = maker.List(2, 77);
  const auto prepared = Unwrap(Prepare(ring, points, {.method = "bilinear"}));
  for (uint64_t length : {6, 6, 9, 6}) {
    const Polynomial<Integer> f = maker.Dense({length, 5});
    EXPECT_EQ(Unwrap(prepared.Evaluate(f)),
              Unwrap(Evaluate(ring, f, points, {.method = "horner"})));
  }
}

// Filling the slots is a stage of its own, and every support here has new ones.
TEST(BigModularTest, PreparedPointsStopKeepingSlotsWithinTheBudget) {
  constexpr int kSupports = 120;
  const BigModular ring{TwoTo(521) - 1};
  ProblemMaker maker(ring.modulus, /*seed=*/5);
  int stages = 0;
  const auto prepared = Unwrap(Prepare(
      ring, maker.List(2, 32),
      {.method = "bilinear",
       .threads = 1,
       .max_memory = 16 << 20,
       .progress = [&](double share) { stages += share == 1 ? 1 : 0; }}));
  for (int i = 0; i < kSupports; ++i) {
    Unwrap(prepared.Evaluate(maker.Sparse(2, 20, 1000)));
  }
  EXPECT_GT(stages, kSupports);
  EXPECT_LT(stages, 2 * kSupports);
}

TEST(ExtensionTest, BinaryFieldsAgreeWithNtl) {
  for (size_t degree : {1, 2, 8, 63, 64, 65, 128, 163}) {
    const Extension field = Unwrap(Extension::OfDegree(2, degree));
    ExpectRight(field, field.size(), 10);
  }
}

TEST(ExtensionTest, OddFieldsAgreeWithNtl) {
  const std::pair<Integer, size_t> fields[] = {{7, 1},
                                               {3, 2},
                                               {3, 11},
                                               {TwoTo(31) - 1, 4},
                                               {TwoTo(50) - 27, 3},
                                               {TwoTo(51) - 129, 2},
                                               {TwoTo(64) - TwoTo(32) + 1, 2},
                                               {TwoTo(127) - 1, 2},
                                               {TwoTo(255) - 19, 3}};
  for (const auto& [p, degree] : fields) {
    const Extension field = Unwrap(Extension::OfDegree(p, degree));
    ExpectRight(field, field.size(), 8);
  }
}

TEST(ExtensionTest, RingsWithZeroDivisorsAgreeWithNtl) {
  for (const auto& ring :
       {Extension::Ring(12, {11, 11, 11, 5}), Extension::Ring(2, {0, 0, 0, 1}),
        Extension::Ring(TwoTo(64), {1, 0, 1})}) {
    ExpectRight(*ring, ring->size(), 8);
  }
}

TEST(ExtensionTest, MultipliesAsTheAesStandardDoes) {
  const auto aes = Unwrap(Extension::Field(2, {1, 1, 0, 1, 1, 0, 0, 0, 1}));
  EXPECT_THAT(Unwrap(Evaluate(
                  aes, Unwrap(Polynomial<Integer>::FromTerms(2, {{1, {1, 1}}})),
                  Unwrap(PointSet<Integer>::FromRows(2, {{0x57, 0x83}})))),
              ElementsAre(0xc1));
}

TEST(ExtensionTest, PicksTheConwayPolynomial) {
  EXPECT_THAT(Unwrap(Extension::OfDegree(2, 8)).modulus(),
              ElementsAre(1, 0, 1, 1, 1, 0, 0, 0, 1));
  EXPECT_THAT(Unwrap(Extension::OfDegree(3, 2)).modulus(),
              ElementsAre(2, 2, 1));
  EXPECT_THAT(Extension::Conway(TwoTo(61) - 1, 2),
              FailsWith(absl::StatusCode::kNotFound, "no Conway polynomial"));
  EXPECT_THAT(Unwrap(Extension::OfDegree(TwoTo(61) - 1, 2)).modulus(),
              ElementsAre(1, 0, 1));
}

TEST(ExtensionTest, CodesReduceAndRoundTrip) {
  const Extension field = Unwrap(Extension::Field(7, {3, 0, 3}));  // t^2 = -1.
  const std::vector<Integer> cubic = {-1, 9, 2, 1};
  EXPECT_THAT(field.Decode(field.Encode(cubic)), ElementsAre(4, 1));
  EXPECT_EQ(field.Encode(cubic), 4 + 1 * 7);
}

TEST(ExtensionTest, SaysWhatIsWrong) {
  EXPECT_THAT(Extension::Field(5, {1, 0, 1}),
              FailsWith(absl::StatusCode::kInvalidArgument, "reducible"));
  EXPECT_THAT(Extension::Field(9, {1, 0, 1}),
              FailsWith(absl::StatusCode::kInvalidArgument, "composite"));
  EXPECT_THAT(Extension::Field(5, {1, 5}),
              FailsWith(absl::StatusCode::kInvalidArgument, "degree 1"));
  EXPECT_THAT(Extension::Ring(4, {1, 2}),
              FailsWith(absl::StatusCode::kInvalidArgument, "no inverse"));
  EXPECT_THAT(Extension::OfDegree(2, 1 << 30),
              FailsWith(absl::StatusCode::kResourceExhausted, "limit"));
  const auto values =
      Evaluate(Unwrap(Extension::OfDegree(3, 2)), Polynomial<Integer>(1),
               Unwrap(PointSet<Integer>::FromRows(1, {{8}, {9}})));
  ASSERT_THAT(values, FailsWith(absl::StatusCode::kInvalidArgument,
                                "9 codes no element"));
  EXPECT_EQ(GetPointFault(values.status())->point, 1U);
}

}  // namespace
}  // namespace mme
