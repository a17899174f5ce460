// The planners that formula/evaluate.h declares, for each domain.

#include "ffmme/big_modular.h"
#include "ffmme/extension.h"
#include "ffmme/modular.h"
#include "ffmme/program/formula_traits.h"
#include "formula/evaluate.h"
#include "formula/internal/planner.h"

namespace mme::formula_internal {

template class FormulaPlanner<Modular>;
template class FormulaPlanner<BigModular>;
template class FormulaPlanner<Extension>;

}  // namespace mme::formula_internal
