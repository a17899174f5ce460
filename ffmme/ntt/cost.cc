#include "ffmme/ntt/cost.h"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "base/internal/tuning.h"
#include "base/simd_path.h"
#include "ffmme/ntt/transformer.h"

namespace mme::ffmme_internal {

TransformCost::TransformCost(const TransformNeeds& needs, SimdPath path)
    : primes_(needs.Primes()),
      slowness_(tuning::TransformSlowness(path)),
      table_bytes_(SpectrumBytes({needs.max_size})) {
  setup_seconds_ = primes_ * tuning::kTransformPrimeSeconds +
                   table_bytes_ * tuning::kFreshByteSeconds;
}

double TransformCost::Seconds(BundleShape shape) const {
  const double per_word =
      slowness_ *
          (tuning::kTransformWordSeconds +
           tuning::kTransformLevelSeconds * std::countr_zero(shape.size)) +
      tuning::kTransformSpillSeconds *
          static_cast<double>(std::bit_width(primes_ * shape.words() /
                                             tuning::kTransformCachedWords));
  return primes_ * (tuning::kTransformCallSeconds +
                    per_word * static_cast<double>(shape.words()));
}

double TransformCost::SpectrumBytes(BundleShape shape) const {
  return static_cast<double>(shape.size) * static_cast<double>(shape.width) *
         primes_ * sizeof(uint64_t);
}

}  // namespace mme::ffmme_internal
