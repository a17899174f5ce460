// Chooses among a domain's methods, batch by batch, and runs the choice.

#ifndef MME_BASE_INTERNAL_PLANNER_H_
#define MME_BASE_INTERNAL_PLANNER_H_

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/batch.h"
#include "base/internal/context.h"
#include "base/internal/method.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/plan.h"
#include "base/point_set.h"

namespace mme::base_internal {

// The candidate that the context names, or for "auto" the fastest that fits the
// budget, counting `setup_share` of its set-up.
absl::StatusOr<size_t> Choose(absl::Span<const Candidate> candidates,
                              double setup_share, const Context& context);

// The points of a grid or of powers, written out.
template <typename Domain, typename T = typename Domain::Coordinate>
absl::StatusOr<Batch<T>> AsList(const Domain& domain, const Batch<T>& points,
                                const Context& context) {
  if (points.kind() == PointKind::kList) return points;
  const size_t variables = points.variables();
  const auto expand = [&]() -> absl::StatusOr<Batch<T>> {
    const size_t count = points.size() * variables;
    MME_RETURN_IF_ERROR(context.CheckMemory(
        static_cast<double>(count) * sizeof(T), "listing the points"));
    std::vector<T> list(count);
    size_t period = 1;  // How often in a row a grid repeats a value.
    for (size_t v = variables; v-- > 0;) {
      std::vector<T> powers;
      if (points.kind() == PointKind::kPowers) {
        MME_ASSIGN_OR_RETURN(
            powers, DomainTraits<Domain>::Powers(
                        domain, points.coordinates()[v],
                        points.layout().first_power(), points.size(), context));
      }
      const bool grid = points.kind() == PointKind::kGrid;
      const absl::Span<const T> axis = grid ? points.axis(v) : powers;
      for (size_t i = 0; i < points.size(); ++i) {
        list[i * variables + v] = axis[i / period % axis.size()];
      }
      if (grid) period *= axis.size();
    }
    return Batch<T>(
        *PointSet<T>::List(variables, points.size(), std::move(list)),
        points.prepared());
  };
  MME_ASSIGN_OR_RETURN(auto list,
                       points.template Remember<Batch<T>>("list", expand));
  return *list;
}

// Serves a system with one engine per polynomial.
template <typename Domain>
class EnginePerPolynomial final : public Engine<Domain> {
 public:
  using typename Engine<Domain>::Points;
  using typename Engine<Domain>::Values;

  EnginePerPolynomial(const Method<Domain>& method, const Domain& domain,
                      const System<typename Domain::Coefficient>& system) {
    for (const auto& f : system) {
      engines_.push_back(method.bind(domain, System(f)));
    }
  }

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    Cost sum{.bytes = static_cast<double>(points.size()) *
                      sizeof(typename Domain::Value)};
    for (const auto& engine : engines_) {
      MME_ASSIGN_OR_RETURN(Cost cost, engine->Estimate(points, context));
      sum.setup_seconds += cost.setup_seconds;
      sum.seconds += cost.seconds;
      sum.bytes += cost.bytes;
      sum.detail = std::move(cost.detail);
    }
    return sum;
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    for (size_t j = 0; j < engines_.size(); ++j) {
      std::vector<typename Domain::Value> column(points.size());
      MME_RETURN_IF_ERROR(
          engines_[j]->Evaluate(points, context, absl::MakeSpan(column)));
      for (size_t i = 0; i < column.size(); ++i) {
        values[i * engines_.size() + j] = std::move(column[i]);
      }
    }
    return absl::OkStatus();
  }

 private:
  std::vector<std::unique_ptr<Engine<Domain>>> engines_;
};

// Runs the method that the context names. It is an engine itself, so that a
// reduction can evaluate its images through one, in context.Step(method).
// Unlike others it takes empty batches and checks the budget on its own.
//
// Set-up is weighed against all the points seen so far: a stream of small
// batches moves to a method with tables once those would have paid off.
template <typename Domain>
class Planner final : public Engine<Domain> {
 public:
  using typename Engine<Domain>::Points;
  using typename Engine<Domain>::Values;

  Planner(Domain domain, const typename EngineTypes<Domain>::System& system,
          absl::Span<const Method<Domain>> methods)
      : domain_(std::move(domain)) {
    for (const Method<Domain>& method : methods) {
      entries_.push_back({method.name, method.flags, nullptr});
      entries_.back().engine = Bind(method, system);
    }
  }

  // The engine of a plan's candidate. Points that it gets do not count as seen.
  const Engine<Domain>& engine(size_t i) const { return *entries_[i].engine; }

  // Estimates the methods that could run, or with `all` every one.
  Plan MakePlan(const Points& points, const Context& context, bool all) const {
    const std::string& wanted = context.options().method;
    Plan plan;
    plan.candidates.reserve(entries_.size());
    double fastest = std::numeric_limits<double>::infinity();
    for (const Entry& entry : entries_) {
      const bool automatic =
          entry.flags.automatic && (all || entry.flags.least_seconds < fastest);
      const bool could_run =
          wanted == "auto" ? automatic : wanted == entry.name;
      const bool estimate = (all || could_run) && points.size() > 0;
      plan.candidates.push_back(
          {entry.name, automatic,
           estimate ? entry.engine->Estimate(points, context) : Cost()});
      const absl::StatusOr<Cost>& cost = plan.candidates.back().cost;
      if (could_run && cost.ok()) {
        fastest = std::min(fastest, cost->total_seconds());
      }
    }
    const auto batch = static_cast<double>(points.size());
    const auto seen = static_cast<double>(points_seen_.load());
    plan.choice = Choose(plan.candidates,
                         seen == 0 ? 1 : batch / (batch + seen), context);
    return plan;
  }

  // The cost of the chosen method; its detail starts with that method's name.
  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    Plan plan = MakePlan(points, context, /*all=*/false);
    MME_ASSIGN_OR_RETURN(const size_t choice, plan.choice);
    Cost cost = *std::move(plan.candidates[choice].cost);
    cost.detail = absl::StrCat(entries_[choice].name,
                               cost.detail.empty() ? "" : ", ", cost.detail);
    return cost;
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    MME_RETURN_IF_ERROR(context.Poll());
    MME_ASSIGN_OR_RETURN(const size_t choice,
                         MakePlan(points, context, /*all=*/false).choice);
    if (points.size() == 0) return absl::OkStatus();
    points_seen_ += points.size();
    const Entry& entry = entries_[choice];
    if constexpr (kAdapts) {
      if (!entry.flags.structured) {
        MME_ASSIGN_OR_RETURN(const Points list,
                             AsList(domain_, points, context));
        return entry.engine->Evaluate(list, context, values);
      }
    }
    return entry.engine->Evaluate(points, context, values);
  }

 private:
  struct Entry {
    std::string name;
    MethodFlags flags;
    std::unique_ptr<Engine<Domain>> engine;
  };

  // Only for plain numbers can it split a system and list the points. Engines
  // of other EngineTypes take both as they are.
  static constexpr bool kAdapts = requires { typename Domain::Coordinate; };

  std::unique_ptr<Engine<Domain>> Bind(
      const Method<Domain>& method,
      const typename EngineTypes<Domain>::System& system) const {
    if constexpr (kAdapts) {
      if (!method.flags.systems && system.size() > 1) {
        return std::make_unique<EnginePerPolynomial<Domain>>(method, domain_,
                                                             system);
      }
    }
    return method.bind(domain_, system);
  }

  Domain domain_;
  std::vector<Entry> entries_;
  mutable std::atomic<uint64_t> points_seen_ = 0;
};

}  // namespace mme::base_internal

#endif  // MME_BASE_INTERNAL_PLANNER_H_
