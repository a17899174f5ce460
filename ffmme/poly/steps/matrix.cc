#include "ffmme/poly/steps/matrix.h"

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/simd/dispatch.h"
#include "crt/word_modulus.h"
#include "ffmme/poly/steps/matrix_kernels.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {

SpectrumMatrix::SpectrumMatrix(const TransformWorker& worker, Residues cells,
                               BundleShape shape) {
  const Transformer& transformer = worker.transformer();
  transformer.Forward(cells, shape, cells_);
  for (int i = 0; i < transformer.primes(); ++i) {
    const uint64_t radix_squared =
        WordModulus(transformer.prime(i).value)
            .ReduceWide(WordModulus::Wide{1} << (2 * simd::kLimbBits));
    simd::KernelsFor<MatrixKernels>(worker.context().simd())
        .prepare(transformer.prime(i), radix_squared, cells_.values(i),
                 shape.words());
  }
}

void SpectrumMatrix::Multiply(TransformWorker& worker,
                              const MatrixPattern& pattern,
                              Spectra& vectors) const {
  const Transformer& transformer = worker.transformer();
  const BundleShape shape = vectors[0].shape();
  std::vector<uint64_t*> words(vectors.size());
  for (int i = 0; i < transformer.primes(); ++i) {
    for (size_t j = 0; j < vectors.size(); ++j) words[j] = vectors[j].values(i);
    simd::KernelsFor<MatrixKernels>(worker.context().simd())
        .multiply(transformer.prime(i),
                  {.pattern = pattern,
                   .cells = cells_.values(i),
                   .stride = cells_.shape().width,
                   .width = shape.width,
                   .words = shape.words(),
                   .vectors = words.data(),
                   .panel = worker.workspace()
                                .Words(kPanelWords * pattern.column_count)
                                .data()});
  }
}

}  // namespace mme::ffmme_internal
