#include "numeric/reals/bilinear.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/plan.h"
#include "base/simd_path.h"
#include "kernels/bilinear/layout.h"
#include "numeric/fixed/approximator.h"
#include "numeric/fixed/inputs.h"
#include "numeric/fixed/scaling.h"
#include "numeric/reals/route.h"
#include "numeric/tuning.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;

// What a route was built for.
struct RouteKey {
  RouteKind kind;
  int64_t bits;
  SimdPath path;
  std::vector<Scale> scales;

  friend bool operator==(const RouteKey&, const RouteKey&) = default;
};

// The routes used last: the latest, and as many more as take little memory.
class RouteCache {
 public:
  std::shared_ptr<const Route> Find(const RouteKey& key) const {
    const std::lock_guard lock(mutex_);
    const auto found = std::ranges::find(entries_, key, &Entry::first);
    return found == entries_.end() ? nullptr : found->second;
  }

  void Keep(RouteKey key, std::shared_ptr<const Route> route) {
    const std::lock_guard lock(mutex_);
    std::erase_if(entries_, [&](const Entry& e) { return e.first == key; });
    entries_.emplace(entries_.begin(), std::move(key), std::move(route));
    Trim(1);
  }

  // Lets go of the large ones before another is built.
  void MakeRoom() {
    const std::lock_guard lock(mutex_);
    Trim(0);
  }

 private:
  using Entry = std::pair<RouteKey, std::shared_ptr<const Route>>;

  static constexpr size_t kMostRoutes = 16;
  static constexpr double kSpareBytes = 32 << 20;

  void Trim(size_t kept) {
    for (double bytes = 0; kept < std::min(kMostRoutes, entries_.size());
         ++kept) {
      bytes += entries_[kept].second->bytes();
      if (bytes > kSpareBytes) break;
    }
    entries_.resize(kept);
  }

  mutable std::mutex mutex_;
  std::vector<Entry> entries_;
};

class RealBilinear final : public Approximator {
 public:
  RealBilinear(RouteKind kind, RealSystem system)
      : kind_(kind), system_(std::move(system)) {}

  absl::StatusOr<Cost> Estimate(const RealPoints& points, int64_t bits,
                                const Context& context) const override {
    MME_ASSIGN_OR_RETURN(const RouteJob job, JobFor(points, context));
    MME_ASSIGN_OR_RETURN(const std::vector<Leg> legs,
                         PlanLegs(job, points, bits, context));
    Cost sum{.setup_seconds = job.layout.setup_seconds,
             .seconds = tuning::kRouteCallSeconds};
    for (const Leg& leg : legs) {
      sum.setup_seconds += leg.cost.setup_seconds;
      sum.seconds += leg.cost.seconds;
      sum.bytes = std::max(sum.bytes, job.layout.bytes + leg.cost.bytes);
    }
    sum.detail = legs.size() == 1 ? legs[0].cost.detail
                                  : absl::StrCat(legs.size(), " groups, up to ",
                                                 legs[0].cost.detail);
    return sum;
  }

  absl::Status Evaluate(const RealPoints& points, int64_t bits,
                        const Context& context, ValueSink sink) const override {
    MME_ASSIGN_OR_RETURN(const RouteJob job, JobFor(points, context));
    MME_ASSIGN_OR_RETURN(std::vector<Leg> legs,
                         PlanLegs(job, points, bits, context));
    for (Leg& leg : legs) {
      std::shared_ptr<const Route> route = cache_.Find(leg.key);
      if (route == nullptr) {
        cache_.MakeRoom();
        const auto build = leg.key.kind == RouteKind::kFixed
                               ? BuildFixedRoute
                               : BuildModularRoute;
        MME_ASSIGN_OR_RETURN(route,
                             build(system_, leg.group.scales, bits, context));
      }
      cache_.Keep(std::move(leg.key), route);
      const auto values = static_cast<double>(leg.group.size * system_.size() *
                                              system_.parts());
      MME_RETURN_IF_ERROR(context.CheckMemory(
          values * PrecisionOf(leg.group, bits) / 8, "the values"));
      MME_RETURN_IF_ERROR(route->Evaluate(points, leg.group, context, sink));
    }
    return absl::OkStatus();
  }

 private:
  // One group and its route.
  struct Leg {
    PointGroup group;
    RouteKey key;
    Cost cost;
  };

  static double PrecisionOf(const PointGroup& group, int64_t bits) {
    return std::max(0.0, static_cast<double>(bits) + group.log2_largest_term);
  }

  // All but what depends on a group.
  absl::StatusOr<RouteJob> JobFor(const RealPoints& points,
                                  const Context& context) const {
    MME_ASSIGN_OR_RETURN(const kernels_internal::LayoutSize layout,
                         kernels_internal::SizeOfLayout(
                             system_.shape(), points.size(), context));
    return RouteJob{.layout = layout,
                    .parts = system_.parts(),
                    .variables = static_cast<double>(system_.variables()),
                    .polynomials = static_cast<double>(system_.size()),
                    .most_terms = system_.MostTerms(),
                    .degree = system_.TotalDegree(),
                    .short_coefficients = system_.coefficients(0).SeemsShort(),
                    .short_points = points.stored().SeemsShort(),
                    .path = context.simd()};
  }

  absl::StatusOr<std::vector<Leg>> PlanLegs(RouteJob job,
                                            const RealPoints& points,
                                            int64_t bits,
                                            const Context& context) const {
    const auto seconds = [&](size_t count, double precision) {
      job.points = static_cast<double>(count);
      job.precision = precision;
      job.scaled = true;
      return std::min(FixedRouteCost(job).total_seconds(),
                      ModularRouteCost(job).total_seconds());
    };
    MME_ASSIGN_OR_RETURN(std::vector<PointGroup> groups,
                         GroupBySize(system_, points, bits, context, seconds));
    std::vector<Leg> legs;
    for (PointGroup& group : groups) {
      job.points = static_cast<double>(group.size);
      job.precision = PrecisionOf(group, bits);
      job.scaled = !std::ranges::all_of(group.scales, &Scale::is_one);
      RouteKey key{kind_, bits, context.simd(), group.scales};
      Cost cost = ChooseRoute(job, context, key);
      legs.push_back({std::move(group), std::move(key), std::move(cost)});
    }
    return legs;
  }

  // Sets the key's kind to the faster route that fits, and returns its cost.
  Cost ChooseRoute(const RouteJob& job, const Context& context,
                   RouteKey& key) const {
    const auto cost_on = [&](RouteKind kind) {
      key.kind = kind;
      Cost cost = kind == RouteKind::kFixed ? FixedRouteCost(job)
                                            : ModularRouteCost(job);
      if (cache_.Find(key) != nullptr) cost.setup_seconds = 0;
      return cost;
    };
    if (kind_ != RouteKind::kCheapest) return cost_on(kind_);
    Cost modular = cost_on(RouteKind::kModular);
    Cost fixed = cost_on(RouteKind::kFixed);
    if (fixed.seconds < kInfinity &&
        (fixed.total_seconds() <= modular.total_seconds() ||
         !context.CheckMemory(modular.bytes, "").ok())) {
      return fixed;
    }
    key.kind = RouteKind::kModular;
    return modular;
  }

  RouteKind kind_;
  RealSystem system_;
  mutable RouteCache cache_;
};

}  // namespace

std::unique_ptr<Approximator> MakeBilinear(const RealSystem& system) {
  return MakeBilinearOn(RouteKind::kCheapest, system);
}

std::unique_ptr<Approximator> MakeBilinearOn(RouteKind kind,
                                             const RealSystem& system) {
  return std::make_unique<RealBilinear>(kind, system);
}

}  // namespace mme::numeric_internal
