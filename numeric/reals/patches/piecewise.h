// A piecewise approximation: the patches of one system, for one accuracy and
// one choice of scales.

#ifndef MME_NUMERIC_REALS_PATCHES_PIECEWISE_H_
#define MME_NUMERIC_REALS_PATCHES_PIECEWISE_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <optional>
#include <shared_mutex>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/simd/buffer.h"
#include "base/simd_path.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/patches/box_evaluator.h"
#include "numeric/reals/patches/cost.h"
#include "numeric/reals/patches/scheme.h"
#include "numeric/reals/patches/sorted_points.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal::patches {

// Where the scaled points of a group lie, from a sample.
Demand DemandOf(const RealPoints& points, const PointGroup& group);

// Making one does no work. Patches are built when points need them, and kept
// where the memory allows; otherwise each is used at once and dropped. A value
// is the same either way. Any number of threads may use one approximation at
// once.
class Piecewise {
 public:
  // The scheme must suit the coefficients c s^e / 2^exponent.
  Piecewise(RealSystem system, std::vector<Scale> scales, int64_t exponent,
            Scheme scheme);

  const Scheme& scheme() const { return scheme_; }
  const std::vector<Scale>& scales() const { return scales_; }
  double kept_bytes() const { return kept_bytes_; }

  // What Evaluate would cost, given the patches that are kept.
  absl::StatusOr<SchemeCost> Estimate(const RealPoints& points,
                                      const PointGroup& group,
                                      SimdPath path) const;

  // The group must have the approximation's scales. `held_bytes` of the budget
  // are taken already.
  absl::Status Evaluate(const RealPoints& points, const PointGroup& group,
                        double held_bytes,
                        const base_internal::Context& context, ValueSink sink);

 private:
  // One call, with the patch of each box that has points, or null.
  struct Call {
    const RealPoints& points;
    const PointGroup& group;
    const base_internal::Context& context;
    const SortedPoints& sorted;
    std::vector<const uint64_t*> patches;
  };

  // Sets the call's patches, and returns the boxes that have none.
  std::vector<uint64_t> Find(Call& call) const;

  // Builds the missing patches. Keeps them, or evaluates their points.
  absl::Status Supply(Call& call, double held_bytes);

  // All missing boxes in the annuli that points have reached, once the builds
  // so far have cost a fair share of that and they take at most `bytes`.
  std::optional<std::vector<uint64_t>> Completion(double bytes,
                                                  SimdPath path) const;

  absl::Status Keep(absl::Span<const uint64_t> boxes, size_t workers,
                    const base_internal::Context& context);
  absl::Status Stream(absl::Span<const uint64_t> boxes, size_t workers,
                      const Call& call) const;
  absl::Status EvaluateKept(const Call& call) const;

  double BytesOf(double patches) const;

  const RealSystem system_;
  const std::vector<Scale> scales_;
  const int64_t exponent_;
  const Scheme scheme_;

  std::mutex building_;  // Guards the next four, and all writes to `patches_`.
  std::optional<Frames> frames_;  // Made by the first build, and then constant.
  double spent_seconds_ = 0;
  std::vector<size_t>
      innermost_;  // By level, the last annulus that points met.
  std::vector<simd::Buffer> buffers_;

  mutable std::shared_mutex finding_;
  absl::flat_hash_map<uint64_t, const uint64_t*> patches_;  // In buffers_.
  std::atomic<double> kept_bytes_ = 0;
};

}  // namespace mme::numeric_internal::patches

#endif  // MME_NUMERIC_REALS_PATCHES_PIECEWISE_H_
