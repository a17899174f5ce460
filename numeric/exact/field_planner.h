// The finite-field step under a reduction.

#ifndef MME_NUMERIC_EXACT_FIELD_PLANNER_H_
#define MME_NUMERIC_EXACT_FIELD_PLANNER_H_

#include <algorithm>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/batch.h"
#include "base/internal/context.h"
#include "base/internal/method.h"
#include "base/internal/planner.h"
#include "base/internal/system.h"
#include "base/options.h"
#include "base/plan.h"

namespace mme::numeric_internal {

// The same context with another memory budget.
inline absl::StatusOr<base_internal::Context> WithBudget(
    const base_internal::Context& context, double bytes) {
  Options options = context.options();
  options.max_memory = static_cast<uint64_t>(std::clamp(bytes, 1.0, 0x1p63));
  return base_internal::Context::Create(std::move(options));
}

// The context that is left once `bytes` are taken, so that a method which sizes
// its tables by the budget leaves room for them. If they alone pass the budget
// it is unchanged: the caller's sum is then refused with its true size.
inline absl::StatusOr<base_internal::Context> Reserving(
    const base_internal::Context& context, double bytes) {
  constexpr double kNegligibleBytes = 64 << 20;  // Asking the system is slow.
  if (context.options().max_memory == 0 && bytes < kNegligibleBytes) {
    return context;
  }
  const double left = context.Memory() - bytes;
  return left > 0 ? WithBudget(context, left) : context;
}

// A planner over a finite ring that runs one method, or for "auto" the best. A
// reduction makes one for each prime, so it binds no method that cannot run.
template <typename Ring>
class FieldPlanner {
 public:
  using Element = typename Ring::Value;

  FieldPlanner(const Ring& ring, std::string method,
               const base_internal::System<Element>& system)
      : method_(std::move(method)) {
    auto methods = base_internal::DomainTraits<Ring>::Methods(ring);
    const auto cannot_run = [&](const base_internal::Method<Ring>& m) {
      return method_ == "auto" ? !m.flags.automatic : m.name != method_;
    };
    // An unknown name keeps them all, for the error to list.
    if (!std::ranges::all_of(methods, cannot_run)) {
      std::erase_if(methods, cannot_run);
    }
    planner_ =
        std::make_unique<base_internal::Planner<Ring>>(ring, system, methods);
  }

  absl::StatusOr<Cost> Estimate(const base_internal::Batch<Element>& points,
                                const base_internal::Context& context) const {
    return planner_->Estimate(points, context.Step(method_));
  }

  absl::Status Evaluate(const base_internal::Batch<Element>& points,
                        const base_internal::Context& context,
                        absl::Span<Element> values) const {
    return planner_->Evaluate(points, context.Step(method_), values);
  }

 private:
  std::string method_;
  std::unique_ptr<const base_internal::Planner<Ring>> planner_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_FIELD_PLANNER_H_
