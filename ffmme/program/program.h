// The method `program` in the finite rings: a compiled list of operations, with
// the points across the vector lanes.

#ifndef MME_FFMME_PROGRAM_PROGRAM_H_
#define MME_FFMME_PROGRAM_PROGRAM_H_

#include "base/internal/method.h"

namespace mme::ffmme_internal {

// For Modular, BigModular and Extension.
template <typename Domain>
base_internal::Method<Domain> RingProgramMethod();

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PROGRAM_PROGRAM_H_
