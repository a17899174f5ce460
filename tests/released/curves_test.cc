// @mme//ffmme/curves as released in 1.0.0.

#include "ffmme/curves/query_table.h"
#include "ffmme/curves/vandermonde.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace {

TEST(ReleasedCurves, QueryTable) {
  const auto field = mme::Extension::Conway(2, 4).value();
  const auto f = mme::Polynomial<mme::Integer>::Dense({3}, {1, 0, 1}).value();
  EXPECT_EQ(mme::QueryTable::Create(field, f).value().Query(2).value().value,
            5);
  const auto table = mme::QueryTable::Create(field, f, 2, {}).value();
  EXPECT_EQ(table.variables(), 2);
  EXPECT_LT(table.Query(2).value().cells_read, table.cells());
  EXPECT_GT(table.bytes(), 0);
  using Answer = mme::QueryTable::Answer;
  EXPECT_EQ((Answer{5, 1}.value), (Answer{.value = 5, .cells_read = 1}.value));
}

TEST(ReleasedCurves, Vandermonde) {
  using Factors = mme::VandermondeFactors;
  const auto field = mme::Extension::Conway(2, 4).value();
  EXPECT_EQ(mme::FactorVandermonde(field, {2, 3}, 4).value().sparse_rows.size(),
            2);
  const Factors made = mme::FactorVandermonde(field, {2}, 4, 2, {}).value();
  EXPECT_EQ(made.map.digits, 2);
  const Factors::Entry& entry = made.sparse_rows[0][0];
  EXPECT_EQ(entry.weight.size(), 4);
  const Factors by_place{
      made.map, made.grid_field, {{Factors::Entry{entry.cell, entry.weight}}}};
  const Factors by_name{
      .map = made.map,
      .grid_field = made.grid_field,
      .sparse_rows = {{{.cell = entry.cell, .weight = entry.weight}}}};
  for (const Factors& factors : {by_place, by_name}) {
    EXPECT_EQ(mme::GridMatrixEntry(factors, entry.cell, 0).value(), 1);
  }
}

}  // namespace
