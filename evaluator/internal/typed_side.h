// One side of a problem, prepared in one domain, behind the evaluator's types.

#ifndef MME_EVALUATOR_INTERNAL_TYPED_SIDE_H_
#define MME_EVALUATOR_INTERNAL_TYPED_SIDE_H_

#include <functional>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/plan.h"
#include "evaluator/internal/circuits.h"
#include "evaluator/internal/convert.h"
#include "evaluator/request.h"
#include "evaluator/values.h"
#include "formula/evaluate.h"

namespace mme::evaluator_internal {

// Its calls convert the other side, and then act as those of PreparedFormula
// or PreparedPoints do. For the latter a pole is a failure.
template <typename Other>
struct TypedSide {
  std::function<absl::StatusOr<PartialValues<Values>>(const Other&)> evaluate;
  // Only for prepared circuits.
  std::function<absl::StatusOr<Plan>(const Other&, bool all)> make_plan = {};
};

// Prepares a side in the domain that answers `request` for numbers of the given
// kind, which must cover this side and every later other side.
absl::StatusOr<TypedSide<Points>> PrepareSide(
    const Request& request, NumberKind kind, const Circuits& circuits,
    const base_internal::Context& context);
absl::StatusOr<TypedSide<Circuits>> PrepareSide(
    const Request& request, NumberKind kind, const Points& points,
    const base_internal::Context& context);

}  // namespace mme::evaluator_internal

#endif  // MME_EVALUATOR_INTERNAL_TYPED_SIDE_H_
