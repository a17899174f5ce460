// Evaluation in characteristic zero: exact, or with a proven error bound.
//
//   auto exact = mme::Evaluate(mme::Rationals{}, f, points);
//   auto close = mme::Evaluate(mme::Reals{.bits = 100}, g, real_points);

#ifndef MME_NUMERIC_NUMERIC_H_
#define MME_NUMERIC_NUMERIC_H_

#include "formula/evaluate.h"     // IWYU pragma: export
#include "numeric/approximate.h"  // IWYU pragma: export
#include "numeric/doubles.h"      // IWYU pragma: export
#include "numeric/exact.h"        // IWYU pragma: export

#endif  // MME_NUMERIC_NUMERIC_H_
