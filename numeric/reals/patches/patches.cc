#include "numeric/reals/patches/patches.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/internal/tuning.h"
#include "base/plan.h"
#include "base/simd/dispatch.h"
#include "base/simd_path.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/horner/strays.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/patches/cost.h"
#include "numeric/reals/patches/cover.h"
#include "numeric/reals/patches/kernels/kernels.h"
#include "numeric/reals/patches/piecewise.h"
#include "numeric/reals/patches/scheme.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal::patches {
namespace {

using base_internal::Context;

// Choosing a scheme, and a call's fixed work.
constexpr double kPatchChoiceSeconds = 100e-6;
constexpr double kPatchCallSeconds = 5e-6;

constexpr double kMaxDenseSize = 0x1p44;

// A scheme is chosen for at least this many points, since more may follow, and
// serves up to so many times the points that it was chosen for.
constexpr double kFewestPlannedPoints = 1 << 14;
constexpr double kMostUnplannedGrowth = 16;

// An approximation also serves accuracies this much below its own.
constexpr int64_t kSpareBits = 16;
constexpr size_t kMostApproximations = 6;

// All but its accuracy.
Job JobOf(const RealSystem& system) {
  Job job{.variables = {},
          .degrees = {},
          .polynomials = system.size(),
          .parts = system.parts(),
          .total_degree = system.TotalDegree()};
  const absl::Span<const uint64_t> degrees = system.shape().degrees();
  for (size_t v = 0; v < degrees.size(); ++v) {
    if (degrees[v] > 0) job.variables.push_back(v);
  }
  std::ranges::stable_sort(job.variables, std::greater(),
                           [&](size_t v) { return degrees[v]; });
  for (size_t v : job.variables) job.degrees.push_back(degrees[v]);
  return job;
}

// Whether a is at least b.
bool IsAtLeast(const Scale& a, const Scale& b) {
  const auto reciprocal = [](const Scale& scale) {
    const int zeros = std::countl_zero(scale.multiplier);
    return std::pair(scale.exponent - zeros, scale.multiplier << zeros);
  };
  return reciprocal(a) <= reciprocal(b);
}

// Such as "27 cells of order 24, 25 cells of order 24, 2 limbs".
std::string Describe(const Scheme& scheme) {
  std::string text = scheme.levels.empty() ? "one box, " : "";
  for (const Level& level : scheme.levels) {
    absl::StrAppend(&text, level.cover->cells(), " cells of order ",
                    level.order(), ", ");
  }
  return absl::StrCat(text, scheme.value_limbs, " limbs");
}

class Patches final : public RealEngine {
 public:
  Patches(Absolute /*domain*/, RealSystem system)
      : system_(std::move(system)),
        job_(JobOf(system_)),
        stray_finder_(system_) {}

  absl::StatusOr<Cost> Estimate(const RealBatch& points,
                                const Context& context) const override {
    MME_RETURN_IF_ERROR(CheckSize());
    if (!IsWorthPlanning(points.size(), points.bits, context)) {
      return absl::FailedPreconditionError(
          "the job is too small to repay choosing patches; it runs by name");
    }
    Strays strays;
    MME_ASSIGN_OR_RETURN(auto groups, Group(points, context, strays));
    Cost sum;
    for (PointGroup& group : groups) {
      const bool main = &group == &groups.front();
      MME_ASSIGN_OR_RETURN(const std::shared_ptr<Piecewise> piecewise,
                           PiecewiseFor(points, group, main, context));
      MME_ASSIGN_OR_RETURN(const SchemeCost cost,
                           piecewise->Estimate(points, group, context.simd()));
      sum.setup_seconds += cost.build_seconds;
      sum.seconds += kPatchCallSeconds + cost.value_seconds;
      sum.bytes = std::max(sum.bytes, cost.bytes());
      if (main) sum.detail = Describe(piecewise->scheme());
    }
    strays.AddTo(sum);
    return sum;
  }

  absl::Status Evaluate(const RealBatch& points, const Context& context,
                        ValueSink sink) const override {
    MME_RETURN_IF_ERROR(CheckSize());
    Strays strays;
    MME_ASSIGN_OR_RETURN(auto groups, Group(points, context, strays));
    for (PointGroup& group : groups) {
      const bool main = &group == &groups.front();
      MME_ASSIGN_OR_RETURN(std::shared_ptr<Piecewise> piecewise,
                           PiecewiseFor(points, group, main, context));
      if (!HasRoom(*piecewise, points, group, context)) {
        Forget();
        MME_ASSIGN_OR_RETURN(piecewise,
                             PiecewiseFor(points, group, main, context));
      }
      MME_RETURN_IF_ERROR(piecewise->Evaluate(points, group, HeldBytes(context),
                                              context, sink));
    }
    return strays.Evaluate(points, context, sink);
  }

 private:
  struct Entry {
    std::shared_ptr<Piecewise> piecewise;
    int64_t bits;
    double points;     // What its scheme was chosen for.
    double precision;  // As in GroupSeconds.
  };

  absl::Status CheckSize() const {
    if (!job_.degrees.empty() && job_.degrees[0] > kMaxDegree) {
      return absl::FailedPreconditionError(absl::StrCat(
          "it takes degrees up to ", kMaxDegree, ", not ", job_.degrees[0]));
    }
    if (job_.DenseSize() > kMaxDenseSize) {
      return absl::FailedPreconditionError(absl::StrCat(
          "it stores every coefficient up to the degrees, and those are ",
          job_.DenseSize()));
    }
    return absl::OkStatus();
  }

  // The time for one term at one point, without patches.
  double TermSeconds(double precision, SimdPath path) const {
    const double limbs = 2 + std::max(0.0, precision) / simd::kLimbBits;
    return limbs * limbs * static_cast<double>(job_.parts * job_.parts) *
           tuning::LimbProductSeconds(path) / 2;
  }

  // Without choosing a scheme. `precision` is as in GroupSeconds.
  double RoughSeconds(size_t points, double precision, SimdPath path) const {
    const double size = job_.DenseSize();
    const double order = 8 + static_cast<double>(job_.parts) * precision / 3;
    auto entries = static_cast<double>(job_.polynomials);
    for (uint64_t degree : job_.degrees) {
      entries *=
          std::min(static_cast<double>(degree) + 1, std::max(8.0, order));
    }
    const auto lanes = static_cast<double>(std::max(points, kBlock));
    const double terms =
        std::min(lanes * size, lanes * entries + 10 * std::abs(order) * size);
    return kPatchCallSeconds + terms * TermSeconds(precision, path) +
           size * 2 * kPatchCoefficientLimbSeconds +
           lanes * 3 * kPatchNumberSeconds;
  }

  // Whether the batches weighed so far would take longer without patches than
  // it takes to choose a scheme, and this one longer than to weigh it.
  bool IsWorthPlanning(size_t points, int64_t bits,
                       const Context& context) const {
    if (context.options().method == "patches") return true;
    const double seconds =
        static_cast<double>(system_.shape().terms()) *
        static_cast<double>(std::max(points, kBlock)) *
        TermSeconds(static_cast<double>(bits), context.simd());
    return seconds > 4 * kPatchCallSeconds &&
           (weighed_seconds_ += seconds) > 8 * kPatchChoiceSeconds;
  }

  // The largest group comes first.
  absl::StatusOr<std::vector<PointGroup>> Group(const RealBatch& points,
                                                const Context& context,
                                                Strays& strays) const {
    const auto seconds = [&](size_t count, double precision) {
      return RoughSeconds(count, precision, context.simd());
    };
    MME_ASSIGN_OR_RETURN(
        std::vector<PointGroup> groups,
        GroupBySize(system_, points, points.bits, context, seconds));
    strays = stray_finder_.Split(points, context, seconds, groups);
    if (groups.size() > 1) {
      std::ranges::stable_sort(groups, std::greater(), &PointGroup::size);
    }
    return groups;
  }

  // An approximation for the group's box, or one with patches for a box around
  // it that needs not much more precision. Needs the lock.
  const Entry* Find(const PointGroup& group, int64_t bits,
                    double fewest) const {
    const double precision =
        std::max(0.0, static_cast<double>(bits) + group.log2_largest_term);
    const Entry* found = nullptr;
    for (const Entry& entry : entries_) {
      if (entry.bits < bits || entry.bits > bits + kSpareBits ||
          entry.points < fewest ||
          static_cast<double>(group.size) >
              kMostUnplannedGrowth * entry.points) {
        continue;
      }
      const bool filled = entry.piecewise->kept_bytes() > 0;
      if (entry.piecewise->scales() == group.scales) {
        if (filled) return &entry;
        if (found == nullptr) found = &entry;
      } else if (filled && entry.precision <= 1.5 * precision + 64 &&
                 std::ranges::equal(entry.piecewise->scales(), group.scales,
                                    IsAtLeast)) {
        found = &entry;
      }
    }
    return found;
  }

  // Gives the group the scales of its approximation. Only the main group must
  // get patches: the others may be a few stray points.
  absl::StatusOr<std::shared_ptr<Piecewise>> PiecewiseFor(
      const RealBatch& points, PointGroup& group, bool main,
      const Context& context) const {
    const int64_t bits = points.bits;
    const double fewest = main ? kFewestPlannedPoints : 1;
    const std::lock_guard<std::mutex> lock(mutex_);
    if (const Entry* entry = Find(group, bits, fewest)) {
      group.scales = entry->piecewise->scales();
      return entry->piecewise;
    }

    MME_ASSIGN_OR_RETURN(int64_t exponent,
                         TermExponent(system_, group.scales, bits));
    const auto precision = static_cast<double>(bits + exponent);
    exponent += SumBitsOf(system_.MostTerms());
    Job job = job_;
    job.bits = std::max(8.0, static_cast<double>(bits + exponent));
    Demand demand = DemandOf(points, group);
    demand.points = std::max(fewest, demand.points);
    std::optional<Scheme> scheme =
        ChooseScheme(job, demand, main, context.Memory(), context.simd());
    if (!scheme.has_value()) {
      return absl::FailedPreconditionError(
          absl::StrCat("it would need ", job.bits, " bits, and it works with ",
                       FractionBits(kMaxLimbs), " at most"));
    }
    if (entries_.size() == kMostApproximations) {
      entries_.erase(std::ranges::min_element(entries_, {}, [](const Entry& e) {
        return e.piecewise->kept_bytes();
      }));
    }
    entries_.push_back(
        {std::make_shared<Piecewise>(system_, group.scales, exponent,
                                     *std::move(scheme)),
         bits, demand.points, precision});
    return entries_.back().piecewise;
  }

  // Kept patches count against a set budget. The default one is what is free.
  double HeldBytes(const Context& context) const {
    if (context.options().max_memory == 0) return 0;
    double bytes = 0;
    const std::lock_guard<std::mutex> lock(mutex_);
    for (const Entry& entry : entries_) bytes += entry.piecewise->kept_bytes();
    return bytes;
  }

  // Whether a build for the group would fit beside the kept patches.
  bool HasRoom(const Piecewise& piecewise, const RealPoints& points,
               const PointGroup& group, const Context& context) const {
    const double held = HeldBytes(context);
    if (held == 0) return true;
    const SchemeCost cost =
        CostOf(piecewise.scheme(), DemandOf(points, group), context.simd());
    return held + cost.bytes() <= context.Memory();
  }

  void Forget() const {
    const std::lock_guard<std::mutex> lock(mutex_);
    entries_.clear();
  }

  const RealSystem system_;
  const Job job_;
  const StrayFinder stray_finder_;
  mutable std::atomic<double> weighed_seconds_ = 0;
  mutable std::mutex mutex_;
  mutable std::vector<Entry> entries_;
};

}  // namespace

RealMethod PatchesMethod() {
  return {.name = "patches",
          .summary = "local polynomials of low degree on boxes or discs",
          .source = "this project, with the discs of Moroz (FOCS 2021)",
          .flags = {.least_seconds = tuning::kLeastKernelSeconds},
          .bind = base_internal::kBind<Patches>};
}

}  // namespace mme::numeric_internal::patches
