// Runs the bilinear kernel over a finite ring: the part that is the same for
// every type of element.

#ifndef MME_FFMME_BILINEAR_DRIVER_H_
#define MME_FFMME_BILINEAR_DRIVER_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/system.h"
#include "base/plan.h"
#include "base/simd/buffer.h"
#include "base/simd_path.h"
#include "ffmme/rings/lanes/lane_ring.h"
#include "kernels/bilinear/layout.h"

namespace mme::ffmme_internal {

// Fails if elements are too long for the kernel. `packed` says whether the
// system is packed already.
absl::StatusOr<Cost> EstimateBilinear(const LaneFormat& format,
                                      const base_internal::Shape& shape,
                                      size_t points, bool packed,
                                      const base_internal::Context& context);

// Counts the slots that one batch of prepared points keeps, over all the
// systems that it meets. Any number of threads may use one.
class SlotBudget {
 public:
  // Whether the slots under `key` are entered already, or else can be without
  // taking the total past `limit`; they then are.
  bool Admit(std::string key, double bytes, double limit) const;

 private:
  struct Entries {
    std::mutex mutex;
    std::set<std::string> keys;
    double bytes = 0;
  };

  std::unique_ptr<Entries> entries_ = std::make_unique<Entries>();
};

// A system, packed for one ring and one vector path.
class PackedSystem {
 public:
  // Sets the words of a coefficient: (polynomial, term, words, stride).
  using WriteCoefficient =
      absl::FunctionRef<void(size_t, size_t, uint64_t*, size_t)>;
  // Sets the words of the points in [begin, end): (begin, end, words).
  using WritePoints = absl::FunctionRef<void(size_t, size_t, uint64_t*)>;
  // Takes the words of their values.
  using ReadValues = absl::FunctionRef<void(size_t, size_t, const uint64_t*)>;

  static absl::StatusOr<PackedSystem> Create(
      LaneFormat format, LaneRing ring, const base_internal::Shape& shape,
      WriteCoefficient write, const base_internal::Context& context);

  // Whether `points` prepared points should keep their monomials' values: if
  // reading them is faster than computing them, and they fit beside those in
  // the points' `kept`, which then counts them.
  bool ShouldKeepSlots(size_t points, const SlotBudget& kept,
                       const base_internal::Context& context) const;

  // Equal for systems whose slots are filled alike.
  std::string SlotsKey() const;

  // The filled slots of all the points.
  absl::StatusOr<simd::Buffer> FillSlots(
      size_t points, WritePoints write,
      const base_internal::Context& context) const;

  // Evaluates from `filled` slots, or if that is null from the points.
  absl::Status Evaluate(size_t points, WritePoints write,
                        const simd::Buffer* filled, ReadValues read,
                        const base_internal::Context& context) const;

 private:
  // What one pass over the points does.
  struct Pass {
    const WritePoints* write;  // Null if the slots are filled.
    uint64_t* slots;           // Of all points; null for passing ones.
    const ReadValues* read;    // Null for no sums.
  };

  PackedSystem() = default;

  size_t SlotWordsPerBatch() const;
  absl::Status RunPass(size_t points, const Pass& pass,
                       const base_internal::Context& context) const;

  LaneFormat format_;
  LaneRing ring_;
  bool plain_words_ = false;  // See plain_words.h.
  SimdPath path_ = SimdPath::kPortable;
  size_t variables_ = 0;
  double seconds_per_point_ = 0;
  std::shared_ptr<const kernels_internal::Layout> layout_;
  simd::Buffer coefficients_;
  std::vector<uint64_t> corrections_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_BILINEAR_DRIVER_H_
