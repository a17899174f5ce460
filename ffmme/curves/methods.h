// The methods `curves`, `curves-hermite` and `curves-tower`. A prepared
// polynomial keeps their tables.
//
// "The paper" in this folder is Bhargava, Ghosh, Kumar and Mohapatra, "Fast,
// Algebraic Multivariate Multipoint Evaluation in Small Characteristic and
// Applications".

#ifndef MME_FFMME_CURVES_METHODS_H_
#define MME_FFMME_CURVES_METHODS_H_

#include <vector>

#include "base/internal/method.h"
#include "ffmme/extension.h"
#include "ffmme/modular.h"

namespace mme::ffmme_internal {

// For Modular and Extension.
template <typename Domain>
std::vector<base_internal::Method<Domain>> CurveMethods();

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_CURVES_METHODS_H_
