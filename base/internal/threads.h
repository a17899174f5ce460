// Starts threads for one piece of work.

#ifndef MME_BASE_INTERNAL_THREADS_H_
#define MME_BASE_INTERNAL_THREADS_H_

#include <cstddef>

#include "absl/functional/function_ref.h"

namespace mme::base_internal {

// Runs `own` here and `theirs` on up to `threads` new threads, and waits for
// all. Fewer start if the system refuses, so `own` must be able to do all the
// work.
void RunBeside(size_t threads, absl::FunctionRef<void()> theirs,
               absl::FunctionRef<void()> own);

}  // namespace mme::base_internal

#endif  // MME_BASE_INTERNAL_THREADS_H_
