#include "ffmme/compose/remainders.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "crt/word_modulus.h"
#include "ffmme/poly/series.h"
#include "ffmme/poly/steps/residue_ring.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {
namespace {

// Division by the reverse of h, made monic.
SeriesDivisor DivisorOf(TransformWorker& worker, Residues h) {
  const WordModulus ring = worker.transformer().modulus();
  const uint64_t scale = *ring.Inverse(h.back());
  const BundleShape shape = ShapeFor(h.size() - 1);
  std::vector<uint64_t> tail(shape.size);
  std::transform(h.rbegin() + 1, h.rend(), tail.begin(),
                 [&](uint64_t term) { return ring.Multiply(scale, term); });
  return {worker.transformer(), tail, shape, worker.workspace()};
}

}  // namespace

RemainderRing::RemainderRing(TransformWorker& worker, Residues h)
    : worker_(worker),
      degree_(h.size() - 1),
      divisor_(DivisorOf(worker, h)),
      block_(divisor_.shape().size) {}

Remainder RemainderRing::Reduce(Residues f) {
  const Transformer& transformer = worker_.transformer();
  const size_t size = block_.size();
  const size_t zeros = size - degree_;
  // The reverse of f x^(B-n), in whole blocks.
  std::vector<uint64_t> reverse((f.size() + zeros) / size * size + size);
  std::ranges::copy(f, reverse.rbegin() + zeros);
  std::copy_n(reverse.begin(), size, block_.begin());
  std::vector<uint64_t> quotient(size);
  for (size_t next = size; next < reverse.size(); next += size) {
    divisor_.Divide(transformer, block_, absl::MakeSpan(quotient),
                    worker_.workspace());
    divisor_.Carry(transformer, absl::MakeSpan(quotient),
                   absl::MakeSpan(block_), worker_.workspace());
    transformer.Add(block_, Residues(reverse).subspan(next),
                    absl::MakeSpan(block_));
  }
  return Result();
}

Residues RemainderRing::Aligned(Residues w) {
  std::ranges::copy(w, std::fill_n(block_.begin(), block_.size() - degree_, 0));
  return block_;
}

Remainder RemainderRing::Multiply(Residues a, Residues b) {
  const ResidueRing ring(worker_, divisor_);
  Spectrum& other = worker_.workspace().b;
  ring.Transform(a, operand_);
  ring.TransformShifted(Aligned(b), other);
  worker_.transformer().Multiply(other, operand_, operand_);
  ring.Reduce(operand_, absl::MakeSpan(block_));
  return Result();
}

absl::StatusOr<Remainder> RemainderRing::Raise(Residues base,
                                               uint64_t exponent) {
  Remainder power(base.begin(), base.end());
  std::optional<FixedFactor> factor;
  for (uint64_t bit = std::bit_floor(exponent) / 2; bit != 0; bit /= 2) {
    MME_RETURN_IF_ERROR(worker_.context().Poll());
    power = Multiply(power, power);
    if ((exponent & bit) == 0) continue;
    if (!factor) factor = Fix(base);
    power = Multiply(power, *factor);
  }
  return power;
}

FixedFactor RemainderRing::Fix(Residues w) {
  FixedFactor factor;
  ResidueRing(worker_, divisor_).Fix(Aligned(w), factor);
  return factor;
}

Remainder RemainderRing::Multiply(Residues a, const FixedFactor& w) {
  const ResidueRing ring(worker_, divisor_);
  ring.Transform(a, operand_);
  ring.Multiply(operand_, w, absl::MakeSpan(block_));
  return Result();
}

}  // namespace mme::ffmme_internal
