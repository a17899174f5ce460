// Moves a finite ring's points into the lanes, and their values out.

#ifndef MME_FFMME_RINGS_LANES_RING_BATCH_H_
#define MME_FFMME_RINGS_LANES_RING_BATCH_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"
#include "ffmme/rings/lanes/ring_constants.h"
#include "ffmme/rings/lanes/ring_job.h"
#include "kernels/bilinear/loop.h"

namespace mme::MME_LANES {

using ffmme_internal::RingJob;

// The points of a job from `first` on. Lanes past the last one hold zero.
class RingBatch {
 public:
  RingBatch(const RingJob& job, size_t first)
      : job_(job), first_(first), words_(job.ring.limbs * job.ring.degree) {}

  // One word of a coordinate, for the points of one of the batch's vectors.
  Word Coordinate(size_t vector, size_t variable, size_t word) const {
    const size_t first = first_ + vector * kLanes;
    if (first >= job_.count) return Word{};
    const size_t stride = job_.variables * words_;
    return LoadStrided(job_.points + first * stride + variable * words_ + word,
                       stride, job_.count - first);
  }

  void SetValue(size_t vector, size_t polynomial, size_t word,
                Word value) const {
    const size_t first = first_ + vector * kLanes;
    if (first >= job_.count) return;
    const size_t stride = job_.layout.output_count * words_;
    StoreStrided(job_.values + first * stride + polynomial * words_ + word,
                 stride, job_.count - first, value);
  }

 private:
  const RingJob& job_;
  size_t first_;
  size_t words_;
};

// Runs a job, Arithmetic::kVectors vectors of points at a time.
template <typename Arithmetic>
void RunBatches(const RingJob& job) {
  uint64_t* slots = job.slots;
  for (size_t first = 0; first < job.count;
       first += Arithmetic::kVectors * kLanes, slots += job.slots_stride) {
    Arithmetic arithmetic(job, RingBatch(job, first), slots);
    if (job.points != nullptr) FillSlots(job.layout, arithmetic);
    if (job.values != nullptr) SumTerms(job.layout, arithmetic);
  }
}

}  // namespace mme::MME_LANES

#endif  // MME_FFMME_RINGS_LANES_RING_BATCH_H_
