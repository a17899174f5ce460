// A matrix of polynomials times a vector of them, as one product of numbers at
// each frequency of their transforms.

#ifndef MME_FFMME_POLY_STEPS_MATRIX_H_
#define MME_FFMME_POLY_STEPS_MATRIX_H_

#include "ffmme/poly/steps/matrix_kernels.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {

// Immutable. It serves the primes and the vector path that it was made with.
class SpectrumMatrix {
 public:
  // `cells` is a bundle with a polynomial for each cell; `shape` is that of its
  // spectrum.
  SpectrumMatrix(const TransformWorker& worker, Residues cells,
                 BundleShape shape);

  // Takes the spectrum of column c from vectors[c], and leaves the product for
  // row r in vectors[r]. They have the matrix's size and one width, a multiple
  // of 8, and their words are a multiple of kPanelWords. The transformer must
  // allow a summand for each column.
  void Multiply(TransformWorker& worker, const MatrixPattern& pattern,
                Spectra& vectors) const;

 private:
  Spectrum cells_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POLY_STEPS_MATRIX_H_
