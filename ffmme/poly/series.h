// Division of power series by bundles of polynomials Q = 1 + z T. A constant
// term of 1 makes it work for any modulus. Such a Q is given by its tail T.

#ifndef MME_FFMME_POLY_SERIES_H_
#define MME_FFMME_POLY_SERIES_H_

#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {

// The transforms in dividing a block and in carrying it, and in making the
// divisor, in units of the block's length.
inline constexpr double kDivideLengths = 4;
inline constexpr double kCarryLengths = 2;
inline constexpr double kDivisorLengths = 13;

// Divides by Q a block of B coefficients at a time, where B bounds its degree.
// Needs transforms of size 2B. Immutable.
class SeriesDivisor {
 public:
  // `shape` is that of the tail, and of each block.
  SeriesDivisor(const Transformer& transformer, Residues tail,
                BundleShape shape, Workspace& workspace);

  const BundleShape& shape() const { return negated_.shape(); }

  // The spectrum of -Q modulo z^B - 1.
  const Spectrum& negated() const { return negated_; }

  // Sets `quotient` to block / Q modulo z^B, or to the start of that. The two
  // may be the same.
  void Divide(const Transformer& transformer, Residues block,
              MutableResidues quotient, Workspace& workspace) const;

  // Replaces `block` by (block - quotient Q) / z^B, which is what the next
  // block of the dividend gains. This spoils `quotient`.
  void Carry(const Transformer& transformer, MutableResidues quotient,
             MutableResidues block, Workspace& workspace) const;

 private:
  Spectrum inverse_;  // Of 1 / Q modulo z^B, in size 2B.
  Spectrum negated_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POLY_SERIES_H_
