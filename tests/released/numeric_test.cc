// @mme//numeric as released in 1.0.0.

#include "numeric/numeric.h"

#include <complex>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "numeric/approximate.h"
#include "numeric/doubles.h"
#include "numeric/exact.h"

namespace {

using ::testing::ElementsAre;
using ::testing::IsSupersetOf;

// x^2 + x at x.
template <typename Domain>
typename Domain::Value ValueAt(const Domain& domain,
                               const typename Domain::Coordinate& x) {
  const typename Domain::Coefficient one{1};
  const auto f = mme::PolynomialIn<Domain>::Dense({3}, {{}, one, one}).value();
  const auto at = mme::PointsIn<Domain>::List(1, 1, {x}).value();
  return mme::Evaluate(domain, f, at).value()[0];
}

TEST(ReleasedNumeric, ExactDomains) {
  static_assert(std::is_same_v<mme::Exact<mme::Integer>, mme::Integers>);
  EXPECT_EQ(ValueAt(mme::Integers{8}, 3), 12);
  EXPECT_EQ(ValueAt(mme::Rationals{.output_bits = 8}, mme::Rational(1, 2)),
            mme::Rational(3, 4));
  EXPECT_EQ(ValueAt(mme::GaussianRationals{}, {0, 2}).real, -4);
  EXPECT_THAT(mme::MethodNames(mme::Rationals{}),
              IsSupersetOf({"horner", "bilinear", "tree", "ghhks"}));
}

TEST(ReleasedNumeric, ApproximateDomains) {
  EXPECT_NEAR(mme::ToDouble(ValueAt(mme::Reals{30}, 0.5)), 0.75, 1e-9);
  EXPECT_NEAR(mme::ToDouble(ValueAt(mme::RealDigits{10}, 0.5)), 0.75, 1e-9);
  EXPECT_NEAR(mme::ToDouble(ValueAt(mme::Complexes{30}, {0, 2}).imag), 2, 1e-9);
  EXPECT_NEAR(mme::ToDouble(ValueAt(mme::ComplexDigits{11}, {0, 2}).imag), 2,
              1e-9);
  EXPECT_EQ(ValueAt(mme::Doubles{}, 0.5), 0.75);
  EXPECT_EQ(ValueAt(mme::ComplexDoubles{}, {0, 2}), std::complex(-4.0, 2.0));
  static_assert(mme::Reals{}.bits == mme::Complexes{.bits = 53}.bits);
  static_assert(mme::Complexes{}.bits == mme::Reals{.bits = 53}.bits);
  static_assert(mme::RealDigits{}.digits ==
                mme::ComplexDigits{.digits = 15}.digits);
  static_assert(mme::ComplexDigits{}.digits ==
                mme::RealDigits{.digits = 15}.digits);
  EXPECT_THAT(mme::MethodNames(mme::Reals{}),
              IsSupersetOf({"horner", "bilinear", "patches", "grid", "ghhks"}));
}

template <typename T>
void ExpectSquare(T x, T square) {
  const auto f = mme::Polynomial<T>::FromTerms(1, {{1, {2}}}).value();
  const std::vector<T> at = {x};
  const mme::Options options{.threads = 1};
  EXPECT_THAT(mme::EvaluateDoubles(f, at).value(), ElementsAre(square));
  EXPECT_THAT(mme::EvaluateDoubles(f, at, options).value(),
              ElementsAre(square));
  EXPECT_THAT(mme::EvaluateDoubles(mme::PrepareDoubles(f).value(), at).value(),
              ElementsAre(square));
  EXPECT_EQ(mme::PrepareDoubles(f, options).value().variables(), 1);
  EXPECT_TRUE(mme::IsZero(T()));
}

TEST(ReleasedNumeric, ArraysOfDoubles) {
  ExpectSquare<double>(0.1, 0.010000000000000002);
  ExpectSquare<std::complex<double>>({1, 2}, {-3, 4});
  const auto f = mme::Polynomial<double>::Dense({2}, {1, 1}).value();
  EXPECT_THAT(mme::EvaluateDoubles(f, {1, 2.5}).value(), ElementsAre(2, 3.5));
}

}  // namespace
