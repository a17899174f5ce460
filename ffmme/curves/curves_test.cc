#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "base/internal/context.h"
#include "base/testing/status.h"
#include "ffmme/curves/hermite.h"
#include "ffmme/curves/query_table.h"
#include "ffmme/curves/subfield_grid.h"
#include "ffmme/curves/tower.h"
#include "ffmme/curves/vandermonde.h"
#include "ffmme/ffmme.h"
#include "ffmme/testing/problem.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace mme::ffmme_internal {
namespace {

using ffmme_testing::Check;
using ffmme_testing::Problem;
using ffmme_testing::ProblemMaker;

base_internal::Context Defaults() {
  return Unwrap(base_internal::Context::Create({}));
}

std::vector<Integer> ByHorner(const Extension& field,
                              const Polynomial<Integer>& f,
                              const PointSet<Integer>& points) {
  return Unwrap(Evaluate(field, f, points, {.method = "horner"}));
}

TEST(SubfieldGridTest, TabulatesEveryPoint) {
  for (uint64_t p : {2, 3, 7}) {
    const SmallField field =
        Unwrap(SmallField::Create(p, p == 7 ? 1 : 3, Defaults()));
    const Polynomial<Integer> f =
        ProblemMaker(field.size(), p).Sparse(2, 9, 40);
    std::vector<Integer> axis;
    for (Digit a = 0; a < field.size(); ++a) axis.emplace_back(a);
    const auto table = Unwrap(TabulateOnField(
        field,
        {f.Map([](const Integer& c) { return static_cast<uint64_t>(c); })},
        Defaults()));
    EXPECT_EQ(std::vector<Integer>(table.begin(), table.end()),
              ByHorner(field.extension(), f,
                       Unwrap(PointSet<Integer>::Grid({axis, axis}))));
  }
}

TEST(HermiteTest, RecoversAPolynomialFromItsDerivatives) {
  const SmallField field = Unwrap(SmallField::Create(3, 1, Defaults()));
  ProblemMaker maker(3, /*seed=*/1);
  for (size_t nodes : {1, 2, 3}) {
    for (size_t orders : {1, 2, 5}) {
      std::vector<Digit> h(nodes * orders);
      for (Digit& c : h) c = maker.Below(3);
      std::vector<Digit> whole(h.size() + 1);  // t^(nodes * orders).
      whole.back() = 1;
      const auto basis =
          Unwrap(HermiteBasis::Create(field, nodes, orders, whole, Defaults()));
      std::vector<Digit> sum(h.size());
      std::vector<Digit> derivatives(orders);
      for (Digit node = 0; node < nodes; ++node) {
        ExpandCurve(field, h, node, absl::MakeSpan(derivatives));
        for (size_t j = 0; j < orders; ++j) {
          field.AddMultiple(sum.data(), derivatives[j],
                            basis.Basis(node, j).data(), sum.size());
        }
      }
      EXPECT_EQ(sum, h);
    }
  }
}

class CurvesTest : public ::testing::TestWithParam<std::string> {};

TEST_P(CurvesTest, AgreesWithNtlInUpToFourVariables) {
  struct Case {
    int p;
    size_t degree;
    std::vector<uint64_t> lengths;
  };
  const Case cases[] = {{2, 3, {}},           {2, 16, {7}},
                        {3, 5, {3, 4}},       {2, 6, {4, 4}},
                        {2, 2, {2, 3, 2}},    {5, 2, {2, 2, 2}},
                        {3, 1, {2, 2, 2, 2}}, {17, 2, {2, 2, 2, 2}}};
  for (const auto& [p, degree, lengths] : cases) {
    const Extension field = Unwrap(Extension::OfDegree(p, degree));
    // With derivatives, 35 such tables are slow.
    if (p == 17 && GetParam() != "curves") continue;
    ProblemMaker maker(field.size(), /*seed=*/degree);
    const Problem problem{{maker.Dense(lengths)},
                          maker.List(lengths.size(), 6)};
    EXPECT_EQ(Check(field, problem, {.method = GetParam()}), absl::OkStatus());
  }
}

TEST_P(CurvesTest, TakesPrimeFieldsAndSparseSystems) {
  ProblemMaker maker(5, /*seed=*/2);
  const Problem problem{{maker.Sparse(2, 5, 9), Polynomial<Integer>(2)},
                        maker.List(2, 7)};
  const Options options{.method = GetParam()};
  EXPECT_EQ(Check(Modular{5}, problem, options), absl::OkStatus());
  EXPECT_THAT(Check(Modular{6}, problem, options),
              FailsWith(absl::StatusCode::kFailedPrecondition, "prime"));
  EXPECT_THAT(Check(Modular{2147483647}, problem, options),
              FailsWith(absl::StatusCode::kResourceExhausted, "would need"));
}

INSTANTIATE_TEST_SUITE_P(Methods, CurvesTest,
                         ::testing::Values("curves", "curves-hermite",
                                           "curves-tower"));

TEST(TowerTest, RunsAtAnyDepth) {
  const Extension field = Unwrap(Extension::OfDegree(2, 9));
  ProblemMaker maker(field.size(), /*seed=*/3);
  const Problem problem{{maker.Dense({3, 3})}, maker.List(2, 3)};
  for (int depth : {1, 2, 3, 5}) {
    EXPECT_EQ(Check(field, problem, {.method = "curves-tower", .depth = depth}),
              absl::OkStatus());
  }
}

TEST(TowerTest, FieldsShrinkAndOrdersGrow) {
  const Extension field = Unwrap(Extension::OfDegree(2, 64));
  const Tower tower = Unwrap(Tower::Create(
      field, ProblemMaker(field.size(), 4).Dense({4, 4}), 3, Defaults()));
  std::vector<size_t> sizes;
  for (const TowerLevel& level : tower.levels()) {
    sizes.push_back(level.field.size());
  }
  // The least powers of two above 64 * 4, 9 * 4 and 6 * 4.
  EXPECT_EQ(sizes, (std::vector<size_t>{512, 64, 32}));
  // Ten orders up to 3 (n - 1), for each of 64 components.
  EXPECT_EQ(tower.table_size(), 32U * 32 * 10 * 64);
}

TEST(QueryTableTest, AnswersFromFewerCellsThanThereAreCoefficients) {
  const Extension field = Unwrap(Extension::OfDegree(2, 3));
  const Polynomial<Integer> f = ProblemMaker(8, /*seed=*/5).Dense({1600});
  const QueryTable table = Unwrap(QueryTable::Create(field, f));
  EXPECT_EQ(table.variables(), 2U);
  EXPECT_EQ(table.cells(), 256U * 256);  // 256 > 3 * 40 * 2.
  EXPECT_EQ(table.bytes(), table.cells() * 3 * 4);
  for (int a = 0; a < 8; ++a) {
    const QueryTable::Answer answer = Unwrap(table.Query(a));
    EXPECT_EQ(
        answer.value,
        ByHorner(field, f, Unwrap(PointSet<Integer>::List(1, 1, {a})))[0]);
    EXPECT_EQ(answer.cells_read, 256U);
  }
  EXPECT_THAT(table.Query(8), FailsWith(absl::StatusCode::kInvalidArgument,
                                        "8 codes no element"));
  EXPECT_THAT(
      QueryTable::Create(field, Polynomial<Integer>(2)),
      FailsWith(absl::StatusCode::kInvalidArgument, "takes one variable"));
  EXPECT_THAT(QueryTable::Create(field, f, 9),
              FailsWith(absl::StatusCode::kResourceExhausted, "would need"));
}

TEST(VandermondeTest, TheFactorsMultiplyBackAndRowsAreSparse) {
  const Extension field = Unwrap(Extension::OfDegree(3, 3));
  const std::vector<Integer> generators = {0, 1, 5, 26};
  const auto factors =
      Unwrap(FactorVandermonde(field, generators, 14, /*variables=*/2));
  EXPECT_EQ(factors.map.base, 4U);
  const SmallField grid =
      Unwrap(SmallField::Create(3, factors.grid_field.degree(), Defaults()));
  for (size_t i = 0; i < generators.size(); ++i) {
    EXPECT_LE(factors.sparse_rows[i].size(), 3U * 4 * 2);
    for (uint64_t j = 0; j < 14; ++j) {
      std::vector<Digit> digits(3);
      for (const auto& [cell, weight] : factors.sparse_rows[i]) {
        grid.AddMultiple(
            digits.data(),
            static_cast<Digit>(Unwrap(GridMatrixEntry(factors, cell, j))),
            weight.data(), 3);
      }
      const Integer power =
          ByHorner(field, Unwrap(Polynomial<Integer>::FromTerms(1, {{1, {j}}})),
                   Unwrap(PointSet<Integer>::List(1, 1, {generators[i]})))[0];
      EXPECT_EQ(std::vector<Integer>(digits.begin(), digits.end()),
                field.Decode(power));
    }
  }
  EXPECT_THAT(
      GridMatrixEntry(factors, 0, 16),
      FailsWith(absl::StatusCode::kInvalidArgument, "outside the grid matrix"));
  EXPECT_THAT(
      FactorVandermonde(field, {27}, 14),
      FailsWith(absl::StatusCode::kInvalidArgument, "27 codes no element"));
}

}  // namespace
}  // namespace mme::ffmme_internal
