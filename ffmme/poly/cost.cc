#include "ffmme/poly/cost.h"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "base/internal/tuning.h"
#include "base/simd_path.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {
namespace {

// A transform modulo one prime: for the call, per word, per word and level, and
// per word and doubling beyond the words that stay in the cache. `./dev bench
// topic fast_methods` prints the methods' times beside their estimates.
constexpr double kTransformCallSeconds = 35e-9;
constexpr double kTransformWordSeconds = 0.25e-9;
constexpr double kTransformLevelSeconds = 0.045e-9;
constexpr double kTransformSpillSeconds = 0.06e-9;
constexpr size_t kTransformCachedWords = size_t{1} << 13;
// Finding a prime and its roots.
constexpr double kTransformPrimeSeconds = 4e-6;

}  // namespace

TransformCost::TransformCost(const TransformNeeds& needs, SimdPath path)
    : primes_(needs.Primes()),
      slowness_(TransformSlowness(path)),
      table_bytes_(SpectrumBytes({needs.max_size})) {
  setup_seconds_ = primes_ * kTransformPrimeSeconds +
                   table_bytes_ * tuning::kFreshByteSeconds;
}

double TransformCost::Seconds(BundleShape shape) const {
  const double per_word =
      slowness_ * (kTransformWordSeconds +
                   kTransformLevelSeconds * std::countr_zero(shape.size)) +
      kTransformSpillSeconds *
          static_cast<double>(
              std::bit_width(primes_ * shape.words() / kTransformCachedWords));
  return primes_ * (kTransformCallSeconds +
                    per_word * static_cast<double>(shape.words()));
}

double TransformCost::SpectrumBytes(BundleShape shape) const {
  return static_cast<double>(shape.size) * static_cast<double>(shape.width) *
         primes_ * sizeof(uint64_t);
}

}  // namespace mme::ffmme_internal
