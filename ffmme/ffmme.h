// Evaluation over finite fields and Z/n: every domain of this package.
//
//   auto values = mme::Evaluate(mme::Modular{101}, polynomial, points);
//
// A Formula may stand for the polynomial. With one domain's header in place of
// this one, that needs formula/evaluate.h too.

#ifndef MME_FFMME_FFMME_H_
#define MME_FFMME_FFMME_H_

#include "ffmme/big_modular.h"  // IWYU pragma: export
#include "ffmme/extension.h"    // IWYU pragma: export
#include "ffmme/modular.h"      // IWYU pragma: export
#include "formula/evaluate.h"   // IWYU pragma: export

#endif  // MME_FFMME_FFMME_H_
