#include "ffmme/tree/lagrange.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "crt/word_modulus.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"
#include "ffmme/tree/forest.h"

namespace mme::ffmme_internal {
namespace {

// Gives each reversed polynomial of counts[j] terms its leading zeros.
void PadAtTheTop(absl::Span<const size_t> counts, MutableResidues bundle) {
  const size_t width = counts.size();
  const size_t size = bundle.size() / width;
  for (size_t j = 0; j < width; ++j) {
    const size_t zeros = size - counts[j];
    for (size_t i = zeros == 0 ? 0 : size; i-- > 0;) {
      bundle[i * width + j] = i < zeros ? 0 : bundle[(i - zeros) * width + j];
    }
  }
}

}  // namespace

absl::StatusOr<std::vector<uint64_t>> DerivativeAtRoots(
    TransformWorker& worker, const Forest& forest,
    absl::Span<const size_t> counts) {
  const WordModulus ring = worker.transformer().modulus();
  const auto [size, width] = forest.shape();
  const Residues tail = forest.tail();
  std::vector<uint64_t> derivatives(size * width);
  for (size_t j = 0; j < width; ++j) {
    for (size_t i = 0; i < counts[j]; ++i) {
      derivatives[i * width + j] =
          ring.Multiply(i == 0 ? 1 : tail[(i - 1) * width + j], counts[j] - i);
    }
  }
  PadAtTheTop(counts, absl::MakeSpan(derivatives));
  MME_RETURN_IF_ERROR(forest.Evaluate(worker, absl::MakeSpan(derivatives)));
  for (size_t j = 0; j < width; ++j) {
    for (size_t i = counts[j]; i < size; ++i) derivatives[i * width + j] = 0;
  }
  return derivatives;
}

bool InvertNonzero(const WordModulus& ring, MutableResidues residues) {
  // Several running products, so that none waits for the last.
  constexpr size_t kChains = 4;
  std::array<uint64_t, kChains> running;
  running.fill(1);
  std::vector<uint64_t> before(residues.size());
  for (size_t i = 0; i < residues.size(); ++i) {
    if (residues[i] == 0) continue;
    before[i] = running[i % kChains];
    running[i % kChains] = ring.Multiply(before[i], residues[i]);
  }
  for (uint64_t& product : running) {
    const std::optional<uint64_t> inverse = ring.Inverse(product);
    if (!inverse) return false;
    product = *inverse;
  }
  for (size_t i = residues.size(); i-- > 0;) {
    if (residues[i] == 0) continue;
    const uint64_t inverse = running[i % kChains];
    running[i % kChains] = ring.Multiply(inverse, residues[i]);
    residues[i] = ring.Multiply(inverse, before[i]);
  }
  return true;
}

absl::Status InterpolateBlocks(TransformWorker& worker, const Forest& forest,
                               absl::Span<const size_t> counts,
                               Residues weights, MutableResidues bundle) {
  const WordModulus ring = worker.transformer().modulus();
  for (size_t i = 0; i < bundle.size(); ++i) {
    bundle[i] = ring.Multiply(weights[i], bundle[i]);
  }
  MME_RETURN_IF_ERROR(forest.SumFractions(worker, bundle));
  PadAtTheTop(counts, bundle);
  return absl::OkStatus();
}

}  // namespace mme::ffmme_internal
