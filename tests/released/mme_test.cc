// @mme as released in 1.0.0. It needs no header but mme.h.

#include "mme.h"

#include <complex>
#include <cstddef>
#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"

// These may be named too.
#include "evaluator/evaluator.h"
#include "evaluator/methods.h"
#include "evaluator/request.h"
#include "evaluator/values.h"
#include "evaluator/version.h"

namespace {

// x y + 1
template <typename T>
mme::Polynomial<T> Bilinear() {
  return mme::Polynomial<T>::FromTerms(2, {{T{1}, {1, 1}}, {T{1}, {0, 0}}})
      .value();
}

mme::Points At(const mme::Real& x, const mme::Real& y) {
  return mme::PointSet<mme::Real>::FromRows(2, {{x, y}}).value();
}

template <typename T>
void ExpectValue(const mme::Request& request, const mme::Points& point,
                 double real, double imag = 0) {
  const mme::Values values =
      mme::Evaluate(request, Bilinear<mme::Real>(), point).value();
  EXPECT_NE(values.As<T>(), nullptr);
  EXPECT_NEAR(values.real(0).convert_to<double>(), real, 1e-9);
  EXPECT_NEAR(values.imag(0).convert_to<double>(), imag, 1e-9);
}

TEST(ReleasedMme, Requests) {
  using Complex = mme::Complex<mme::Real>;
  const mme::Points z =
      mme::PointSet<Complex>::FromRows(2, {{{0, 1}, {3, 0}}}).value();
  const mme::Integer big = mme::Integer(1) << 64;
  ExpectValue<mme::Integer>(mme::Exactly{}, At(2, 3), 7);
  ExpectValue<mme::Rational>(mme::Exactly{9}, At(0.5, 3), 2.5);
  ExpectValue<mme::GaussianRational>(mme::Exactly{.output_bits = 9}, z, 1, 3);
  ExpectValue<uint64_t>(mme::Modulo{5}, At(2, 3), 2);
  ExpectValue<mme::Integer>(mme::Modulo{.modulus = big}, At(2, 3), 7);
  ExpectValue<mme::Integer>(mme::Extension::Conway(2, 2).value(), At(2, 2), 2);
  ExpectValue<mme::Dyadic>(mme::WithinBits{40}, At(mme::Pi(), 0), 1);
  ExpectValue<mme::Dyadic>(mme::ToDigits{12}, At(0.5, 3), 2.5);
  ExpectValue<mme::Complex<mme::Dyadic>>(mme::WithinBits{.bits = 40}, z, 1, 3);
  ExpectValue<mme::Complex<mme::Dyadic>>(mme::ToDigits{.digits = 12}, z, 1, 3);
  ExpectValue<double>(mme::NearestDoubles{}, At(0.5, 3), 2.5);
  ExpectValue<std::complex<double>>(mme::NearestDoubles{}, z, 1, 3);

  const mme::Request request = mme::Modulo{5};
  EXPECT_EQ(std::get<mme::Modulo>(request).modulus, 5);
  EXPECT_EQ(std::get<mme::PointSet<Complex>>(z).size(), 1);
  EXPECT_EQ(mme::Evaluate(request, Bilinear<Complex>(), At(1, 1))->real(0), 2);
}

TEST(ReleasedMme, PreparedSides) {
  const auto f = Bilinear<mme::Real>();
  const mme::Polynomials system = std::vector{f, f};
  const mme::Request exact = mme::Exactly{};
  const mme::Points point = At(2, 3);
  const mme::Options options{.max_simd = mme::SimdPath::kPortable};
  EXPECT_EQ(mme::Evaluate(exact, system, point).value().real(1), 7);
  EXPECT_EQ(mme::Evaluate(exact, system, point, options).value().size(), 2);
  EXPECT_EQ(mme::Evaluator::Create(exact, f).value().terms(), 2);
  EXPECT_EQ(mme::Evaluator::Create(exact, f, options).value().variables(), 2);
  EXPECT_EQ(mme::Evaluator::Create(exact, system).value().polynomials(), 2);

  const auto evaluator = mme::Evaluator::Create(exact, system, options).value();
  EXPECT_EQ(evaluator.simd_path(), mme::SimdPath::kPortable);
  EXPECT_EQ(evaluator.Evaluate(point).value().real(1), 7);
  EXPECT_TRUE(evaluator.MakePlan(point).value().choice.ok());
  EXPECT_TRUE(evaluator.MakePlan(point, false).value().choice.ok());
  EXPECT_GT(evaluator.batch_size(), 0);
  EXPECT_EQ(mme::LayoutOf(evaluator.NextBatch(point, 0).value()).size(), 1);

  const auto fixed = mme::FixedPoints::Create(exact, point, options).value();
  EXPECT_EQ(fixed.Evaluate(system).value().real(1), 7);
  EXPECT_EQ(mme::FixedPoints::Create(exact, point)->Evaluate(f)->real(0), 7);
}

TEST(ReleasedMme, ValuesHaveEightTypes) {
  struct Visitor {
    int operator()(const std::vector<uint64_t>&) { return 0; }
    int operator()(const std::vector<mme::Integer>&) { return 1; }
    int operator()(const std::vector<mme::Rational>&) { return 2; }
    int operator()(const std::vector<mme::GaussianRational>&) { return 3; }
    int operator()(const std::vector<mme::Dyadic>&) { return 4; }
    int operator()(const std::vector<mme::Complex<mme::Dyadic>>&) { return 5; }
    int operator()(const std::vector<double>&) { return 6; }
    int operator()(const std::vector<std::complex<double>>&) { return 7; }
  };
  EXPECT_EQ(mme::Values(std::vector{0.5}).Visit(Visitor()), 6);
  EXPECT_EQ(mme::Values().size(), 0);
}

TEST(ReleasedMme, ErrorCodes) {
  using Code = absl::StatusCode;
  const auto code = [](const mme::Request& request, const mme::Options& how) {
    return mme::Evaluate(request, Bilinear<mme::Real>(), At(20, 30), how)
        .status()
        .code();
  };
  const mme::Modulo ring{101};
  EXPECT_EQ(code(mme::Modulo{1}, {}), Code::kInvalidArgument);
  EXPECT_EQ(code(ring, {.method = "powers"}), Code::kFailedPrecondition);
  EXPECT_EQ(code(ring, {.max_memory = 1}), Code::kResourceExhausted);
  EXPECT_EQ(code(mme::Exactly{2}, {}), Code::kOutOfRange);
  EXPECT_EQ(code(ring, {.cancelled = [] { return true; }}), Code::kCancelled);
}

TEST(ReleasedMme, Methods) {
  std::vector<std::string> names;
  for (const mme::MethodInfo& method : mme::AllMethods()) {
    names.push_back(method.name);
  }
  EXPECT_THAT(names, ::testing::IsSupersetOf(
                         {"horner", "bilinear", "tree", "nusken-ziegler",
                          "grid", "powers", "patches", "ghhks", "kedlaya-umans",
                          "prime-powers", "kakeya", "curves", "curves-hermite",
                          "curves-tower", "heterogeneous"}));
  for (const mme::MethodInfo& info :
       {mme::MethodInfo{"a", true, {"b"}, "c", "d"},
        mme::MethodInfo{.name = "a",
                        .automatic = true,
                        .domains = {"b"},
                        .summary = "c",
                        .source = "d"}}) {
    EXPECT_EQ(info.name + info.domains[0] + info.summary + info.source, "abcd");
    EXPECT_TRUE(info.automatic);
  }
  EXPECT_THAT(mme::kVersion, ::testing::HasSubstr("."));
}

}  // namespace
