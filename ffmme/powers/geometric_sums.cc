#include "ffmme/powers/geometric_sums.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/internal/tuning.h"
#include "crt/word_modulus.h"
#include "ffmme/poly/chirp.h"
#include "ffmme/poly/cost.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"
#include "ffmme/tree/forest.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;

// A stretch of a series is worth a thread from this many blocks.
constexpr size_t kBlocksInAStretch = 16;

size_t Pieces(size_t whole, size_t piece) { return (whole - 1) / piece + 1; }

// The largest size that is worth trying for `count` items.
size_t LargestSize(size_t count) {
  return std::bit_ceil(
      std::clamp(count, kTreeTileWords, kMaxTransformSize / 2));
}

// Values that several threads add to.
class Totals {
 public:
  explicit Totals(MutableResidues values) : values_(values) {
    std::ranges::fill(values, 0);
  }

  size_t size() const { return values_.size(); }

  // Adds `terms` from value `first` on, as far as there are values.
  void Add(const TransformWorker& worker, size_t first, Residues terms) {
    const MutableResidues part = values_.subspan(first, terms.size());
    const std::lock_guard<std::mutex> lock(mutex_);
    worker.transformer().Add(part, terms, part);
  }

 private:
  MutableResidues values_;
  std::mutex mutex_;
};

// Adds the terms from `begin`, a multiple of the block size, to `end` of the
// series of a forest's fractions.
absl::Status AddSeries(TransformWorker& worker, const Forest& forest,
                       Residues weights, Residues ratios, size_t begin,
                       size_t end, Totals& totals) {
  const Transformer& transformer = worker.transformer();
  const WordModulus ring = transformer.modulus();
  const auto [size, width] = forest.shape();
  std::vector<uint64_t> block(size * width);
  for (size_t i = 0; i < weights.size(); ++i) {
    block[i] = begin == 0
                   ? weights[i]
                   : ring.Multiply(weights[i], ring.Power(ratios[i], begin));
  }
  MME_RETURN_IF_ERROR(forest.SumFractions(worker, absl::MakeSpan(block)));

  std::vector<uint64_t> series(size * width);
  std::vector<uint64_t> sums(size);
  for (size_t first = begin; first < end; first += size) {
    if (first > begin) {
      forest.divisor().Carry(transformer, absl::MakeSpan(series),
                             absl::MakeSpan(block), worker.workspace());
    }
    forest.divisor().Divide(transformer, block, absl::MakeSpan(series),
                            worker.workspace());
    for (size_t i = 0; i < size; ++i) {
      uint64_t sum = series[i * width];
      for (size_t j = 1; j < width; ++j) {
        sum = ring.Add(sum, series[i * width + j]);
      }
      sums[i] = sum;
    }
    totals.Add(worker, first, sums);
    MME_RETURN_IF_ERROR(worker.context().Poll());
  }
  return absl::OkStatus();
}

// Multiplies terms[i] by scale ratio^i.
void Twist(const WordModulus ring, uint64_t scale, uint64_t ratio,
           MutableResidues terms) {
  if (scale == 1 && ratio == 1) return;
  for (uint64_t& term : terms) {
    term = ring.Multiply(term, scale);
    scale = ring.Multiply(ratio, scale);
  }
}

}  // namespace

FractionPlan FractionPlan::For(const SumProblem& problem,
                               const Context& context) {
  return FastestPlan(LargestSize(problem.terms), context, [&](size_t size) {
    const BundleShape shape = ForestShape(size, problem.terms);
    const TransformNeeds needs{problem.modulus, 2 * size};
    const TransformCost transforms(needs, context.simd());
    const size_t forests = Pieces(problem.terms, shape.words());
    const ForestCost each(transforms, shape, Pieces(problem.terms, forests));
    const size_t blocks = Pieces(problem.values, size);
    const double seconds = each.build_seconds + each.sum_seconds +
                           static_cast<double>(blocks) * each.block_seconds;
    const bool divisible =
        shape.words() >= 4 * kSubtreeWords || blocks >= 2 * kBlocksInAStretch;
    const double bytes = each.bytes + each.scratch_bytes;
    return FractionPlan{
        needs,
        shape,
        {forests, seconds, divisible},
        each.keep_spectra,
        {.seconds = transforms.setup_seconds() +
                    bytes * tuning::kFreshByteSeconds +
                    static_cast<double>(forests) * seconds,
         .bytes = transforms.table_bytes() + context.threads() * bytes}};
  });
}

absl::Status FractionPlan::Run(Residues weights, Residues ratios,
                               const Context& context,
                               MutableResidues values) const {
  MME_ASSIGN_OR_RETURN(TransformWorker worker,
                       TransformWorker::Create(needs, context));
  Totals totals(values);
  std::vector<Forest> transient(context.threads());
  const size_t words = shape.words();
  return worker.ForEach(forests, [&](size_t task, TransformWorker& thread) {
    const Residues own_weights = weights.subspan(task * words, words);
    const Residues own_ratios = ratios.subspan(task * words, words);
    Forest& forest = transient[thread.index()];
    MME_RETURN_IF_ERROR(forest.Build(thread, own_ratios, shape, keep_spectra));
    const size_t blocks = Pieces(totals.size(), shape.size);
    const size_t stretch =
        shape.size *
        std::max(kBlocksInAStretch, Pieces(blocks, thread.context().threads()));
    return thread.ForEach(
        {.count = Pieces(totals.size(), stretch)},
        [&](size_t i, TransformWorker& own) {
          return AddSeries(own, forest, own_weights, own_ratios, i * stretch,
                           std::min(totals.size(), (i + 1) * stretch), totals);
        });
  });
}

BluesteinPlan BluesteinPlan::For(const SumProblem& problem,
                                 const Context& context) {
  const size_t largest = LargestSize(problem.terms + problem.values);
  return FastestPlan(largest, context, [&](size_t length) {
    const BundleShape shape = ShapeFor(length);
    const TransformNeeds needs{problem.modulus, shape.size, /*summands=*/1};
    const TransformCost transforms(needs, context.simd());
    const size_t terms = std::min(
        problem.terms, shape.size - std::min(problem.values, shape.size / 2));
    const size_t values = std::min(problem.values, shape.size + 1 - terms);
    const double tiles = static_cast<double>(Pieces(problem.terms, terms)) *
                         static_cast<double>(Pieces(problem.values, values));
    const double seconds = 2 * transforms.Seconds(shape) +
                           static_cast<double>(2 * (terms + values) + 100) *
                               tuning::kScalarProductSeconds;
    const double bytes = transforms.SpectrumBytes(shape) +
                         static_cast<double>(shape.size) * sizeof(uint64_t);
    return BluesteinPlan{
        needs,
        terms,
        values,
        seconds,
        {.seconds = transforms.setup_seconds() +
                    2 * bytes * tuning::kFreshByteSeconds +
                    (tiles + 1) * seconds,
         .bytes = transforms.table_bytes() +
                  (2 + std::min<double>(tiles, context.threads())) * bytes}};
  });
}

// Terms from i0 and values from k0 are the same problem, with the start
// s = start ratio^k0 and a factor (s ratio^k)^i0 on value k.
absl::Status BluesteinPlan::Run(Residues f, uint64_t start, uint64_t ratio,
                                const Context& context,
                                MutableResidues values) const {
  MME_ASSIGN_OR_RETURN(TransformWorker worker,
                       TransformWorker::Create(needs, context));
  const WordModulus ring = worker.transformer().modulus();
  const BundleShape shape{needs.max_size};
  Spectrum chirp;
  worker.transformer().Forward(Chirp(ring, ratio, tile_terms + tile_values - 1),
                               shape, chirp);
  const std::vector<uint64_t> unchirp =
      Chirp(ring, *ring.Inverse(ratio), std::max(tile_terms, tile_values));

  Totals totals(values);
  const size_t columns = Pieces(values.size(), tile_values);
  const Tasks tiles{Pieces(f.size(), tile_terms) * columns, tile_seconds};
  return worker.ForEach(tiles, [&](size_t tile, TransformWorker& thread) {
    const size_t first_term = tile / columns * tile_terms;
    const size_t first_value = tile % columns * tile_values;
    const uint64_t own_start =
        ring.Multiply(start, ring.Power(ratio, first_value));
    const Residues terms = f.subspan(first_term, tile_terms);
    const MutableResidues words = thread.workspace().Words(shape.size);

    const MutableResidues input = words.first(terms.size());
    for (size_t i = 0; i < terms.size(); ++i) {
      input[i] = ring.Multiply(terms[i], unchirp[i]);
    }
    Twist(ring, 1, own_start, input);
    std::ranges::reverse(input);

    Spectrum& product = thread.workspace().a;
    const MutableResidues output = words.first(tile_values);
    thread.transformer().Forward(input, shape, product);
    thread.transformer().Multiply(product, chirp, product);
    thread.transformer().Inverse(product, terms.size() - 1, output);

    for (size_t k = 0; k < output.size(); ++k) {
      output[k] = ring.Multiply(output[k], unchirp[k]);
    }
    Twist(ring, ring.Power(own_start, first_term),
          ring.Power(ratio, first_term), output);
    totals.Add(thread, first_value, output);
    return absl::OkStatus();
  });
}

}  // namespace mme::ffmme_internal
