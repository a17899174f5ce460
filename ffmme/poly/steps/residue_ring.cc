#include "ffmme/poly/steps/residue_ring.h"

#include <algorithm>
#include <cstddef>

#include "ffmme/poly/series.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {

void ResidueRing::Transform(Residues a, Spectrum& spectrum) const {
  const auto [size, width] = divisor_.shape();
  transformer_.Forward(a, {2 * size, width}, spectrum);
}

MutableResidues ResidueRing::Shifted(Residues w) const {
  const auto [size, width] = divisor_.shape();
  const MutableResidues shifted = workspace_.Words((size + 1) * width);
  std::fill_n(shifted.begin(), width, 0);
  std::ranges::copy(w, shifted.begin() + width);
  return shifted;
}

void ResidueRing::TransformShifted(Residues w, Spectrum& spectrum) const {
  Transform(Shifted(w), spectrum);
}

// The product less quotient * Q is z^B times the remainder, so the remainder is
// that difference modulo z^B - 1.
void ResidueRing::Reduce(Spectrum& product, MutableResidues remainder) const {
  transformer_.Fold(product, workspace_.c);
  transformer_.Inverse(product, 0, remainder);
  divisor_.Divide(transformer_, remainder, remainder, workspace_);
  transformer_.Forward(remainder, divisor_.shape(), workspace_.a);
  transformer_.MultiplyAdd(workspace_.a, divisor_.negated(), workspace_.c);
  transformer_.Inverse(workspace_.c, 0, remainder);
}

void ResidueRing::Fix(Residues w, FixedFactor& factor) const {
  const size_t width = divisor_.shape().width;
  const MutableResidues words = Shifted(w).first(w.size());
  std::ranges::copy(w.last(width), words.begin());
  transformer_.Forward(words, divisor_.shape(), factor.cyclic);
  std::fill_n(words.begin(), width, 0);
  divisor_.Divide(transformer_, words, words, workspace_);
  Transform(words, factor.quotient);
}

void ResidueRing::Multiply(const Spectrum& a, const FixedFactor& w,
                           MutableResidues remainder) const {
  Spectrum& product = workspace_.a;
  transformer_.Multiply(a, w.quotient, product);
  transformer_.Inverse(product, 0, remainder);
  transformer_.Forward(remainder, divisor_.shape(), product);
  transformer_.Multiply(product, divisor_.negated(), product);
  transformer_.MultiplyAdd(a, w.cyclic, product);
  transformer_.Inverse(product, 0, remainder);
}

}  // namespace mme::ffmme_internal
