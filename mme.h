// Evaluates polynomials and formulas at many points: exactly, in a finite ring,
// or with a proven error bound. docs/library.md is the guide.
//
//   // 3 x^2 y + 7 at (1, 2) and (1/2, 3)
//   using mme::Real;
//   auto f = mme::Polynomial<Real>::FromTerms(2, {{3, {2, 1}}, {7, {0, 0}}});
//   auto points = mme::PointSet<Real>::FromRows(2, {{1, 2}, {0.5, 3}});
//   auto values = mme::Evaluate(mme::Exactly{}, *f, *points);  // 13, 37/4
//
// That call picks the domain from the numbers it is given. The typed calls of
// base/evaluate.h take a domain and its own numbers, and convert nothing.

#ifndef MME_MME_H_
#define MME_MME_H_

// IWYU pragma: begin_exports
#include "base/errors.h"
#include "base/evaluate.h"
#include "evaluator/evaluator.h"
#include "evaluator/methods.h"
#include "evaluator/version.h"
#include "ffmme/ffmme.h"
#include "formula/evaluate.h"
#include "formula/series.h"
#include "numeric/numeric.h"
#include "oracles/functions.h"
#include "oracles/real.h"
// IWYU pragma: end_exports

#endif  // MME_MME_H_
