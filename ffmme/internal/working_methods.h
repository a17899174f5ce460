// The methods that the planner picks from. Published methods that need plain
// evaluation as a step run a Planner over these.

#ifndef MME_FFMME_INTERNAL_WORKING_METHODS_H_
#define MME_FFMME_INTERNAL_WORKING_METHODS_H_

#include <vector>

#include "base/internal/method.h"
#include "ffmme/big_modular.h"
#include "ffmme/extension.h"
#include "ffmme/modular.h"

namespace mme::ffmme_internal {

std::vector<base_internal::Method<Modular>> WorkingMethods(const Modular& ring);
std::vector<base_internal::Method<BigModular>> WorkingMethods(
    const BigModular& ring);
std::vector<base_internal::Method<Extension>> WorkingMethods(
    const Extension& ring);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_INTERNAL_WORKING_METHODS_H_
