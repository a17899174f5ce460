// Products modulo a bundle of monic polynomials h of degree B.
//
// Residues are reversed, with the coefficient of x^(B-1) first, and h is given
// by its reverse Q. A product with one factor shifted by z is then reversed in
// 2B terms, and its remainder is what is left of it after dividing by Q.

#ifndef MME_FFMME_POLY_STEPS_RESIDUE_RING_H_
#define MME_FFMME_POLY_STEPS_RESIDUE_RING_H_

#include "ffmme/poly/series.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {

// The transforms in each call, in units of the residues' length, with that of
// the operand or of the result.
inline constexpr double kFixedProductLengths = 6;
inline constexpr double kReducedProductLengths = 10;
inline constexpr double kFixLengths = 7;

// A residue w that multiplies many others. Its share of the quotient is known
// beforehand, as in Shoup's multiplication of numbers.
struct FixedFactor {
  Spectrum quotient;  // Of z w / Q modulo z^B.
  Spectrum cyclic;    // Of z w modulo z^B - 1.
};

// A view for one thread. Spectra have the size 2B.
class ResidueRing {
 public:
  ResidueRing(TransformWorker& worker, const SeriesDivisor& divisor)
      : transformer_(worker.transformer()),
        workspace_(worker.workspace()),
        divisor_(divisor) {}

  void Transform(Residues a, Spectrum& spectrum) const;

  // Transforms z w. Products of the two kinds of spectrum go to Reduce.
  void TransformShifted(Residues w, Spectrum& spectrum) const;

  // Sets the remainder of a product, or of a sum of them, and spoils it.
  void Reduce(Spectrum& product, MutableResidues remainder) const;

  void Fix(Residues w, FixedFactor& factor) const;

  // Sets the remainder of a w, for a spectrum from Transform.
  void Multiply(const Spectrum& a, const FixedFactor& w,
                MutableResidues remainder) const;

 private:
  // z w, in the workspace.
  MutableResidues Shifted(Residues w) const;

  const Transformer& transformer_;
  Workspace& workspace_;
  const SeriesDivisor& divisor_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POLY_STEPS_RESIDUE_RING_H_
