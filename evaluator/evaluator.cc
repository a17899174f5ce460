#include "evaluator/evaluator.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/evaluate.h"
#include "base/internal/context.h"
#include "base/internal/guard.h"
#include "base/internal/memo.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "evaluator/internal/batcher.h"
#include "evaluator/internal/circuits.h"
#include "evaluator/internal/convert.h"
#include "evaluator/internal/requests.h"
#include "evaluator/internal/typed_side.h"
#include "evaluator/request.h"
#include "evaluator/values.h"
#include "formula/evaluate.h"

namespace mme {
namespace {

using base_internal::Context;
using base_internal::Guarded;
using evaluator_internal::Batcher;
using evaluator_internal::Circuit;
using evaluator_internal::Circuits;
using evaluator_internal::GraphOf;
using evaluator_internal::KindOf;
using evaluator_internal::NumberKind;
using evaluator_internal::RequestInfo;
using evaluator_internal::TypedSide;

NumberKind KindOfSide(const Points& points) {
  return std::visit([](const auto& set) { return KindOf(set.coordinates()); },
                    points);
}

NumberKind KindOfSide(const Circuits& circuits) {
  return std::visit(
      [](const auto& circuit) {
        NumberKind kind = KindOf(circuit.constants());
        if (circuit.compiler().divides())
          kind = std::max(kind, NumberKind::kReal);
        for (const auto& f : circuit.polynomials()) {
          kind = std::max(kind, KindOf(f.coefficients()));
        }
        return kind;
      },
      circuits);
}

template <typename T>
absl::StatusOr<Circuits> CircuitOf(const std::vector<Polynomial<T>>& terms) {
  MME_ASSIGN_OR_RETURN(const auto system,
                       base_internal::System<T>::Create(terms));
  return Circuit<T>(system);
}

template <typename T>
absl::StatusOr<Circuits> CircuitOf(const std::vector<Formula<T>>& formulas) {
  MME_ASSIGN_OR_RETURN(Circuit<T> circuit,
                       formula_internal::Access::CircuitOf(formulas));
  return circuit;
}

// Returns use(circuits), guarded, for Polynomials or Formulas.
template <typename Functions, typename Use>
auto WithCircuits(const Functions& functions, Use use) {
  return Guarded([&]() -> std::invoke_result_t<Use, const Circuits&> {
    MME_ASSIGN_OR_RETURN(
        const Circuits circuits,
        std::visit([](const auto& one) { return CircuitOf(one); }, functions));
    return use(circuits);
  });
}

// The side that stays the same, prepared in each domain needed so far.
template <typename Side, typename Other>
class FixedSide {
 public:
  using Typed = std::shared_ptr<const TypedSide<Other>>;

  FixedSide(Request request, Side side, Context context)
      : request_(std::move(request)),
        info_(std::visit(
            [](const auto& one) { return evaluator_internal::InfoOf(one); },
            request_)),
        side_(std::move(side)),
        context_(std::move(context)),
        kind_(DecidingKind(side_)) {}

  const Side& side() const { return side_; }
  const RequestInfo& info() const { return info_; }
  const Context& context() const { return context_; }

  // Fails on a fault of the request or of this side.
  absl::Status Check() const { return TypedIn(kind_).status(); }

  absl::StatusOr<Typed> TypedFor(const Other& other) const {
    return TypedIn(std::max(kind_, DecidingKind(other)));
  }

 private:
  // One kind for all those that the request evaluates in the same domain.
  template <typename Numbers>
  NumberKind DecidingKind(const Numbers& numbers) const {
    const NumberKind most =
        numbers.index() == 0 ? NumberKind::kReal : info_.greatest_kind;
    if (most <= info_.least_kind) return info_.least_kind;
    return std::clamp(KindOfSide(numbers), info_.least_kind, most);
  }

  absl::StatusOr<Typed> TypedIn(NumberKind kind) const {
    return typed_.Get<TypedSide<Other>>(
        absl::StrCat(static_cast<int>(kind)),
        [&] { return PrepareSide(request_, kind, side_, context_); });
  }

  Request request_;
  RequestInfo info_;
  Side side_;
  Context context_;
  NumberKind kind_;
  base_internal::Memo typed_;
};

}  // namespace

class Evaluator::State : public FixedSide<Circuits, Points> {
 public:
  static absl::StatusOr<Evaluator> Create(const Request& request,
                                          const Circuits& circuits,
                                          const Options& options) {
    MME_ASSIGN_OR_RETURN(const Context context, Context::Create(options));
    auto state = std::make_shared<const State>(request, circuits, context);
    MME_RETURN_IF_ERROR(state->Check());
    return Evaluator(std::move(state));
  }

  State(const Request& request, const Circuits& circuits,
        const Context& context)
      : FixedSide(request, circuits, context),
        batcher_(info(), circuits, context.options().max_memory) {}

  const formula_internal::Graph& graph() const { return GraphOf(side()); }
  const Batcher& batcher() const { return batcher_; }

 private:
  Batcher batcher_;
};

class FixedPoints::State : public FixedSide<Points, Circuits> {
 public:
  using FixedSide::FixedSide;

  template <typename Functions>
  absl::StatusOr<Values> Evaluate(const Functions& functions) const {
    return WithCircuits(
        functions, [&](const Circuits& circuits) -> absl::StatusOr<Values> {
          MME_ASSIGN_OR_RETURN(const auto typed, TypedFor(circuits));
          MME_ASSIGN_OR_RETURN(auto complete, typed->evaluate(circuits));
          return std::move(complete.values);
        });
  }
};

absl::StatusOr<Evaluator> Evaluator::Create(const Request& request,
                                            const Polynomials& polynomials,
                                            const Options& options) {
  return WithCircuits(polynomials, [&](const Circuits& circuits) {
    return State::Create(request, circuits, options);
  });
}

absl::StatusOr<Evaluator> Evaluator::OfFormulas(const Request& request,
                                                const Formulas& formulas,
                                                const Options& options) {
  return WithCircuits(formulas, [&](const Circuits& circuits) {
    return State::Create(request, circuits, options);
  });
}

size_t Evaluator::variables() const { return state_->graph().variables; }

size_t Evaluator::polynomials() const { return state_->graph().outputs.size(); }

size_t Evaluator::terms() const { return state_->batcher().terms(); }

size_t Evaluator::operations() const {
  const formula_internal::Graph& graph = state_->graph();
  const std::vector<uint32_t> uses = CountUses(graph, graph.outputs);
  size_t count = 0;
  for (size_t id = 0; id < uses.size(); ++id) {
    count += uses[id] > 0 && graph.nodes[id].has_left();
  }
  return count;
}

SimdPath Evaluator::simd_path() const { return state_->context().simd(); }

size_t Evaluator::batch_size() const { return state_->batcher().batch_size(); }

absl::StatusOr<Values> Evaluator::Evaluate(const Points& points) const {
  MME_ASSIGN_OR_RETURN(auto partial, EvaluateWhereDefined(points));
  MME_RETURN_IF_ERROR(
      formula_internal::CheckNoneMissing(partial.missing, polynomials()));
  return std::move(partial.values);
}

absl::StatusOr<PartialValues<Values>> Evaluator::EvaluateWhereDefined(
    const Points& points) const {
  return Guarded([&]() -> absl::StatusOr<PartialValues<Values>> {
    MME_ASSIGN_OR_RETURN(const auto typed, state_->TypedFor(points));
    return typed->evaluate(points);
  });
}

absl::StatusOr<Plan> Evaluator::MakePlan(const Points& points, bool all) const {
  return Guarded([&]() -> absl::StatusOr<Plan> {
    MME_ASSIGN_OR_RETURN(const auto typed, state_->TypedFor(points));
    return typed->make_plan(points, all);
  });
}

absl::StatusOr<Points> Evaluator::NextBatch(const Points& points,
                                            size_t first) const {
  return Guarded([&]() -> absl::StatusOr<Points> {
    const PointLayout& layout = LayoutOf(points);
    if (first >= layout.size()) {
      return absl::InvalidArgumentError(absl::StrCat(
          "there is no index ", first, " among ", layout.size(), " points"));
    }
    // Evaluate refuses such points, and says why.
    if (layout.variables() != variables()) return points;
    return state_->batcher().NextBatch(points, first);
  });
}

absl::StatusOr<FixedPoints> FixedPoints::Create(const Request& request,
                                                const Points& points,
                                                const Options& options) {
  return Guarded([&]() -> absl::StatusOr<FixedPoints> {
    MME_ASSIGN_OR_RETURN(Context context, Context::Create(options));
    auto state =
        std::make_shared<const State>(request, points, std::move(context));
    MME_RETURN_IF_ERROR(state->Check());
    return FixedPoints(std::move(state));
  });
}

absl::StatusOr<Values> FixedPoints::Evaluate(
    const Polynomials& polynomials) const {
  return state_->Evaluate(polynomials);
}

absl::StatusOr<Values> FixedPoints::EvaluateFormulas(
    const Formulas& formulas) const {
  return state_->Evaluate(formulas);
}

absl::StatusOr<Values> Evaluate(const Request& request,
                                const Polynomials& polynomials,
                                const Points& points, const Options& options) {
  MME_ASSIGN_OR_RETURN(const Evaluator evaluator,
                       Evaluator::Create(request, polynomials, options));
  return evaluator.Evaluate(points);
}

}  // namespace mme
