// The time and memory of transforms, for the estimates of methods.

#ifndef MME_FFMME_POLY_COST_H_
#define MME_FFMME_POLY_COST_H_

#include <cstddef>
#include <utility>

#include "base/internal/context.h"
#include "base/simd_path.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {

// The time of a transform, over that with AVX-512.
constexpr double TransformSlowness(SimdPath path) {
  if (path == SimdPath::kAvx512) return 1;
  return path == SimdPath::kAvx2 ? 4.8 : 16;
}

class TransformCost {
 public:
  TransformCost(const TransformNeeds& needs, SimdPath path);

  int primes() const { return primes_; }

  // Making the Transformer.
  double setup_seconds() const { return setup_seconds_; }
  double table_bytes() const { return table_bytes_; }

  // One transform either way, with its share of the pointwise work.
  double Seconds(BundleShape shape) const;

  // The time of a product or a division modulo a bundle of this shape, in which
  // transforms of `lengths` times its size are taken.
  double StepSeconds(BundleShape shape, double lengths) const {
    return lengths / 2 * Seconds({2 * shape.size, shape.width});
  }

  double SpectrumBytes(BundleShape shape) const;

 private:
  int primes_;
  double slowness_;
  double setup_seconds_;
  double table_bytes_;
};

// Of plan_for(size) for size = largest, largest / 2, ..., 2, the fastest that
// fits the budget, or else the smallest. A plan has a Cost named `cost`.
template <typename PlanFor>
auto FastestPlan(size_t largest, const base_internal::Context& context,
                 PlanFor plan_for) {
  const auto seconds = [](const auto& plan) {
    return plan.cost.total_seconds();
  };
  const auto smallest = plan_for(size_t{2});
  const auto best_by = [&](auto rank) {
    auto best = smallest;
    for (size_t size = 4; size <= largest; size *= 2) {
      auto plan = plan_for(size);
      if (rank(plan) < rank(best)) best = std::move(plan);
    }
    return best;
  };
  auto fastest = best_by(seconds);
  // Asking for the budget is slow, and of no use where little can be saved.
  if (fastest.cost.bytes < 1.01 * smallest.cost.bytes ||
      context.CheckMemory(fastest.cost.bytes, "").ok()) {
    return fastest;
  }
  const double budget = context.Memory();
  return best_by([&](const auto& plan) {
    return std::pair(plan.cost.bytes > budget ? plan.cost.bytes : 0,
                     seconds(plan));
  });
}

// The same for plan_for(size, keep), which says whether the points keep their
// tables. Prepared ones do, unless the budget is too small for that.
template <typename PlanFor>
auto FastestPlan(size_t largest, bool prepared,
                 const base_internal::Context& context, PlanFor plan_for) {
  for (bool keep = prepared;; keep = false) {
    auto plan = FastestPlan(largest, context,
                            [&](size_t size) { return plan_for(size, keep); });
    if (!keep || context.CheckMemory(plan.cost.bytes, "").ok()) return plan;
  }
}

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POLY_COST_H_
