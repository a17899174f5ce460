#include "numeric/reals/patches/piecewise.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <optional>
#include <shared_mutex>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/point_set.h"
#include "base/simd/buffer.h"
#include "base/simd/pages.h"
#include "base/simd_path.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/patches/box_evaluator.h"
#include "numeric/reals/patches/builder.h"
#include "numeric/reals/patches/coefficients.h"
#include "numeric/reals/patches/cost.h"
#include "numeric/reals/patches/cover.h"
#include "numeric/reals/patches/kernels/kernels.h"
#include "numeric/reals/patches/roots.h"
#include "numeric/reals/patches/scheme.h"
#include "numeric/reals/patches/sorted_points.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal::patches {
namespace {

using base_internal::Context;

constexpr size_t kSampleSize = 64;

// A sample this large shows how far in the points reach.
constexpr size_t kTellingSample = 16;

// A box in the hash map, and in the lists of a build.
constexpr double kIndexBytes = 64;

// Completing the approximation may take this many times what the builds so far
// took.
constexpr double kCompletionFactor = 8;

// The steps are irregular, so that they do not follow a grid's period.
std::vector<size_t> SampleOf(const PointGroup& group) {
  std::vector<size_t> sample(std::min(kSampleSize, group.size));
  for (size_t i = 0; i < sample.size(); ++i) {
    const size_t step = group.size / sample.size();
    sample[i] = group.point(i * step + i * 0x9e3779b1 % step);
  }
  return sample;
}

}  // namespace

Demand DemandOf(const RealPoints& points, const PointGroup& group) {
  Demand demand{static_cast<double>(group.size),
                std::vector<Moduli>(points.variables()),
                !std::ranges::all_of(group.scales, &Scale::is_one)};
  const std::vector<size_t> sample = SampleOf(group);
  for (size_t v = 0; v < points.variables(); ++v) {
    Moduli& moduli = demand.moduli[v];
    for (size_t point : sample) {
      const double size = points.Log2Bound(point, v).value_or(0);
      moduli.sample.push_back(std::exp2(size - group.scales[v].log2_bound));
    }
    if (sample.size() >= kTellingSample) {
      moduli.least = std::ranges::min(moduli.sample);
    }
  }
  return demand;
}

Piecewise::Piecewise(RealSystem system, std::vector<Scale> scales,
                     int64_t exponent, Scheme scheme)
    : system_(std::move(system)),
      scales_(std::move(scales)),
      exponent_(exponent),
      scheme_(std::move(scheme)),
      innermost_(scheme_.levels.size()) {}

absl::StatusOr<SchemeCost> Piecewise::Estimate(const RealPoints& points,
                                               const PointGroup& group,
                                               SimdPath path) const {
  Demand demand = DemandOf(points, group);
  SchemeCost cost = CostOf(scheme_, demand, path);
  if (kept_bytes() == 0 || points.layout().kind() == PointKind::kPowers) {
    return cost;
  }
  const std::vector<size_t> sample = SampleOf(group);
  std::vector<uint64_t> record(scheme_.CoordinateWords());
  Integer scratch;
  double missing = 0;
  for (size_t point : sample) {
    MME_ASSIGN_OR_RETURN(
        const uint64_t box,
        ReadPoint(scheme_, points, scales_, point, record.data(), scratch));
    const std::shared_lock<std::shared_mutex> lock(finding_);
    if (!patches_.contains(box)) ++missing;
  }
  if (missing > 0) {
    demand.points *= missing / static_cast<double>(sample.size());
    cost.build_seconds = CostOf(scheme_, demand, path).build_seconds;
  } else {
    cost.build_seconds = 0;
    cost.build_bytes = 0;
    cost.worker_bytes = 0;
  }
  return cost;
}

absl::Status Piecewise::Evaluate(const RealPoints& points,
                                 const PointGroup& group, double held_bytes,
                                 const Context& context, ValueSink sink) {
  MME_ASSIGN_OR_RETURN(const SortedPoints sorted,
                       SortedPoints::Create(scheme_, points, group, context));
  Call call{points, group, context, sorted, {}};
  if (!Find(call).empty()) MME_RETURN_IF_ERROR(Supply(call, held_bytes));
  MME_RETURN_IF_ERROR(EvaluateKept(call));
  return sorted.Deliver(
      exponent_ + scheme_.growth_bits - FractionBits(scheme_.value_limbs),
      context, sink);
}

std::vector<uint64_t> Piecewise::Find(Call& call) const {
  std::vector<uint64_t> missing;
  call.patches.clear();
  const std::shared_lock<std::shared_mutex> lock(finding_);
  for (uint64_t box : call.sorted.boxes()) {
    const auto found = patches_.find(box);
    call.patches.push_back(found == patches_.end() ? nullptr : found->second);
    if (found == patches_.end()) missing.push_back(box);
  }
  return missing;
}

absl::Status Piecewise::Supply(Call& call, double held_bytes) {
  const Context& context = call.context;
  std::unique_lock<std::mutex> lock(building_);
  std::vector<uint64_t> boxes = Find(call);
  if (boxes.empty()) return absl::OkStatus();

  const SchemeCost cost =
      CostOf(scheme_, DemandOf(call.points, call.group), context.simd());
  MME_RETURN_IF_ERROR(
      context.CheckMemory(held_bytes + cost.bytes(), "building the patches"));
  double room = std::max(0.0, context.Memory() - held_bytes - cost.bytes());
  const bool first = !frames_.has_value();
  if (first) {
    MME_ASSIGN_OR_RETURN(
        Roots roots,
        Roots::Create(scheme_.RootCount(), scheme_.table_limbs, context));
    frames_.emplace(scheme_, std::move(roots));
  }
  spent_seconds_ += cost.build_seconds;
  for (size_t l = 0; l < innermost_.size(); ++l) {
    const Level& level = scheme_.levels[l];
    uint64_t last = 0;
    for (uint64_t box : boxes) last = std::max(last, level.CellOf(box));
    innermost_[l] = std::max(innermost_[l], level.cover->AnnulusOf(last));
  }

  const double allowed =
      first ? std::min(room / 2, kPatchFirstKeptBytes) : room / 2;
  if (!first) boxes = Completion(allowed, context.simd()).value_or(boxes);
  const double bytes = BytesOf(static_cast<double>(boxes.size()));
  const bool keep = bytes <= allowed;
  if (keep) room -= bytes;
  const auto workers = static_cast<size_t>(
      std::min<double>(context.threads(), 1 + room / (1 + cost.worker_bytes)));
  if (!keep) {
    lock.unlock();
    return Stream(boxes, workers, call);
  }
  MME_RETURN_IF_ERROR(Keep(boxes, workers, context));
  Find(call);
  return absl::OkStatus();
}

// Intervals count as all reached, since the inner ones cost little. Discs do
// not, since points often keep to the unit circle.
std::optional<std::vector<uint64_t>> Piecewise::Completion(
    double bytes, SimdPath path) const {
  Demand everywhere{0x1p100, std::vector<Moduli>(system_.variables())};
  std::vector<uint64_t> reached;
  double count = 1;
  for (size_t l = 0; l < innermost_.size(); ++l) {
    const Level& level = scheme_.levels[l];
    const Annulus& annulus = scheme_.parts == 1
                                 ? level.cover->annuli().back()
                                 : level.cover->annuli()[innermost_[l]];
    everywhere.moduli[level.variable].least = annulus.centre;
    reached.push_back(annulus.first_cell + annulus.cells());
    count *= static_cast<double>(reached.back());
  }
  if (BytesOf(count) - kept_bytes() > bytes ||
      CostOf(scheme_, everywhere, path).build_seconds >
          kCompletionFactor * spent_seconds_) {
    return std::nullopt;
  }
  std::vector<uint64_t> boxes = {0};
  for (size_t l = 0; l < reached.size(); ++l) {
    for (uint64_t box : std::exchange(boxes, {})) {
      for (uint64_t cell = 0; cell < reached[l]; ++cell) {
        boxes.push_back(box + cell * scheme_.levels[l].box_step);
      }
    }
  }
  std::erase_if(boxes, [&](uint64_t box) { return patches_.contains(box); });
  return boxes;
}

absl::Status Piecewise::Keep(absl::Span<const uint64_t> boxes, size_t workers,
                             const Context& context) {
  MME_ASSIGN_OR_RETURN(
      const simd::Buffer coefficients,
      LoadCoefficients(system_, scales_, exponent_, scheme_, context));
  const size_t words = scheme_.PatchWords();
  simd::Buffer buffer = simd::LargeBuffer(boxes.size() * words);
  uint64_t* const first = buffer.data();
  MME_RETURN_IF_ERROR(BuildPatches(
      scheme_, frames_->roots(), coefficients.data(), boxes, workers, context,
      [&](size_t, size_t index, const uint64_t* patch) {
        std::copy_n(patch, words, first + index * words);
        return absl::OkStatus();
      }));
  buffers_.push_back(std::move(buffer));
  kept_bytes_ += BytesOf(static_cast<double>(boxes.size()));
  const std::lock_guard<std::shared_mutex> lock(finding_);
  patches_.reserve(patches_.size() + boxes.size());
  for (size_t i = 0; i < boxes.size(); ++i) {
    patches_[boxes[i]] = first + i * words;
  }
  return absl::OkStatus();
}

absl::Status Piecewise::Stream(absl::Span<const uint64_t> boxes, size_t workers,
                               const Call& call) const {
  const Context& context = call.context;
  MME_ASSIGN_OR_RETURN(
      const simd::Buffer coefficients,
      LoadCoefficients(system_, scales_, exponent_, scheme_, context));
  std::vector<std::optional<BoxEvaluator>> evaluators(workers);
  return BuildPatches(
      scheme_, frames_->roots(), coefficients.data(), boxes, workers, context,
      [&](size_t worker, size_t index, const uint64_t* patch) {
        std::optional<BoxEvaluator>& evaluator = evaluators[worker];
        if (!evaluator.has_value()) evaluator.emplace(*frames_, context);
        return call.sorted.ForEachRun(boxes[index],
                                      [&](absl::Span<const LocatedPoint> run) {
                                        return evaluator->Evaluate(patch, run);
                                      });
      });
}

absl::Status Piecewise::EvaluateKept(const Call& call) const {
  const Context& context = call.context;
  const std::vector<uint64_t>& boxes = call.sorted.boxes();
  const absl::Span<const LocatedPoint> located = call.sorted.located();
  const size_t grain = located.size() <= kBlock
                           ? kBlock
                           : base_internal::GrainFor(
                                 PointSeconds(scheme_, context.simd()), kBlock);
  return context.ParallelFor(
      located.size(), grain, [&](size_t begin, size_t end) -> absl::Status {
        std::optional<BoxEvaluator> evaluator;
        for (size_t next = begin; begin < end; begin = next) {
          const uint64_t box = located[begin].box;
          while (next < end && located[next].box == box) ++next;
          const uint64_t* const patch =
              call.patches[std::ranges::lower_bound(boxes, box) -
                           boxes.begin()];
          if (patch == nullptr) continue;
          if (!evaluator.has_value()) evaluator.emplace(*frames_, context);
          MME_RETURN_IF_ERROR(
              evaluator->Evaluate(patch, located.subspan(begin, next - begin)));
        }
        return absl::OkStatus();
      });
}

double Piecewise::BytesOf(double patches) const {
  return patches * (kIndexBytes + static_cast<double>(scheme_.PatchWords() *
                                                      sizeof(uint64_t)));
}

}  // namespace mme::numeric_internal::patches
