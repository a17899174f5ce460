// @mme//ffmme, and the typed calls, as released in 1.0.0.

#include "ffmme/ffmme.h"

#include <cstdint>
#include <vector>

#include "ffmme/big_modular.h"
#include "ffmme/extension.h"
#include "ffmme/modular.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace {

using ::testing::ElementsAre;
using ::testing::IsSupersetOf;

TEST(ReleasedFfmme, TypedCalls) {
  using Ring = mme::Modular;
  const Ring ring{101};
  const mme::PolynomialIn<Ring> f =
      mme::Polynomial<Ring::Coefficient>::Dense({2, 2}, {7, 0, 0, 3}).value();
  const mme::PointsIn<Ring> points =
      mme::PointSet<Ring::Coordinate>::FromRows(2, {{1, 2}, {5, 7}}).value();
  const mme::ValuesIn<Ring> once = {13, 11};
  const std::vector<Ring::Value> twice = {13, 13, 11, 11};
  const std::vector system = {f, f};
  const mme::Options options{.max_simd = mme::SimdPath::kPortable};

  EXPECT_EQ(mme::Evaluate(Ring{.modulus = 101}, f, points).value(), once);
  EXPECT_EQ(mme::Evaluate(ring, f, points, options).value(), once);
  EXPECT_EQ(mme::Evaluate(ring, system, points).value(), twice);
  EXPECT_EQ(mme::Evaluate(ring, {f, f}, points, options).value(), twice);
  EXPECT_EQ(mme::Prepare(ring, f).value().Evaluate(points).value(), once);
  EXPECT_EQ(mme::Prepare(ring, f, options).value().simd_path(),
            mme::SimdPath::kPortable);
  EXPECT_EQ(mme::Prepare(ring, system).value().polynomials(), 2);
  EXPECT_EQ(mme::Prepare(ring, system, options).value().variables(), 2);
  EXPECT_EQ(mme::Prepare(ring, points).value().Evaluate(f).value(), once);
  EXPECT_EQ(mme::Prepare(ring, points, options).value().size(), 2);

  const auto prepared = mme::PreparedPolynomial<Ring>::Create(ring, system);
  EXPECT_TRUE(prepared.value().MakePlan(points).value().choice.ok());
  EXPECT_TRUE(prepared.value().MakePlan(points, false).value().choice.ok());
  const auto fixed = mme::PreparedPoints<Ring>::Create(ring, points).value();
  EXPECT_EQ(fixed.variables(), 2);
  EXPECT_EQ(fixed.Evaluate(system).value(), twice);
  EXPECT_THAT(mme::MethodNames(ring),
              IsSupersetOf({"horner", "bilinear", "tree", "nusken-ziegler",
                            "grid", "powers", "kedlaya-umans", "prime-powers",
                            "kakeya", "heterogeneous"}));
}

TEST(ReleasedFfmme, BigRings) {
  using Big = mme::BigModular;
  const auto product =
      mme::Polynomial<Big::Coefficient>::FromTerms(2, {{1, {1, 1}}}).value();
  const auto points =
      mme::PointSet<Big::Coordinate>::FromRows(2, {{0x57, 0x83}}).value();
  const Big::Value m = mme::Integer(1) << 100;
  EXPECT_EQ(mme::Evaluate(Big{m}, product, points).value()[0], 11397);
  EXPECT_EQ(mme::Evaluate(Big{.modulus = 10}, product, points).value()[0], 7);

  using Field = mme::Extension;
  const Field aes = Field::Field(2, {1, 1, 0, 1, 1, 0, 0, 0, 1}).value();
  const std::vector<Field::Value> values =
      mme::Evaluate(aes, product, points).value();
  EXPECT_THAT(values, ElementsAre(0xc1));
  const Field nine = Field::Conway(3, 2).value();
  EXPECT_EQ(nine.characteristic(), 3);
  EXPECT_EQ(nine.degree(), 2);
  EXPECT_THAT(nine.modulus(), ElementsAre(2, 2, 1));
  EXPECT_EQ(nine.Encode({0, 0, 1}), Field::Coefficient(4));
  EXPECT_THAT(nine.Decode(Field::Coordinate(7)), ElementsAre(1, 2));
  EXPECT_EQ(Field::OfDegree(3, 2).value().size(), 9);
  EXPECT_EQ(Field::Ring(4, {0, 0, 1}).value().size(), 16);
  static_assert(Field::kMaxElementBits >= 1 << 20);
}

}  // namespace
