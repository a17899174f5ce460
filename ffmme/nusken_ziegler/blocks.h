// Nüsken and Ziegler, "Fast Multipoint Evaluation of Bivariate Polynomials",
// for any number of variables.
//
// On a block of B points with distinct x, let h be the product of the x - x_i.
// Every other coordinate is a polynomial in x modulo h, by interpolation, and
// so is x^B. Substituting those into f leaves one residue modulo h, which has
// the values of f. A bundle of blocks shares the vector lanes.

#ifndef MME_FFMME_NUSKEN_ZIEGLER_BLOCKS_H_
#define MME_FFMME_NUSKEN_ZIEGLER_BLOCKS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/system.h"
#include "base/point_set.h"
#include "base/support.h"
#include "ffmme/nusken_ziegler/groups.h"
#include "ffmme/poly/steps/matrix.h"
#include "ffmme/poly/steps/residue_ring.h"
#include "ffmme/poly/steps/schedule.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"
#include "ffmme/tree/forest.h"

namespace mme::ffmme_internal {

// What depends on the points alone, for one bundle.
class BlockBundle {
 public:
  struct Place {
    size_t x;
    RoundRobin round_robin;
    size_t first_block;
    BundleShape shape;
  };

  // The modulus must be prime. Reuses the memory of an earlier bundle. The
  // round robin's points must outlive it.
  absl::Status Build(TransformWorker& worker, const PointSet<uint64_t>& points,
                     const Place& place, bool keep_spectra);

  const Forest& forest() const { return forest_; }

  // As RoundRobin::ForEachPoint.
  template <typename Visit>
  void ForEachPoint(Visit visit) const {
    place_.round_robin.ForEachPoint(place_.first_block, place_.shape.width,
                                    visit);
  }

  // Sets the residue that equals a power of a coordinate at the points.
  absl::Status Interpolate(TransformWorker& worker,
                           const PointSet<uint64_t>& points, Power power,
                           MutableResidues residue) const;

 private:
  Place place_{};
  std::vector<size_t> counts_;
  Forest forest_;
  std::vector<uint64_t> weights_;
};

// What depends on the polynomials alone, for one size of block. Immutable.
class BlockProgram {
 public:
  // Space for one thread, which later bundles reuse.
  struct Scratch {
    Spectra nodes;  // The babies, and then the giants' sums.
    std::vector<FixedFactor> baby_factors;
    std::vector<Spectrum> giant_factors;
    std::vector<uint64_t> residue;
  };

  // The schedule is for `part`, and must outlive the program.
  BlockProgram(const TransformWorker& worker,
               const base_internal::System<uint64_t>& system, EntryPart part,
               const StepSchedule& schedule);

  // Sets the values at the bundle's points, as Engine::Evaluate does.
  absl::Status Run(TransformWorker& worker, const PointSet<uint64_t>& points,
                   const BlockBundle& bundle, Scratch& scratch,
                   absl::Span<uint64_t> values) const;

 private:
  absl::Status BabySteps(TransformWorker& worker,
                         const PointSet<uint64_t>& points,
                         const BlockBundle& bundle, Scratch& scratch) const;
  absl::Status GiantSteps(TransformWorker& worker,
                          const PointSet<uint64_t>& points,
                          const BlockBundle& bundle, Scratch& scratch) const;

  size_t polynomials_;
  const StepSchedule& schedule_;
  SpectrumMatrix matrix_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_NUSKEN_ZIEGLER_BLOCKS_H_
