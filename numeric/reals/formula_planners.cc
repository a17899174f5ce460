// The planners for real and complex formulas, compiled once.

#include "formula/internal/planner.h"
#include "numeric/approximate.h"
#include "numeric/reals/formulas.h"  // IWYU pragma: keep

namespace mme::formula_internal {

template class FormulaPlanner<Reals>;
template class FormulaPlanner<Complexes>;
template class FormulaPlanner<RealDigits>;
template class FormulaPlanner<ComplexDigits>;
template class FormulaPlanner<Doubles>;
template class FormulaPlanner<ComplexDoubles>;

}  // namespace mme::formula_internal
