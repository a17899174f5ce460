#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/system.h"
#include "base/support.h"
#include "base/testing/status.h"
#include "ffmme/poly/ntl_reference.h"
#include "ffmme/poly/series.h"
#include "ffmme/poly/steps/matrix.h"
#include "ffmme/poly/steps/residue_ring.h"
#include "ffmme/poly/steps/schedule.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"
#include "gtest/gtest.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;
using base_internal::Shape;

constexpr uint64_t kP64 = ~uint64_t{0} - 58;

// The exponents of each node.
std::vector<Words> Monomials(const MonomialChain& chain, size_t variables) {
  std::vector<Words> nodes(chain.nodes, Words(variables));
  for (const ChainStep& step : chain.steps) {
    nodes[step.node] = nodes[step.from];
    const Power power = chain.multipliers[step.multiplier];
    nodes[step.node][power.variable] += power.exponent;
  }
  return nodes;
}

TEST(StepSchedule, ADenseSupportTakesAboutTwiceTheRootOfItsRows) {
  const auto shape = Unwrap(Shape::Create({Unwrap(Support::Dense({16, 900}))}));
  const StepSplit split = StepSplit::For(*shape, {0, 16}, /*giant_cost=*/1);
  const StepSchedule schedule = StepSchedule::For(*shape, split);
  EXPECT_EQ(schedule.babies.nodes, 30U);
  EXPECT_EQ(schedule.giants.nodes, 30U);
  EXPECT_EQ(schedule.cells(), split.cells);
  EXPECT_EQ(schedule.babies.multipliers, (std::vector<Power>{{1, 1}}));
  EXPECT_EQ(schedule.giants.multipliers, (std::vector<Power>{{1, 30}}));
}

TEST(StepSchedule, EachTermIsItsGiantTimesItsBaby) {
  std::mt19937_64 random(1);
  for (const uint64_t bound : {uint64_t{3}, uint64_t{40}, kMaxExponent}) {
    SupportBuilder builder(4);
    for (int i = 0; i < 200; ++i) {
      builder.AddExponents(RandomResidues(random, bound, 4));
    }
    const Support support = Unwrap(std::move(builder).Build()).support;
    const auto shape = Unwrap(Shape::Create({support}));
    const EntryPart part{2, 4};
    const StepSchedule schedule =
        StepSchedule::For(*shape, StepSplit::For(*shape, part, 2));
    const std::vector<Words> babies = Monomials(schedule.babies, 4);
    const std::vector<Words> giants = Monomials(schedule.giants, 4);
    support.ForEachTerm([&](size_t term, Monomial monomial) {
      const size_t strip = schedule.cell_of[term] / kTileRows;
      const size_t tile =
          std::ranges::upper_bound(schedule.tile_starts, strip) -
          schedule.tile_starts.begin() - 1;
      Words rest =
          giants[tile * kTileRows + schedule.cell_of[term] % kTileRows];
      for (size_t v = 0; v < 4; ++v) {
        rest[v] += babies[schedule.columns[strip]][v];
      }
      for (const Power power : monomial) {
        rest[power.variable] -= power.exponent - part.Of(power);
      }
      ASSERT_EQ(rest, Words(4));
    });
  }
}

// Every factor is -1, and a row has more products than one lazy sum takes.
TEST(SpectrumMatrix, SumsLongRows) {
  constexpr size_t kColumns = 9000;
  Words columns(kColumns);
  for (size_t i = 0; i < kColumns; ++i) columns[i] = i;
  const Words tile_starts = {0, kColumns, kColumns};
  for (const Context& context : ContextsOnEveryPath()) {
    TransformWorker worker =
        Unwrap(TransformWorker::Create({kP64, 16, kColumns}, context));
    const SpectrumMatrix matrix(worker, Words(kColumns * kTileRows, kP64 - 1),
                                {1, kColumns * kTileRows});
    Spectra vectors;
    vectors.Reshape(kColumns, {1, kPanelWords}, worker.transformer().primes());
    for (const size_t column : columns) {
      worker.transformer().Forward(Words(kPanelWords, kP64 - 1),
                                   {1, kPanelWords}, vectors[column]);
    }
    matrix.Multiply(worker, {9, kColumns, tile_starts.data(), columns.data()},
                    vectors);
    for (size_t row = 0; row < 9; ++row) {
      Words sums(kPanelWords);
      worker.transformer().Inverse(vectors[row], 0, absl::MakeSpan(sums));
      EXPECT_EQ(sums, Words(kPanelWords, row < kTileRows ? kColumns : 0));
    }
  }
}

// Residues that agree at all the roots of h are equal.
TEST(ResidueRing, BothProductsAreRemainders) {
  std::mt19937_64 random(2);
  constexpr size_t kSize = 64;
  for (const Context& context : ContextsOnEveryPath()) {
    TransformWorker worker =
        Unwrap(TransformWorker::Create({kP64, 2 * kSize}, context));
    const Words roots = RandomResidues(random, kP64, kSize);
    const Words q = Reversed(NtlFromRoots(kP64, roots));
    const SeriesDivisor divisor(worker.transformer(), Residues(q).subspan(1),
                                {kSize}, worker.workspace());
    const auto values = [&](const Words& reversed) {
      return NtlValues(kP64,
                       Unwrap(Polynomial<uint64_t>::Dense({reversed.size()},
                                                          Reversed(reversed))),
                       roots);
    };
    const Words a = RandomResidues(random, kP64, kSize);
    const Words w = RandomResidues(random, kP64, kSize);
    const ResidueRing ring(worker, divisor);
    Spectrum operand;
    ring.Transform(a, operand);

    FixedFactor fixed;
    ring.Fix(w, fixed);
    Words remainder(kSize);
    ring.Multiply(operand, fixed, absl::MakeSpan(remainder));
    EXPECT_EQ(values(remainder), values(NtlProduct(kP64, a, w)));

    Spectrum product;
    ring.TransformShifted(w, product);
    worker.transformer().Multiply(operand, product, product);
    Words reduced(kSize);
    ring.Reduce(product, absl::MakeSpan(reduced));
    EXPECT_EQ(reduced, remainder);
  }
}

}  // namespace
}  // namespace mme::ffmme_internal
