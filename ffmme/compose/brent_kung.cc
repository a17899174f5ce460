#include "ffmme/compose/brent_kung.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/internal/tuning.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "ffmme/compose/remainders.h"
#include "ffmme/poly/steps/matrix.h"
#include "ffmme/poly/steps/matrix_kernels.h"
#include "ffmme/poly/steps/residue_ring.h"
#include "ffmme/poly/steps/schedule.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {
namespace {

// The coefficients of each baby that go through the matrix together.
constexpr size_t kSlabWords = 4 * kPanelWords;

// Multiplies by the multipliers of a chain. Each is kept from its first use to
// its last.
class ChainFactors {
 public:
  ChainFactors(RemainderRing& ring, const MonomialChain& chain,
               absl::Span<const Remainder> inner)
      : ring_(ring),
        chain_(chain),
        inner_(inner),
        uses_(chain.multipliers.size()),
        factors_(chain.multipliers.size()) {
    for (const ChainStep& step : chain.steps) ++uses_[step.multiplier];
  }

  // A bound on how many are kept at once.
  size_t MostKept() const {
    return 1 + std::ranges::count_if(uses_, [](size_t n) { return n > 1; });
  }

  absl::StatusOr<Remainder> Times(Residues a, size_t multiplier) {
    std::optional<FixedFactor>& factor = factors_[multiplier];
    if (!factor) {
      const Power power = chain_.multipliers[multiplier];
      MME_ASSIGN_OR_RETURN(const Remainder value,
                           ring_.Raise(inner_[power.variable], power.exponent));
      factor = ring_.Fix(value);
    }
    Remainder product = ring_.Multiply(a, *factor);
    if (--uses_[multiplier] == 0) factor.reset();
    return product;
  }

 private:
  RemainderRing& ring_;
  const MonomialChain& chain_;
  absl::Span<const Remainder> inner_;
  std::vector<size_t> uses_;
  std::vector<std::optional<FixedFactor>> factors_;
};

// Replaces the babies by the giants' sums. A bundle of size 1 is its own
// spectrum, so this is a plain matrix product modulo the transform primes.
absl::Status ApplyMatrix(TransformWorker& worker, const Polynomial<uint64_t>& f,
                         const StepSchedule& schedule,
                         std::vector<Remainder>& nodes) {
  std::vector<uint64_t> cells(schedule.cells());
  for (size_t term = 0; term < f.terms(); ++term) {
    cells[schedule.cell_of[term]] = f.coefficients()[term];
  }
  const SpectrumMatrix matrix(worker, cells, {1, cells.size()});
  const Tasks slabs{(nodes[0].size() + kSlabWords - 1) / kSlabWords,
                    static_cast<double>(cells.size() * kSlabWords) *
                        worker.transformer().primes() *
                        tuning::LimbProductSeconds(worker.context().simd())};
  std::vector<Spectra> scratch(worker.context().threads());
  return worker.ForEach(slabs, [&](size_t slab, TransformWorker& thread) {
    const auto part = [&](size_t node) {
      return absl::MakeSpan(nodes[node]).subspan(slab * kSlabWords, kSlabWords);
    };
    const size_t words =
        (part(0).size() + kPanelWords - 1) / kPanelWords * kPanelWords;
    Spectra& vectors = scratch[thread.index()];
    vectors.Reshape(nodes.size(), {1, words}, thread.transformer().primes());
    for (size_t i = 0; i < schedule.babies.nodes; ++i) {
      thread.transformer().Forward(part(i), {1, words}, vectors[i]);
    }
    matrix.Multiply(thread, schedule.pattern(), vectors);
    for (size_t i = 0; i < schedule.giants.nodes; ++i) {
      thread.transformer().Inverse(vectors[i], 0, part(i));
    }
    return absl::OkStatus();
  });
}

}  // namespace

absl::StatusOr<Remainder> ComposeBySteps(RemainderRing& ring,
                                         const Polynomial<uint64_t>& f,
                                         absl::Span<const Remainder> inner) {
  TransformWorker& worker = ring.worker();
  const base_internal::System<uint64_t> system(f);
  const StepSchedule schedule = StepSchedule::For(
      system.shape(), StepSplit::For(system.shape(), {}, /*giant_cost=*/1));
  ChainFactors baby_factors(ring, schedule.babies, inner);
  ChainFactors giant_factors(ring, schedule.giants, inner);

  const size_t count = std::max(schedule.babies.nodes, schedule.giants.nodes);
  const size_t kept =
      std::max(baby_factors.MostKept(), giant_factors.MostKept());
  const size_t residues = 3 * (kept + 1) * ShapeFor(ring.degree()).size +
                          schedule.cells() +
                          2 * count * kSlabWords * worker.context().threads();
  MME_RETURN_IF_ERROR(worker.context().CheckMemory(
      (static_cast<double>(count) * static_cast<double>(ring.degree()) +
       static_cast<double>(residues) * worker.transformer().primes()) *
          sizeof(uint64_t),
      "the baby steps"));

  std::vector<Remainder> nodes(count, Remainder(ring.degree()));
  nodes[0].back() = 1;
  const auto& babies = schedule.babies.steps;
  MME_RETURN_IF_ERROR(
      worker.InTurn(babies.size(), [&](size_t i, TransformWorker&) {
        MME_ASSIGN_OR_RETURN(
            nodes[babies[i].node],
            baby_factors.Times(nodes[babies[i].from], babies[i].multiplier));
        return absl::OkStatus();
      }));
  MME_RETURN_IF_ERROR(ApplyMatrix(worker, f, schedule, nodes));
  const auto& giants = schedule.giants.steps;
  MME_RETURN_IF_ERROR(
      worker.InTurn(giants.size(), [&](size_t i, TransformWorker&) {
        const ChainStep& step = giants[giants.size() - 1 - i];
        MME_ASSIGN_OR_RETURN(
            const Remainder product,
            giant_factors.Times(nodes[step.node], step.multiplier));
        worker.transformer().Add(nodes[step.from], product,
                                 absl::MakeSpan(nodes[step.from]));
        return absl::OkStatus();
      }));
  return std::move(nodes[0]);
}

}  // namespace mme::ffmme_internal
