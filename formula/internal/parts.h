// Formulas by the methods for terms: the polynomials in them are expanded, and
// a program does the rest.

#ifndef MME_FORMULA_INTERNAL_PARTS_H_
#define MME_FORMULA_INTERNAL_PARTS_H_

#include <algorithm>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/internal/method.h"
#include "base/internal/planner.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "formula/internal/arithmetic.h"
#include "formula/internal/circuit.h"
#include "formula/internal/engine.h"
#include "formula/internal/expand.h"
#include "formula/internal/expansion_size.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {

// Evaluates the parts by one method. If there is an `outer` circuit, their
// values are its further coordinates; otherwise they are the outputs.
template <typename Domain>
class OnParts final : public FormulaEngine<Domain> {
 public:
  using typename FormulaEngine<Domain>::Points;
  using typename FormulaEngine<Domain>::Values;
  using Context = base_internal::Context;
  using Value = typename Domain::Value;

  static constexpr bool kIsExact =
      std::same_as<Value, typename Domain::Coordinate>;

  OnParts(const Domain& domain,
          const base_internal::System<typename Domain::Coefficient>& parts,
          const base_internal::Method<Domain>& method,
          std::unique_ptr<FormulaEngine<Domain>> outer)
      : domain_(domain),
        structured_(method.flags.structured),
        count_(parts.size()),
        parts_(domain, parts, {&method, 1}),
        outer_(std::move(outer)) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    MME_ASSIGN_OR_RETURN(Cost cost, parts_.engine(0).Estimate(points, context));
    if (outer_ == nullptr) return cost;
    // The parts' values are not known yet, so a grid of ones stands for them.
    std::vector<std::vector<typename Domain::Coordinate>> axes(
        points.variables() + count_, {{1}});
    axes[0].resize(std::min(points.size(), kSampledPoints), {1});
    const Points sample(*PointSet<typename Domain::Coordinate>::Grid(axes));
    MME_ASSIGN_OR_RETURN(const Cost rest, outer_->Estimate(sample, context));
    const auto size = static_cast<double>(points.size());
    cost.setup_seconds += rest.setup_seconds;
    cost.seconds += rest.seconds * size / static_cast<double>(sample.size()) +
                    size * count_ * kCopySeconds;
    cost.bytes += rest.bytes + 2 * size * sample.variables() * sizeof(Value);
    absl::StrAppend(&cost.detail, cost.detail.empty() ? "" : ", ", "then ",
                    rest.detail);
    return cost;
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    if constexpr (kIsExact) {
      if (outer_ != nullptr) {
        MME_ASSIGN_OR_RETURN(const Points joined, Join(points, context));
        MME_ASSIGN_OR_RETURN(const Cost cost,
                             outer_->Estimate(joined, context));
        MME_RETURN_IF_ERROR(context.CheckMemory(cost.bytes, "the job"));
        return outer_->Evaluate(joined, context, values);
      }
    }
    return EvaluateParts(points, context, values.values);
  }

 private:
  static constexpr size_t kSampledPoints = 256;
  static constexpr double kCopySeconds = 2e-9;

  absl::Status EvaluateParts(const Points& points, const Context& context,
                             absl::Span<Value> values) const {
    if (!structured_) {
      MME_ASSIGN_OR_RETURN(const Points list,
                           base_internal::AsList(domain_, points, context));
      return parts_.engine(0).Evaluate(list, context, values);
    }
    return parts_.engine(0).Evaluate(points, context, values);
  }

  // Each point, followed by the parts' values there.
  absl::StatusOr<Points> Join(const Points& points,
                              const Context& context) const {
    std::vector<Value> values(points.size() * count_);
    MME_RETURN_IF_ERROR(EvaluateParts(points, context, absl::MakeSpan(values)));
    MME_ASSIGN_OR_RETURN(const Points list,
                         base_internal::AsList(domain_, points, context));
    std::vector<Value> joined;
    joined.reserve(list.coordinates().size() + values.size());
    auto next = std::make_move_iterator(values.begin());
    for (size_t i = 0; i < list.size(); ++i, next += count_) {
      joined.insert(joined.end(), list[i].begin(), list[i].end());
      joined.insert(joined.end(), next, next + count_);
    }
    return Points(*PointSet<Value>::List(list.variables() + count_, list.size(),
                                         std::move(joined)));
  }

  Domain domain_;
  bool structured_;
  size_t count_;
  base_internal::Planner<Domain> parts_;
  std::unique_ptr<FormulaEngine<Domain>> outer_;
};

// The parts of one circuit, which all the methods for terms share. They are
// expanded only once that costs little beside what `program` would take, and
// then each method gives its own estimate.
template <typename Domain>
class Expansion {
 public:
  using Context = base_internal::Context;
  using Method = base_internal::Method<Domain>;
  using Points = typename FormulaEngine<Domain>::Points;
  using T = typename Domain::Coefficient;

  // Without a `program` to compare with, all polynomials are expanded.
  Expansion(Domain domain, Circuit<T> circuit,
            std::shared_ptr<const FormulaEngine<Domain>> program)
      : domain_(std::move(domain)),
        circuit_(std::move(circuit)),
        arithmetic_(FormulaTraits<Domain>::MakeArithmetic(domain_)),
        program_(std::move(program)) {}

  void CountPoints(size_t count) const { points_seen_ += count; }

  // Fails, as a failed precondition, if expanding does not pay yet.
  absl::StatusOr<std::shared_ptr<const FormulaEngine<Domain>>> GetEngine(
      const Method& method, const Points& points,
      const Context& context) const {
    return memo_.GetShared<FormulaEngine<Domain>>(
        method.name,
        [&]() -> absl::StatusOr<std::shared_ptr<const FormulaEngine<Domain>>> {
          MME_ASSIGN_OR_RETURN(const auto expanded,
                               memo_.Get<Expanded>("", [&] {
                                 return ExpandParts(points, context);
                               }));
          if (context.options().method == "auto" &&
              !arithmetic_->ring_size().is_finite() &&
              expanded->parts.shape().total_degree() > kMostGrowingDegree) {
            return absl::FailedPreconditionError(
                "expanding does not pay: the degree is too high");
          }
          return Bind(*expanded, method);
        });
  }

 private:
  using Traits = FormulaTraits<Domain>;

  // Expanding may take this long in any case, and this share of the program's
  // time on all the points so far.
  static constexpr double kFreeSeconds = 50e-6;
  static constexpr double kShare = 0.25;

  // Where numbers grow, only the program's bound tells at once whether a higher
  // degree gives a value at all.
  static constexpr uint64_t kMostGrowingDegree = uint64_t{1} << 24;

  struct Expanded {
    base_internal::System<T> parts;
    std::optional<Circuit<T>> outer;  // None if the parts are the outputs.
  };

  absl::Status CheckPays(const Parts& parts, const Points& points,
                         const Context& context) const {
    const auto refuse = [](double terms) {
      return absl::FailedPreconditionError(absl::StrFormat(
          "expanding does not pay: it may give %s%.2g terms",
          terms < 1e100 ? "" : "over ", std::min(terms, 1e100)));
    };
    if (parts.nodes.empty()) return refuse(parts.largest_left);
    if (program_ == nullptr || parts.seconds <= kFreeSeconds) {
      return absl::OkStatus();
    }
    const absl::StatusOr<Cost> cost = program_->Estimate(points, context);
    if (!cost.ok()) return absl::OkStatus();
    const double batches =
        1 + static_cast<double>(points_seen_) / points.size();
    return parts.seconds <=
                   cost->setup_seconds + kShare * batches * cost->seconds
               ? absl::OkStatus()
               : refuse(parts.terms);
  }

  absl::StatusOr<Expanded> ExpandParts(const Points& points,
                                       const Context& context) const {
    const Graph& graph = circuit_.graph();
    MME_ASSIGN_OR_RETURN(const auto parts, memo_.Get<Parts>("", [&] {
      return WithNumberSizes(circuit_, *arithmetic_, [&](const auto& numbers) {
        return FindParts(graph, numbers, /*all=*/program_ == nullptr);
      });
    }));
    MME_RETURN_IF_ERROR(CheckPays(*parts, points, context));
    const bool whole = std::ranges::all_of(graph.outputs, [&](NodeId id) {
      return std::ranges::binary_search(parts->nodes, id);
    });
    ExpansionLimits limits;
    if (parts->seconds > kFreeSeconds) {
      limits.bits = std::min(limits.bits, 2 * context.Memory());
    }
    MME_ASSIGN_OR_RETURN(auto polynomials,
                         Expand(circuit_, whole ? graph.outputs : parts->nodes,
                                *arithmetic_, limits, context));
    MME_ASSIGN_OR_RETURN(
        auto system, base_internal::System<T>::Create(std::move(polynomials)));
    if (whole) return Expanded{std::move(system), std::nullopt};
    return Expanded{std::move(system),
                    circuit_.WithGraph(WithoutParts(graph, parts->nodes))};
  }

  std::shared_ptr<const FormulaEngine<Domain>> Bind(
      const Expanded& expanded, const Method& method) const {
    const auto& [parts, outer] = expanded;
    if (!outer) {
      return std::make_shared<OnParts<Domain>>(domain_, parts, method, nullptr);
    }
    if constexpr (OnParts<Domain>::kIsExact) {
      Domain plain = domain_;
      if constexpr (requires { Traits::ForParts(domain_); }) {
        plain = Traits::ForParts(domain_);
      }
      return std::make_shared<OnParts<Domain>>(plain, parts, method,
                                               Traits::Bind(domain_, *outer));
    } else {
      return Traits::BindOnParts(domain_, *outer, parts, method.name);
    }
  }

  Domain domain_;
  Circuit<T> circuit_;
  std::unique_ptr<const Arithmetic<T>> arithmetic_;
  std::shared_ptr<const FormulaEngine<Domain>> program_;
  mutable std::atomic<uint64_t> points_seen_ = 0;
  base_internal::Memo memo_;
};

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_PARTS_H_
