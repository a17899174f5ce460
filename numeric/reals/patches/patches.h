// The method `patches`: nearly linear time for real and complex points in few
// variables. Each variable of high degree gets a cover of small cells, the
// system becomes a short series on each box of cells, and each point is
// evaluated in its box. docs/internals/patches.md has the proof and the costs.

#ifndef MME_NUMERIC_REALS_PATCHES_PATCHES_H_
#define MME_NUMERIC_REALS_PATCHES_PATCHES_H_

#include "numeric/reals/engine.h"

namespace mme::numeric_internal::patches {

// It keeps the patches that it builds, for later calls. It does not apply where
// the system, with all its zeros filled in, is beyond any memory.
RealMethod PatchesMethod();

}  // namespace mme::numeric_internal::patches

#endif  // MME_NUMERIC_REALS_PATCHES_PATCHES_H_
