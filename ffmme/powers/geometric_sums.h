// Two ways to sum geometric sequences: values[k] = sum of c_i w_i^k.

#ifndef MME_FFMME_POWERS_GEOMETRIC_SUMS_H_
#define MME_FFMME_POWERS_GEOMETRIC_SUMS_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "base/internal/context.h"
#include "base/plan.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {

struct SumProblem {
  uint64_t modulus;
  size_t terms;   // At least 1.
  size_t values;  // At least 1.
};

// For any ratios w_i. The values are the series of the sum of the fractions
// c_i / (1 - w_i z), which a product tree brings to one denominator.
struct FractionPlan {
  static FractionPlan For(const SumProblem& problem,
                          const base_internal::Context& context);

  absl::Status Run(Residues weights, Residues ratios,
                   const base_internal::Context& context,
                   MutableResidues values) const;

  TransformNeeds needs;
  BundleShape shape;
  Tasks forests;
  bool keep_spectra;
  Cost cost;
};

// For c_i = f_i start^i and w_i = ratio^i, where the ratio has an inverse: one
// middle product, by Bluestein's transform.
struct BluesteinPlan {
  static BluesteinPlan For(const SumProblem& problem,
                           const base_internal::Context& context);

  absl::Status Run(Residues f, uint64_t start, uint64_t ratio,
                   const base_internal::Context& context,
                   MutableResidues values) const;

  TransformNeeds needs;
  // One product serves this many terms and values.
  size_t tile_terms;
  size_t tile_values;
  double tile_seconds;
  Cost cost;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POWERS_GEOMETRIC_SUMS_H_
