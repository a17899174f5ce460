#include "ffmme/poly/series.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {
namespace {

// The first `length` coefficients of 1 / Q, by Newton's iteration: ten
// transforms' worth of the size ShapeFor(length, width).
//
// Where g has n correct terms, Q g = 1 + z^n e, and the next n are those of
// -g e. The terms of e are those of T g from n - 1 on, which a cyclic product
// of size 2n leaves clean.
std::vector<uint64_t> InverseOfSeries(const Transformer& transformer,
                                      Residues tail, size_t width,
                                      size_t length, Workspace& workspace) {
  std::vector<uint64_t> inverse(length * width);
  std::fill_n(inverse.begin(), std::min(width, inverse.size()), 1);
  for (size_t n = 1; n < length; n *= 2) {
    const BundleShape shape = ShapeFor(2 * n, width);
    const MutableResidues next =
        absl::MakeSpan(inverse).subspan(n * width, n * width);
    transformer.Forward(Residues(inverse).first(n * width), shape, workspace.a);
    transformer.Forward(tail.subspan(0, (2 * n - 1) * width), shape,
                        workspace.b);
    transformer.Multiply(workspace.a, workspace.b, workspace.b);
    transformer.Inverse(workspace.b, n - 1, next);
    transformer.Negate(next);
    transformer.Forward(next, shape, workspace.b);
    transformer.Multiply(workspace.a, workspace.b, workspace.b);
    transformer.Inverse(workspace.b, 0, next);
  }
  return inverse;
}

}  // namespace

SeriesDivisor::SeriesDivisor(const Transformer& transformer, Residues tail,
                             BundleShape shape, Workspace& workspace) {
  std::vector<uint64_t> words =
      InverseOfSeries(transformer, tail, shape.width, shape.size, workspace);
  transformer.Forward(words, {2 * shape.size, shape.width}, inverse_);

  std::ranges::rotate_copy(tail, tail.end() - shape.width, words.begin());
  for (size_t j = 0; j < shape.width; ++j) {
    words[j] = transformer.modulus().Add(words[j], 1);
  }
  transformer.Negate(absl::MakeSpan(words));
  transformer.Forward(words, shape, negated_);
}

void SeriesDivisor::Divide(const Transformer& transformer, Residues block,
                           MutableResidues quotient,
                           Workspace& workspace) const {
  transformer.Forward(block, inverse_.shape(), workspace.a);
  transformer.Multiply(workspace.a, inverse_, workspace.a);
  transformer.Inverse(workspace.a, 0, quotient);
}

// The difference is a multiple of z^B of degree below 2B, so it is known from
// its residue modulo z^B - 1.
void SeriesDivisor::Carry(const Transformer& transformer,
                          MutableResidues quotient, MutableResidues block,
                          Workspace& workspace) const {
  transformer.Forward(quotient, shape(), workspace.a);
  transformer.Multiply(workspace.a, negated_, workspace.a);
  transformer.Inverse(workspace.a, 0, quotient);
  transformer.Add(block, quotient, block);
}

}  // namespace mme::ffmme_internal
