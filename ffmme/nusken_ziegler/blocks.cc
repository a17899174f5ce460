#include "ffmme/nusken_ziegler/blocks.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/point_set.h"
#include "base/simd/buffer.h"
#include "base/simd/pages.h"
#include "base/support.h"
#include "crt/word_modulus.h"
#include "ffmme/poly/steps/matrix.h"
#include "ffmme/poly/steps/residue_ring.h"
#include "ffmme/poly/steps/schedule.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"
#include "ffmme/tree/lagrange.h"

namespace mme::ffmme_internal {
namespace {

// The cells are polynomials in x, reversed and shifted as ResidueRing has them.
SpectrumMatrix MatrixOf(const TransformWorker& worker,
                        const base_internal::System<uint64_t>& system,
                        EntryPart part, const StepSchedule& schedule) {
  const size_t width = schedule.cells();
  simd::Buffer cells = simd::LargeBuffer((part.length + 1) * width);
  std::fill_n(cells.data(), cells.size(), 0);
  const size_t* cell = schedule.cell_of.data();
  for (const auto& f : system) {
    f.support().ForEachTerm([&](size_t term, Monomial monomial) {
      cells[(part.length - part.Of(monomial)) * width + *cell++] =
          f.coefficients()[term];
    });
  }
  return {worker, {cells.data(), cells.size()}, {2 * part.length, width}};
}

// Raises every residue to a positive exponent. No product waits for the last.
void RaiseAll(const WordModulus ring, uint64_t exponent,
              MutableResidues residues) {
  if (exponent == 1) return;
  const std::vector<uint64_t> bases(residues.begin(), residues.end());
  for (uint64_t bit = std::bit_floor(exponent) / 2; bit != 0; bit /= 2) {
    for (uint64_t& power : residues) power = ring.Multiply(power, power);
    if ((exponent & bit) == 0) continue;
    for (size_t i = 0; i < bases.size(); ++i) {
      residues[i] = ring.Multiply(residues[i], bases[i]);
    }
  }
}

}  // namespace

absl::Status BlockBundle::Build(TransformWorker& worker,
                                const PointSet<uint64_t>& points,
                                const Place& place, bool keep_spectra) {
  place_ = place;
  counts_.resize(place.shape.width);
  for (size_t j = 0; j < counts_.size(); ++j) {
    counts_[j] = place.round_robin.CountOf(place.first_block + j);
  }
  std::vector<uint64_t> xs(counts_[0] * counts_.size());
  ForEachPoint(
      [&](size_t word, size_t point) { xs[word] = points[point][place.x]; });
  MME_RETURN_IF_ERROR(forest_.Build(worker, xs, place.shape, keep_spectra));
  MME_ASSIGN_OR_RETURN(weights_, DerivativeAtRoots(worker, forest_, counts_));
  InvertNonzero(worker.transformer().modulus(), absl::MakeSpan(weights_));
  return absl::OkStatus();
}

absl::Status BlockBundle::Interpolate(TransformWorker& worker,
                                      const PointSet<uint64_t>& points,
                                      Power power,
                                      MutableResidues residue) const {
  std::ranges::fill(residue, 0);
  ForEachPoint([&](size_t word, size_t point) {
    residue[word] = points[point][power.variable];
  });
  RaiseAll(worker.transformer().modulus(), power.exponent, residue);
  return InterpolateBlocks(worker, forest_, counts_, weights_, residue);
}

BlockProgram::BlockProgram(const TransformWorker& worker,
                           const base_internal::System<uint64_t>& system,
                           EntryPart part, const StepSchedule& schedule)
    : polynomials_(system.size()),
      schedule_(schedule),
      matrix_(MatrixOf(worker, system, part, schedule)) {}

absl::Status BlockProgram::BabySteps(TransformWorker& worker,
                                     const PointSet<uint64_t>& points,
                                     const BlockBundle& bundle,
                                     Scratch& scratch) const {
  const MonomialChain& chain = schedule_.babies;
  const ResidueRing ring(worker, bundle.forest().divisor());
  const MutableResidues residue = absl::MakeSpan(scratch.residue);
  std::ranges::fill(residue, 0);
  std::ranges::fill(residue.last(bundle.forest().shape().width), 1);
  ring.Transform(residue, scratch.nodes[0]);

  scratch.baby_factors.resize(chain.multipliers.size());
  size_t fixed = 0;  // Multipliers are numbered by their first use.
  for (const ChainStep& step : chain.steps) {
    FixedFactor& factor = scratch.baby_factors[step.multiplier];
    const bool is_new = step.multiplier == fixed;
    if (is_new) {
      MME_RETURN_IF_ERROR(bundle.Interpolate(
          worker, points, chain.multipliers[fixed++], residue));
      ring.Fix(residue, factor);
    }
    if (!is_new || step.from != 0) {
      ring.Multiply(scratch.nodes[step.from], factor, residue);
    }
    ring.Transform(residue, scratch.nodes[step.node]);
    MME_RETURN_IF_ERROR(worker.context().Poll());
  }
  return absl::OkStatus();
}

absl::Status BlockProgram::GiantSteps(TransformWorker& worker,
                                      const PointSet<uint64_t>& points,
                                      const BlockBundle& bundle,
                                      Scratch& scratch) const {
  const MonomialChain& chain = schedule_.giants;
  const ResidueRing ring(worker, bundle.forest().divisor());
  const MutableResidues residue = absl::MakeSpan(scratch.residue);
  scratch.giant_factors.resize(chain.multipliers.size());
  for (size_t i = 0; i < chain.multipliers.size(); ++i) {
    MME_RETURN_IF_ERROR(
        bundle.Interpolate(worker, points, chain.multipliers[i], residue));
    ring.TransformShifted(residue, scratch.giant_factors[i]);
  }
  Spectrum& operand = worker.workspace().a;
  for (size_t i = chain.steps.size(); i-- > 0;) {
    const ChainStep& step = chain.steps[i];
    ring.Reduce(scratch.nodes[step.node], residue);
    ring.Transform(residue, operand);
    worker.transformer().MultiplyAdd(operand,
                                     scratch.giant_factors[step.multiplier],
                                     scratch.nodes[step.from]);
    MME_RETURN_IF_ERROR(worker.context().Poll());
  }
  return absl::OkStatus();
}

absl::Status BlockProgram::Run(TransformWorker& worker,
                               const PointSet<uint64_t>& points,
                               const BlockBundle& bundle, Scratch& scratch,
                               absl::Span<uint64_t> values) const {
  const Forest& forest = bundle.forest();
  const auto [size, width] = forest.shape();
  scratch.nodes.Reshape(
      std::max(schedule_.babies.nodes, schedule_.giants.nodes),
      {2 * size, width}, worker.transformer().primes());
  scratch.residue.resize(size * width);
  MME_RETURN_IF_ERROR(BabySteps(worker, points, bundle, scratch));
  matrix_.Multiply(worker, schedule_.pattern(), scratch.nodes);
  MME_RETURN_IF_ERROR(GiantSteps(worker, points, bundle, scratch));

  const MutableResidues residue = absl::MakeSpan(scratch.residue);
  for (size_t j = 0; j < polynomials_; ++j) {
    ResidueRing(worker, forest.divisor()).Reduce(scratch.nodes[j], residue);
    MME_RETURN_IF_ERROR(forest.Evaluate(worker, residue));
    bundle.ForEachPoint([&](size_t word, size_t point) {
      values[point * polynomials_ + j] = residue[word];
    });
  }
  return absl::OkStatus();
}

}  // namespace mme::ffmme_internal
