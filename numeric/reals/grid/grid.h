// The method `grid` for real and complex numbers: a tensor grid, one variable
// at a time.

#ifndef MME_NUMERIC_REALS_GRID_GRID_H_
#define MME_NUMERIC_REALS_GRID_GRID_H_

#include "absl/types/span.h"
#include "numeric/reals/engine.h"

namespace mme::numeric_internal {

using RealMethodList = absl::Span<const RealMethod> (*)();

// As a polynomial in the other variables, the system has coefficients that are
// polynomials in one: its fibres. The fastest method evaluates those along that
// axis, which leaves a system with one variable less at each of its values. So
// a dense polynomial costs a point about d products, not d^m.
//
// For some of a grid's points it evaluates the least grid that holds them.
RealMethod GridMethod(RealMethodList fibre_methods);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_GRID_GRID_H_
