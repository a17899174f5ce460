#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "base/internal/context.h"
#include "base/testing/status.h"
#include "ffmme/ffmme.h"
#include "ffmme/published/hasse/derivative.h"
#include "ffmme/published/lifting/algorithms.h"
#include "ffmme/published/lifting/kakeya_field.h"
#include "ffmme/published/lifting/ring_lift.h"
#include "ffmme/testing/problem.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme::ffmme_internal {
namespace {

using ffmme_testing::Check;
using ffmme_testing::Problem;
using ffmme_testing::ProblemMaker;
using ::testing::ElementsAre;

class LiftingTest : public ::testing::TestWithParam<std::string> {
 protected:
  template <typename Domain>
  static void ExpectRight(const Domain& ring, const Integer& size,
                          const std::vector<uint64_t>& lengths,
                          Options options = {}) {
    options.method = GetParam();
    ProblemMaker maker(size, /*seed=*/lengths.size());
    const PointSet<Integer> points = maker.List(lengths.size(), 7);
    EXPECT_EQ(Check(ring, {{maker.Dense(lengths)}, points}, options),
              absl::OkStatus());
    maker.UseLargest();  // Comes closest to the bound on the lifted values.
    EXPECT_EQ(
        Check(ring, {{maker.Dense(lengths)}, maker.List(lengths.size(), 1)},
              options),
        absl::OkStatus());
  }
};

TEST_P(LiftingTest, AgreesWithNtlInUpToFourVariables) {
  ExpectRight(Modular{UINT64_MAX}, UINT64_MAX, {});
  ExpectRight(Modular{1000003}, 1000003, {5});
  ExpectRight(Modular{100}, 100, {3, 4});
  ExpectRight(Modular{5}, 5, {2, 3, 2});
  ExpectRight(Modular{2}, 2, {2, 2, 2, 2});
  const Integer big = (Integer(1) << 65) + 1;
  ExpectRight(BigModular{big}, big, {2});
}

TEST_P(LiftingTest, TakesSparseAndZeroPolynomials) {
  ProblemMaker maker(7, /*seed=*/1);
  const Problem problem{{maker.Sparse(2, 3, 6), Polynomial<Integer>(2)},
                        maker.List(2, 5)};
  EXPECT_EQ(Check(Modular{7}, problem, {.method = GetParam()}),
            absl::OkStatus());
}

TEST_P(LiftingTest, RecursesToAChosenDepth) {
  ExpectRight(Modular{3}, 3, {2, 2}, {.depth = 2});
  ExpectRight(Modular{3}, 3, {2}, {.depth = 3});
}

TEST_P(LiftingTest, RefusesWhatCannotFit) {
  ProblemMaker maker(1000003, /*seed=*/2);
  const absl::Status status =
      Check(Modular{1000003}, {{maker.Sparse(30, 40, 1000)}, maker.List(30, 5)},
            {.method = GetParam()});
  EXPECT_THAT(status,
              FailsWith(absl::StatusCode::kResourceExhausted, "would need"));
}

INSTANTIATE_TEST_SUITE_P(Methods, LiftingTest,
                         ::testing::Values("kedlaya-umans", "prime-powers",
                                           "kakeya", "ghhks"));

TEST(RingLiftTest, ExtensionRingsAgreeWithNtl) {
  // The second is no field, as 5 has a square root of -1.
  for (const auto& ring :
       {Extension::Field(7, {1, 0, 1}), Extension::Ring(5, {1, 0, 1}),
        Extension::OfDegree(2, 3)}) {
    ProblemMaker maker(ring->size(), /*seed=*/3);
    const Problem problem{{maker.Dense({2, 2})}, maker.List(2, 9)};
    for (const char* method : {"kedlaya-umans", "prime-powers", "kakeya"}) {
      EXPECT_EQ(Check(*ring, problem, {.method = method}), absl::OkStatus());
    }
  }
}

TEST(RingLiftTest, ProductsSurviveTheLift) {
  const Extension ring = Unwrap(Extension::Ring(10, {1, 0, 1}));
  const RingLift lift(ring, Unwrap(Support::Dense({2})));
  // (9 + 9 z)^2 = 162 z, and its code is 2 * 10.
  const Integer square = lift.Up(99) * lift.Up(99);
  EXPECT_LT(Log2(square), lift.value_bits());
  EXPECT_EQ(lift.Down(square), 20);
}

TEST(HasseTest, DerivativesAreTaylorCoefficientsInAnyCharacteristic) {
  const auto f =
      Unwrap(Polynomial<uint64_t>::FromTerms(2, {{1, {4, 1}}, {3, {2, 0}}}));
  EXPECT_EQ(
      HasseDerivative(f, {2, 0}, WordModulus(4)),
      Unwrap(Polynomial<uint64_t>::FromTerms(2, {{2, {2, 1}}, {3, {0, 0}}})));
  EXPECT_EQ(HasseDerivative(f, {4, 1}, WordModulus(4)),
            Unwrap(Polynomial<uint64_t>::FromTerms(2, {{1, {0, 0}}})));
  EXPECT_THAT(OrdersBelow(3, {5, 1}),
              ElementsAre(Order{0, 0}, Order{0, 1}, Order{1, 0}, Order{1, 1},
                          Order{2, 0}));
}

TEST(TablesTest, EachAlgorithmFillsTheTablesThatItClaims) {
  ProblemMaker maker(4, /*seed=*/4);
  const Instance<Integer> instance{maker.Dense({2, 2}), maker.List(2, 3)};
  const auto context = Unwrap(base_internal::Context::Create({}));
  const double bits = ValueBits(instance.polynomial.support(), 2, 2);
  ASSERT_EQ(bits, 8);

  Tables whole;  // 2 * 3 * 5 * 7 * 11 is the first product above 2^8.
  const auto values = Unwrap(KedlayaUmans(instance, bits, 1, whole, context));
  EXPECT_EQ(whole.count(), 5U);
  EXPECT_EQ(whole.cells(), 4U + 9 + 25 + 49 + 121);

  Tables derivatives;  // 4 * 9 * 25, with f and its two first derivatives.
  EXPECT_EQ(Unwrap(PrimePowers(instance, bits, 1, derivatives, context)),
            values);
  EXPECT_EQ(derivatives.count(), 3U * 3);
  EXPECT_EQ(derivatives.cells(), 3U * (4 + 9 + 25));

  Tables grids;  // b = 2 serves 3 * 5 * 7 * 11, with three parts each.
  EXPECT_EQ(Unwrap(Kakeya(instance, bits, 1, grids, context)), values);
  EXPECT_EQ(grids.count(), 3U * (3 + 5 + 7 + 11));
  EXPECT_EQ(grids.cells(), grids.count() * 3 * 3);
}

TEST(KakeyaFieldTest, CurvesLieInTheSmallSets) {
  EXPECT_EQ(KakeyaDivisor(31, 4), 5U);
  EXPECT_EQ(KakeyaDivisor(23, 4), std::nullopt);
  const KakeyaField kakeya(31, 5, /*max_degree=*/1);
  const WordModulus& field = kakeya.field();
  for (uint64_t y = 0; y < 31; ++y) {
    const std::vector<uint64_t> set = kakeya.Set(y);
    EXPECT_EQ(std::set(set.begin(), set.end()).size(), 6U);
    for (uint64_t a = 0; a < 31; ++a) {
      EXPECT_EQ(set[kakeya.IndexOnCurve(kakeya.Shift(a), y)],
                field.Subtract(field.Power((a * 26 + y) % 31, 6),  // 26 = 1/6.
                               field.Power(y, 6)));
    }
  }
}

TEST(KakeyaFieldTest, HermiteWeightsPickTheTopCoefficient) {
  const KakeyaField kakeya(3, 1, /*max_degree=*/10);  // v = 2, so n = D.
  const WordModulus& field = kakeya.field();
  for (uint64_t n = 0; n <= 10; ++n) {
    for (uint64_t e = 0; e <= n; ++e) {
      uint64_t sum = 0;
      for (uint64_t y = 0; y < 3; ++y) {
        const std::vector<uint64_t> weights = kakeya.HermiteWeights(n, y);
        for (uint64_t j = 0; j < weights.size() && j <= e; ++j) {
          sum += weights[j] * Binomial(e, j, field) * field.Power(y, e - j);
        }
      }
      EXPECT_EQ(sum % 3, e == n ? 1U : 0U) << "y^" << e << " at degree " << n;
    }
  }
}

TEST(GhhksTest, SplitsFewVariablesOfHighDegree) {
  const auto map = GhhksKroneckerMap(Unwrap(Support::Dense({1000})), false);
  EXPECT_EQ(map->base, 9U);
  EXPECT_EQ(map->digits, 4U);
  EXPECT_FALSE(GhhksKroneckerMap(Unwrap(Support::Dense({1000, 1000})), false));
}

TEST(GhhksTest, RunsOnEachFieldMethodWithItsKroneckerStep) {
  ProblemMaker maker(5, /*seed=*/5);
  const Problem problem{{maker.Dense({4})}, maker.List(1, 5)};
  for (const char* field_method : {"prime-powers", "kakeya", "horner"}) {
    EXPECT_EQ(Check(Modular{5}, problem,
                    {.method = "ghhks",
                     .field_method = field_method,
                     .force_kronecker = true}),
              absl::OkStatus());
  }
  EXPECT_THAT(
      Check(Modular{5}, problem,
            {.method = "ghhks", .field_method = "unknown"}),
      FailsWith(absl::StatusCode::kFailedPrecondition, "no method 'unknown'"));
}

}  // namespace
}  // namespace mme::ffmme_internal
