// The exact domains' planners for formulas.

#include "formula/evaluate.h"
#include "formula/internal/planner.h"  // IWYU pragma: keep
#include "numeric/exact.h"
#include "numeric/exact/program/traits.h"  // IWYU pragma: keep

namespace mme::formula_internal {

template class FormulaPlanner<Integers>;
template class FormulaPlanner<Rationals>;
template class FormulaPlanner<GaussianRationals>;

}  // namespace mme::formula_internal
