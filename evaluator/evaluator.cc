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
#include "evaluator/internal/route.h"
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
using evaluator_internal::PointsRoute;
using evaluator_internal::PolynomialRoute;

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

// The side that stays the same, with its routes in the domains needed so far.
template <typename Side, typename Route>
class Router {
 public:
  Router(Request request, Side side, Context context)
      : request_(std::move(request)),
        side_(std::move(side)),
        context_(std::move(context)),
        kind_(DecidingKind(side_)) {}

  const Context& context() const { return context_; }

  // Fails on a fault of the request or of this side.
  absl::Status Check() const { return RouteIn(kind_).status(); }

  // The route for that other side. It lives as long as this does.
  template <typename Other>
  absl::StatusOr<const Route*> RouteFor(const Other& other) const {
    return RouteIn(std::max(kind_, DecidingKind(other)));
  }

 private:
  // One kind for all those that the request evaluates in the same domain.
  template <typename Numbers>
  NumberKind DecidingKind(const Numbers& numbers) const {
    if (std::holds_alternative<Exactly>(request_)) return KindOfSide(numbers);
    const bool finite = std::holds_alternative<Modulo>(request_) ||
                        std::holds_alternative<Extension>(request_);
    if (finite || numbers.index() == 0) return NumberKind::kReal;
    return std::max(KindOfSide(numbers), NumberKind::kReal);
  }

  absl::StatusOr<const Route*> RouteIn(NumberKind kind) const {
    MME_ASSIGN_OR_RETURN(
        const auto route,
        routes_.Get<std::unique_ptr<const Route>>(
            absl::StrCat(static_cast<int>(kind)),
            [&] { return MakeRoute(request_, kind, side_, context_); }));
    return route->get();
  }

  Request request_;
  Side side_;
  Context context_;
  NumberKind kind_;
  base_internal::Memo routes_;
};

}  // namespace

class Evaluator::State : public Router<Polynomials, PolynomialRoute> {
 public:
  State(const Request& request, const Polynomials& polynomials,
        std::shared_ptr<const Shape> shape, const Context& context)
      : Router(request, polynomials, context),
        shape_(std::move(shape)),
        batcher_(request, polynomials, context.options().max_memory) {}

  const Shape& shape() const { return *shape_; }
  const Batcher& batcher() const { return batcher_; }

 private:
  std::shared_ptr<const Shape> shape_;
  Batcher batcher_;
};

class FixedPoints::State : public Router<Points, PointsRoute> {
 public:
  using Router::Router;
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
    MME_ASSIGN_OR_RETURN(const auto* route, state_->RouteFor(points));
    return route->Evaluate(points);
  });
}

absl::StatusOr<Plan> Evaluator::MakePlan(const Points& points, bool all) const {
  return Guarded([&]() -> absl::StatusOr<Plan> {
    MME_ASSIGN_OR_RETURN(const auto* route, state_->RouteFor(points));
    return route->MakePlan(points, all);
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
    MME_ASSIGN_OR_RETURN(const auto* route, state_->RouteFor(polynomials));
    return route->Evaluate(polynomials);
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
