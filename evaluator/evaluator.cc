#include "evaluator/evaluator.h"

#include <algorithm>
#include <cstddef>
#include <memory>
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
#include "evaluator/internal/convert.h"
#include "evaluator/internal/requests.h"
#include "evaluator/internal/typed_side.h"
#include "evaluator/request.h"
#include "evaluator/values.h"

namespace mme {
namespace {

using base_internal::Context;
using base_internal::Guarded;
using base_internal::Shape;
using evaluator_internal::Batcher;
using evaluator_internal::KindOf;
using evaluator_internal::NumberKind;
using evaluator_internal::RequestInfo;
using evaluator_internal::TypedSide;

NumberKind KindOfSide(const Points& points) {
  return std::visit([](const auto& set) { return KindOf(set.coordinates()); },
                    points);
}

NumberKind KindOfSide(const Polynomials& polynomials) {
  NumberKind kind = NumberKind::kInteger;
  std::visit(
      [&](const auto& system) {
        for (const auto& f : system) {
          kind = std::max(kind, KindOf(f.coefficients()));
        }
      },
      polynomials);
  return kind;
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

class Evaluator::State : public FixedSide<Polynomials, Points> {
 public:
  State(const Request& request, const Polynomials& polynomials,
        std::shared_ptr<const Shape> shape, const Context& context)
      : FixedSide(request, polynomials, context),
        shape_(std::move(shape)),
        batcher_(info(), polynomials, context.options().max_memory) {}

  const Shape& shape() const { return *shape_; }
  const Batcher& batcher() const { return batcher_; }

 private:
  std::shared_ptr<const Shape> shape_;
  Batcher batcher_;
};

class FixedPoints::State : public FixedSide<Points, Polynomials> {
 public:
  using FixedSide::FixedSide;
};

absl::StatusOr<Evaluator> Evaluator::Create(const Request& request,
                                            const Polynomials& polynomials,
                                            const Options& options) {
  return Guarded([&]() -> absl::StatusOr<Evaluator> {
    MME_ASSIGN_OR_RETURN(const Context context, Context::Create(options));
    std::vector<Support> supports;
    std::visit(
        [&](const auto& system) {
          for (const auto& f : system) supports.push_back(f.support());
        },
        polynomials);
    MME_ASSIGN_OR_RETURN(auto shape, Shape::Create(std::move(supports)));
    auto state = std::make_shared<const State>(request, polynomials,
                                               std::move(shape), context);
    MME_RETURN_IF_ERROR(state->Check());
    return Evaluator(std::move(state));
  });
}

size_t Evaluator::variables() const { return state_->shape().variables(); }

size_t Evaluator::polynomials() const {
  return state_->shape().supports().size();
}

size_t Evaluator::terms() const { return state_->shape().terms(); }

SimdPath Evaluator::simd_path() const { return state_->context().simd(); }

size_t Evaluator::batch_size() const { return state_->batcher().batch_size(); }

absl::StatusOr<Values> Evaluator::Evaluate(const Points& points) const {
  return Guarded([&]() -> absl::StatusOr<Values> {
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
  return Guarded([&]() -> absl::StatusOr<Values> {
    MME_ASSIGN_OR_RETURN(const auto typed, state_->TypedFor(polynomials));
    return typed->evaluate(polynomials);
  });
}

absl::StatusOr<Values> Evaluate(const Request& request,
                                const Polynomials& polynomials,
                                const Points& points, const Options& options) {
  MME_ASSIGN_OR_RETURN(const Evaluator evaluator,
                       Evaluator::Create(request, polynomials, options));
  return evaluator.Evaluate(points);
}

}  // namespace mme
