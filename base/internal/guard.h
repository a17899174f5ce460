// Keeps the exceptions of a failed allocation inside the library, and the
// caller's floating-point mode outside. Every public call that allocates by the
// size of its input runs in one of these.

#ifndef MME_BASE_INTERNAL_GUARD_H_
#define MME_BASE_INTERNAL_GUARD_H_

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"

namespace mme::base_internal {

// Runs `body` in the default floating-point mode, and turns a failed allocation
// into a status.
absl::Status CatchAllocationFailure(absl::FunctionRef<absl::Status()> body);

// The StatusOr that `body` returns, or the failure of an allocation in it.
template <typename Body>
auto Guarded(Body body) {
  decltype(body()) result;
  const absl::Status status = CatchAllocationFailure([&] {
    result = body();
    return absl::OkStatus();
  });
  if (!status.ok()) result = status;
  return result;
}

}  // namespace mme::base_internal

#endif  // MME_BASE_INTERNAL_GUARD_H_
