#include "numeric/reals/patches/cost.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "base/internal/tuning.h"
#include "base/simd/dispatch.h"
#include "base/simd_path.h"
#include "numeric/reals/patches/builder.h"
#include "numeric/reals/patches/cover.h"
#include "numeric/reals/patches/kernels/kernels.h"
#include "numeric/reals/patches/scheme.h"

namespace mme::numeric_internal::patches {
namespace {

using CoverPointer = std::shared_ptr<const Cover>;

// How far from the multiplier's peak a sum of products runs: in a tile
// of rows, alone, and alone with more than three limbs.
constexpr double kPatchTileSlowdown = 1.3;
constexpr double kPatchLoneSlowdown = 2;
constexpr double kPatchLongLoneSlowdown = 3;
// For each limb, in halves of a limb product: finishing a sum, and one step of
// a series.
constexpr double kPatchCarryHalves = 4;
constexpr double kPatchStepHalves = 7;
// Making a limb of a root of unity, and moving one word.
constexpr double kPatchRootLimbSeconds = 40e-9;
constexpr double kPatchWordSeconds = 0.7e-9;
// Sorting a point into its box.
constexpr double kPatchPointSeconds = 60e-9;
// What scaling adds to a limb of a coefficient or a coordinate.
constexpr double kPatchScaledLimbSeconds = 15e-9;
// The first write to a byte of a table.
constexpr double kPatchFreshByteSeconds = 0.8e-9;
// The memory for the cells that are built at once: at least, and by the terms.
constexpr double kCosetBytes = 128 << 20;
constexpr double kCosetBytesPerTerm = 256;

// A sorted point, its spare copy and its box.
constexpr double kSortedPointBytes = 40;

// The seconds for one lane of the kernels' steps, at one precision.
class LaneCosts {
 public:
  LaneCosts(size_t limbs, SimdPath path)
      : limbs_(static_cast<double>(limbs)),
        half_(tuning::LimbProductSeconds(path) / 2),
        loose_(limbs <= 3 ? kPatchLoneSlowdown : kPatchLongLoneSlowdown) {}

  // A real sum of products, one of `rows` with the same vectors.
  double Sum(double terms, double rows) const {
    const double slowdown = rows >= kBlock ? kPatchTileSlowdown : loose_;
    return half_ * limbs_ *
           (terms * limbs_ * slowdown + kPatchCarryHalves * slowdown);
  }
  double Product(double parts) const { return parts * Sum(parts, 1); }
  double Step() const { return half_ * limbs_ * kPatchStepHalves; }

 private:
  double limbs_;
  double half_;
  double loose_;
};

// About the share of the points in each annulus. One that the sample missed
// gets what cosines of uniform angles would give it, as real points often crowd
// so.
std::vector<double> AnnulusShares(const Level& level, const Demand& demand) {
  const Cover& cover = *level.cover;
  const Moduli& moduli = demand.moduli[level.variable];
  const auto sampled = static_cast<double>(moduli.sample.size());
  std::vector<double> shares(cover.annuli().size());
  for (double modulus : moduli.sample) {
    shares[cover.AnnulusAt(modulus)] += 1 / sampled;
  }
  if (demand.points <= sampled) return shares;
  for (size_t i = cover.AnnulusAt(moduli.least) + 1; i-- > 0;) {
    if (shares[i] > 0) continue;
    shares[i] =
        std::min(1 / (1 + sampled), std::sqrt(cover.annuli()[i].radius));
  }
  return shares;
}

// The seconds for the cosets of an annulus that hold `occupied` cells.
double AnnulusSeconds(const Scheme& scheme, const Level& level,
                      const Annulus& annulus, double occupied,
                      const LaneCosts& lane) {
  const auto parts = static_cast<double>(scheme.parts);
  const auto columns = static_cast<double>(level.columns);
  const auto length = static_cast<double>(annulus.length);
  const auto cells = static_cast<double>(annulus.cells());
  const auto coset = static_cast<double>(scheme.CosetCells(level, annulus));
  const double passes = std::min(cells / coset, occupied);
  double fold = cells * columns * parts * lane.Sum(length / cells, columns);
  double transform = 0;
  if (scheme.parts == 1) {
    fold += length * lane.Step();
  } else {
    fold += length * lane.Step() * (std::ceil(columns / kBlock) + 1) +
            (cells - coset) * columns * lane.Product(2);
    const double stages = std::log2(std::min(coset, 4 * occupied / passes));
    transform =
        coset / 2 * stages * columns * (lane.Product(2) + 2 * lane.Step());
  }
  return passes * static_cast<double>(level.order()) * (fold + transform);
}

// One lane of one patch.
double LaneSeconds(const Scheme& scheme, SimdPath path) {
  const LaneCosts lane(scheme.value_limbs, path);
  const auto parts = static_cast<double>(scheme.parts);
  const std::vector<PatchAxis> axes = scheme.PatchAxes();
  auto rows = static_cast<double>(scheme.entries);
  double seconds = 0;
  for (size_t a = axes.size(); a-- > 0;) {
    const auto length = static_cast<double>(axes[a].length);
    rows /= length;
    seconds += rows * parts *
                   lane.Sum(length * parts, a + 1 == axes.size() ? rows : 1) +
               (length + 2) * lane.Product(parts);
  }
  return seconds;
}

// Locating and reading one point, and writing its values.
double ConvertSeconds(const Scheme& scheme) {
  const size_t numbers =
      scheme.parts *
      (scheme.plain.size() + scheme.levels.size() + scheme.polynomials);
  return kPatchPointSeconds +
         static_cast<double>(numbers) *
             (kPatchNumberSeconds +
              static_cast<double>(scheme.value_limbs) * kPatchWordSeconds);
}

// The orders worth trying for one variable, as covers, after null for none.
std::vector<CoverPointer> CoversFor(const Job& job, size_t i) {
  std::vector<CoverPointer> covers = {nullptr};
  const size_t least = job.LeastOrder();
  const uint64_t most = std::min<uint64_t>(job.degrees[i], 5 * least);
  const size_t pace = job.parts == 1 ? 5 : 10;
  for (size_t order = least; order <= most;
       order += kBlock * std::max<size_t>(1, order / kBlock / pace)) {
    covers.push_back(std::make_shared<const Cover>(job.GoalFor(i, order)));
  }
  return covers;
}

}  // namespace

SchemeCost CostOf(const Scheme& scheme, const Demand& demand, SimdPath path) {
  const LaneCosts lane(scheme.table_limbs, path);
  const auto limbs = static_cast<double>(scheme.table_limbs);
  const auto words = static_cast<double>(scheme.CoefficientTiling().words());
  const auto roots = static_cast<double>(scheme.RootCount());
  SchemeCost cost;
  cost.build_seconds = words * kPatchCoefficientLimbSeconds +
                       roots * limbs * kPatchRootLimbSeconds;
  if (demand.scaled) {
    cost.build_seconds += words * kPatchScaledLimbSeconds;
    cost.value_seconds = demand.points * kPatchScaledLimbSeconds *
                         static_cast<double>(scheme.CoordinateWords());
  }
  double boxes = 1;
  for (const Level& level : scheme.levels) {
    const std::vector<double> shares = AnnulusShares(level, demand);
    double all_occupied = 0;
    for (size_t i = 0; i < shares.size(); ++i) {
      if (shares[i] == 0) continue;
      const Annulus& annulus = level.cover->annuli()[i];
      const auto cells = static_cast<double>(annulus.cells());
      const double expected = shares[i] * demand.points / boxes;
      const double occupied = std::min(cells, expected);
      cost.build_seconds +=
          boxes * std::min(1.0, occupied) *
          AnnulusSeconds(scheme, level, annulus, std::max(1.0, occupied), lane);
      all_occupied += occupied;
    }
    boxes *= std::max(1.0, all_occupied);
    cost.build_seconds += boxes * static_cast<double>(scheme.CellWords(level)) *
                          kPatchWordSeconds;
  }

  const size_t lanes = simd::LanesOf(path);
  const double idle_lanes =
      std::max(boxes * static_cast<double>(lanes) - demand.points,
               boxes * static_cast<double>(lanes - 1) / 2);
  const double lane_seconds = LaneSeconds(scheme, path);
  cost.value_seconds +=
      demand.points * (lane_seconds + ConvertSeconds(scheme)) +
      idle_lanes * lane_seconds +
      boxes * static_cast<double>(scheme.PatchWords()) * kPatchWordSeconds;
  const auto scratch_bytes = static_cast<double>(
      sizeof(uint64_t) *
      (scheme.ValueScratchWords(lanes) + 2 * lanes * scheme.RecordWords()));
  cost.build_bytes = sizeof(uint64_t) * (words + roots * 2 * limbs);
  cost.worker_bytes = WorkerBytes(scheme) + scratch_bytes;
  cost.value_bytes =
      demand.points *
          (kSortedPointBytes +
           static_cast<double>(sizeof(uint64_t) * scheme.RecordWords())) +
      scratch_bytes;
  const double kept_bytes =
      boxes * static_cast<double>(sizeof(uint64_t) * scheme.PatchWords());
  cost.build_seconds += kPatchFreshByteSeconds *
                        (cost.build_bytes + cost.worker_bytes +
                         (kept_bytes <= kPatchFirstKeptBytes ? kept_bytes : 0));
  return cost;
}

double PointSeconds(const Scheme& scheme, SimdPath path) {
  return LaneSeconds(scheme, path) + ConvertSeconds(scheme);
}

std::optional<Scheme> ChooseScheme(const Job& job, const Demand& demand,
                                   bool must_patch, double budget,
                                   SimdPath path) {
  // A power of two, so that small changes in the free memory change nothing.
  const double coset_bytes =
      std::min(std::exp2(std::floor(std::log2(budget / 4))),
               std::max(kCosetBytes, kCosetBytesPerTerm * job.DenseSize()));
  const size_t count = job.degrees.size();
  std::vector<std::vector<CoverPointer>> options;
  std::vector<CoverPointer> chosen;
  for (size_t i = 0; i < count; ++i) {
    const bool repeated = i > 0 && job.degrees[i] == job.degrees[i - 1];
    options.push_back(repeated ? options.back() : CoversFor(job, i));
    chosen.push_back(options[i][options[i].size() / 2]);
  }
  if (must_patch && count > 0 && options[0].size() > 1) {
    options[0].erase(options[0].begin());
  }

  std::optional<Scheme> best;
  std::pair<double, double> best_score;  // The bytes too many, and the time.
  const auto improves = [&](const std::vector<CoverPointer>& covers) {
    std::optional<Scheme> scheme = Scheme::Create(job, covers, coset_bytes);
    if (!scheme.has_value()) return false;
    const SchemeCost cost = CostOf(*scheme, demand, path);
    const std::pair score(std::max(0.0, cost.bytes() - budget), cost.seconds());
    if (best.has_value() && score >= best_score) return false;
    best = std::move(scheme);
    best_score = score;
    return true;
  };
  improves(chosen);
  // One variable at a time, from the lowest degree up, twice over.
  for (size_t turn = count == 1 ? 1 : 2 * count; turn-- > 0;) {
    const size_t i = turn % count;
    std::vector<CoverPointer> trial = chosen;
    for (const CoverPointer& cover : options[i]) {
      trial[i] = cover;
      if (cover != chosen[i] && improves(trial)) chosen[i] = cover;
    }
    if (!best.has_value()) chosen[i] = options[i].front();
  }
  return best;
}

}  // namespace mme::numeric_internal::patches
