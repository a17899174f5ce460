// Evaluation over finite fields and Z/n: every domain of this package.
//
//   auto values = mme::Evaluate(mme::Modular{101}, polynomial, points);

#ifndef MME_FFMME_FFMME_H_
#define MME_FFMME_FFMME_H_

#include "ffmme/big_modular.h"  // IWYU pragma: export
#include "ffmme/extension.h"    // IWYU pragma: export
#include "ffmme/modular.h"      // IWYU pragma: export

#endif  // MME_FFMME_FFMME_H_
