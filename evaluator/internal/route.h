// One side of a problem, prepared in one domain, behind the evaluator's types.

#ifndef MME_EVALUATOR_INTERNAL_ROUTE_H_
#define MME_EVALUATOR_INTERNAL_ROUTE_H_

#include <memory>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/plan.h"
#include "evaluator/internal/convert.h"
#include "evaluator/request.h"
#include "evaluator/values.h"

namespace mme::evaluator_internal {

// Converts the points, and then acts as PreparedPolynomial does.
class PolynomialRoute {
 public:
  virtual ~PolynomialRoute() = default;
  virtual absl::StatusOr<Values> Evaluate(const Points& points) const = 0;
  virtual absl::StatusOr<Plan> MakePlan(const Points& points,
                                        bool all) const = 0;
};

// Converts the polynomials, and then acts as PreparedPoints does.
class PointsRoute {
 public:
  virtual ~PointsRoute() = default;
  virtual absl::StatusOr<Values> Evaluate(
      const Polynomials& polynomials) const = 0;
};

// The route in the smallest domain that answers `request` for numbers of the
// given kind, which must cover this side and every later other side.
absl::StatusOr<std::unique_ptr<const PolynomialRoute>> MakeRoute(
    const Request& request, NumberKind kind, const Polynomials& polynomials,
    const base_internal::Context& context);
absl::StatusOr<std::unique_ptr<const PointsRoute>> MakeRoute(
    const Request& request, NumberKind kind, const Points& points,
    const base_internal::Context& context);

}  // namespace mme::evaluator_internal

#endif  // MME_EVALUATOR_INTERNAL_ROUTE_H_
