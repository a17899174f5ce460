// The method `patches`: nearly linear time for real and complex points in few
// variables. Each variable of high degree gets a cover of small cells, the
// system becomes a short series on each box of cells, and each point is
// evaluated in its box. docs/patches.md has the proof and the costs.

#ifndef MME_NUMERIC_PATCHES_PATCHES_H_
#define MME_NUMERIC_PATCHES_PATCHES_H_

#include <memory>

#include "numeric/fixed/approximator.h"
#include "numeric/fixed/inputs.h"

namespace mme::numeric_internal {

// It keeps the patches that it builds, for later calls. It does not apply where
// the system, with all its zeros filled in, is beyond any memory.
std::unique_ptr<Approximator> MakePatches(const RealSystem& system);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_PATCHES_PATCHES_H_
